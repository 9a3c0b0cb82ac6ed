"""The tools as Python functions on GeoDataFrames."""
