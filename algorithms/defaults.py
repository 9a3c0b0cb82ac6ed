"""The defaults that the toolbox and the Python functions share."""

from enum import IntEnum

MAX_ROWS = 10_000
SLACK = 5.0
TOLERANCE = 0.1
LEAST_TOLERANCE = 0.001
SPACING = 50.0
LEAST_SPACING = 0.1
DEFAULT_SPEED = 50.0


class Metric(IntEnum):
    MANHATTAN = 0
    STRAIGHT = 1
    ROAD = 2


class Cost(IntEnum):
    METRES = 0
    SECONDS = 1


STANDARD = {Cost.METRES: 2414.0, Cost.SECONDS: 240.0}
"""1.5 miles, or four minutes."""
UNIT = {Cost.METRES: "m", Cost.SECONDS: "s"}
