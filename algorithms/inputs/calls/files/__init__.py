"""A log's file as a `sheet` of the few columns that are read."""
