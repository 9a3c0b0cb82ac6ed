"""The steps of the whole study.

1. `read`: the town, its rules and the calls that count, with the `times` of its roads and crews.
2. `forecast`: today and any other stations by each rule, with a `replay` for busy engines.
3. `choose`: the best options, among the `sites`.
4. `explain`: why calls are late, and what would help without building.
"""
