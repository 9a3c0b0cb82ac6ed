"""The days of a log that the user asks for."""

from __future__ import annotations

import math
import re

from ...declared.kinds import Text
from ...declared.readcalls import SINCE, UNTIL
from ...messages import CentdianError, tr
from ...solvers.days import DAY
from ..given import Given
from .files.sheet import packed
from .times.dates import ORDERS, day_of
from .times.stamps import Stamps


def days_asked(given: Given) -> tuple[float, float]:
    """The start of the day SINCE and the end of the day UNTIL, each infinite if it is not set.

    They are seconds since 1970 on the local wall clock. The start counts, and the end does not.
    """
    start = _midnight(given, SINCE) if given[SINCE].strip() else -math.inf
    end = _midnight(given, UNTIL) + DAY if given[UNTIL].strip() else math.inf
    if start >= end:
        text = tr("SINCE ({since}) is after UNTIL ({until}), so no day is left.")
        raise CentdianError(text.format(since=given[SINCE], until=given[UNTIL]))
    return start, end


def _midnight(given: Given, parameter: Text) -> float:
    """The start of the parameter's day. A time of day after the date is not used."""
    value = given[parameter].strip()
    date = Stamps.of(packed([value])).dates.texts[0]
    readings = (day_of(date, order) for order in ORDERS)
    days = {day for day in readings if day > 0}
    if not days or not re.search(r"(?:19|20)\d\d", value):
        text = tr("{name}: “{value}” is not a day such as 2024-12-31.")
        raise CentdianError(text.format(name=parameter.name, value=value))
    if len(days) > 1:
        text = tr(
            "{name}: “{value}” can be read with the month first or with the day first. Write it "
            "with the year first, as in 2024-12-31."
        )
        raise CentdianError(text.format(name=parameter.name, value=value))
    return days.pop() * DAY
