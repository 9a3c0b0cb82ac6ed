"""A log's file, `delimited` or an `archive`, as a `sheet` of the few columns that are read."""
