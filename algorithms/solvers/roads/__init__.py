"""Trips by road, and the trade-off for one station on the roads."""
