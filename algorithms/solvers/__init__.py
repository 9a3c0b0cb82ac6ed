"""Pure functions on planar arrays: a folder for each problem, and here what they share."""
