"""The upper part of the dock: `front` with its `chart` for a trade-off, and `study` for a study.

Both panels have the signal `chosen`, the chosen plan's `stations`, the `words` about it, and
`show_trial` for what-if's answer.
"""
