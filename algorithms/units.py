"""How a trip is measured, and in what."""

from enum import IntEnum


class Metric(IntEnum):
    MANHATTAN = 0
    STRAIGHT = 1
    ROAD = 2


class Cost(IntEnum):
    METRES = 0
    SECONDS = 1


USUAL_STANDARD = {Cost.METRES: 2414.0, Cost.SECONDS: 240.0}
"""1.5 miles, or four minutes."""
UNIT = {Cost.METRES: "m", Cost.SECONDS: "s"}
