"""Solvers: pure functions on arrays of planar coordinates."""
