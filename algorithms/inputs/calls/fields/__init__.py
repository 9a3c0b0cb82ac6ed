"""Which of a log's `columns` means what: by their `names`, and the `labels` that they hold."""
