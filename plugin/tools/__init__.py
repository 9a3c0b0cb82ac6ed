"""One file per toolbox entry."""
