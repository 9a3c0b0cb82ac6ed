"""How a trip is measured, and in what."""

from enum import IntEnum
from typing import NamedTuple


class Metric(IntEnum):
    MANHATTAN = 0
    STRAIGHT = 1
    ROAD = 2


class Cost(IntEnum):
    METRES = 0
    SECONDS = 1


USUAL_STANDARD = {Cost.METRES: 2414.0, Cost.SECONDS: 240.0}
"""1.5 miles, or four minutes."""
MILE = 1609.344


class SpeedUnit(IntEnum):
    KMH = 0
    MPH = 1


class TimeUnit(IntEnum):
    SECONDS = 0
    MINUTES = 1


class Units(NamedTuple):
    """Fields hold metres or seconds. Words give distances in `miles` if the user asks for that."""

    cost: Cost = Cost.METRES
    miles: bool = False

    @property
    def symbol(self) -> str:
        return "s" if self.cost == Cost.SECONDS else "m"

    @property
    def of_length(self) -> "Units":
        return Units(Cost.METRES, self.miles)
