"""From the layout that a log has to a row for each run.

The `incidents` of a second table are joined, `statuses` become columns, and `multiunit` rows are
split. Each step gives the log new `rows`.
"""
