"""The full alarm: who is at each station, how many people it takes, and by when."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..declared.coverage import FORCE, FORCE_STANDARD, STAFF
from ..messages import Feedback, tr
from .given import Given
from .measure import Measure, Standard, warn_of_minutes
from .numbers import read_numbers, wrong_value
from .stations import Stations


class Alarm(NamedTuple):
    """A full alarm: `force` people must come within the `standard`, of each station's `staff`."""

    staff: Floats
    force: int
    standard: Standard


def read_alarm(
    given: Given, measure: Measure, stations: Stations, feedback: Feedback
) -> Alarm | None:
    """The full alarm, or None without STAFF. By default its limit is twice the first engine's."""
    if STAFF not in given:
        if FORCE_STANDARD in given or given[FORCE] != FORCE.default:
            feedback.warn(tr("The full alarm is left out, since no STAFF field is chosen."))
        return None
    staff = read_staff(given, stations, feedback)
    first = measure.standard
    standard = first._replace(usual=2 * first.usual, each=2 * first.each)
    if (limit := given.get(FORCE_STANDARD)) is not None:
        warn_of_minutes(FORCE_STANDARD.name, limit, given, measure.town, feedback)
        standard = first._replace(usual=limit, each=limit)
    return Alarm(staff, given[FORCE], standard)


def read_staff(given: Given, stations: Stations, feedback: Feedback) -> Floats:
    """The people at each station, by the field STAFF."""
    field = given.get(STAFF) or ""
    source = stations.source
    rows = stations.rows
    staff = read_numbers(source, field, rows)
    if (is_wrong := (staff < 0) | np.isinf(staff)).any():
        text = tr(
            "the field “{field}” holds “{value}” in feature {id}, which cannot be a number of "
            "people."
        )
        raise wrong_value(source, field, rows, is_wrong, text)
    if np.isnan(staff).any():
        text = tr("“{field}” is empty in {features}, so nobody comes from there to a full alarm.")
        empty = source.features(rows[np.isnan(staff)])
        feedback.warn(source.say(text.format(field=field, features=empty)))
    return np.nan_to_num(staff)
