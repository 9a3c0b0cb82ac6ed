"""Geometry as arrays, and the planar frame that distances are measured in."""
