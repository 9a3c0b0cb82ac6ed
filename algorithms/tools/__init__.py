"""For each tool a `run`, which reads, solves and describes; and the steps that they share."""
