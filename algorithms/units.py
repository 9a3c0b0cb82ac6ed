"""How a trip is measured, and in what."""

from __future__ import annotations

from enum import IntEnum
from typing import NamedTuple

from .messages import tr


class Metric(IntEnum):
    """How the way from a station to a building runs."""

    MANHATTAN = 0
    STRAIGHT = 1
    ROAD = 2


class Cost(IntEnum):
    """What a trip is counted in."""

    METRES = 0
    SECONDS = 1


USUAL_STANDARD = {Cost.METRES: 2414.0, Cost.SECONDS: 240.0}
"""1.5 miles, or four minutes."""
MILE = 1609.344  # metres


class SpeedUnit(IntEnum):
    KMH = 0
    MPH = 1


class TimeUnit(IntEnum):
    SECONDS = 0
    MINUTES = 1


class Units(NamedTuple):
    """The unit of a run's figures.

    Fields hold metres or seconds. Words give distances in `miles` if the user asks for that.
    """

    cost: Cost = Cost.METRES
    miles: bool = False

    @property
    def symbol(self) -> str:
        return "s" if self.cost == Cost.SECONDS else "m"

    @property
    def of_length(self) -> Units:
        """The units for a length in the same run, such as a map's scale bar."""
        return Units(Cost.METRES, self.miles)


def amount(value: float, units: Units, digits: int | None = None) -> str:
    """A distance or a time, with the decimals that matter.

    >>> amount(2414.4, Units()), amount(7.25, Units()), amount(2414, Units(miles=True))
    ('2,414 m', '7.25 m', '1.5 mi')
    >>> [amount(seconds, Units(Cost.SECONDS)) for seconds in (58.2, 239.7, 245)]
    ['58 s', '4 min', '4 min 5 s']
    """
    if units.cost == Cost.SECONDS:
        digits = digits or 0
        if not digits and 1e-6 < value <= 0.5:
            return tr("under 1 s")
        minutes, seconds = divmod(round(value, digits), 60)
        if minutes > 0:
            rest = f" {amount(seconds, units, digits)}" if seconds else ""
            return f"{minutes:,.0f} min{rest}"
    symbol = units.symbol
    if units == Units(miles=True):
        digits = 2 if value >= 100 else 3
        value = value / MILE
        symbol = "mi"
    if digits is None:
        digits = 0 if value >= 100 else 1 if value >= 10 else 2
    text = f"{max(value, 0):,.{digits}f}"
    if digits:
        text = text.rstrip("0").rstrip(".")
    return f"{text} {symbol}"


def percent(share: float) -> str:
    """A share in percent. Only all is 100%, and only none is 0%.

    >>> [percent(share) for share in (0, 0.0001, 0.8766, 0.9999, 1)]
    ['0%', 'under 0.1%', '87.7%', 'over 99.9%', '100%']
    """
    if not 1e-9 < share < 1 - 1e-9:
        return f"{abs(share):.0%}"
    text = f"{share:.1%}"
    return {"0.0%": tr("under 0.1%"), "100.0%": tr("over 99.9%")}.get(text, text)
