"""One station in a straight line: `circle` has the worst distance, and `chords` the front."""
