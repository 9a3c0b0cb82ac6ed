"""Data as it is published: tables with coordinates, and OpenStreetMap's files."""
