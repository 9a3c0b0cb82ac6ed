"""Overture's roads: `rules` reads what they allow, and `segments` cuts them where it changes."""
