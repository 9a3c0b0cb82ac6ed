"""One station in a straight line: `circle` has the worst, `mean` the mean, `chords` the front."""
