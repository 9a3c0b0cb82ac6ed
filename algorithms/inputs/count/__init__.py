"""Which calls of a log count: `homes` finds each unit's station, `kinds` the units that stop the
clock, and `days` the stations' changes. `count` puts them together, and `clocks` times the calls.
"""
