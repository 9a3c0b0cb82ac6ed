"""One station on a line."""
