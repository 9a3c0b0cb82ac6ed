"""Solving each district on its own."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from .. import limits
from ..declared.parameters import BEARING, CRS, DISTRICT, INPUT, WEIGHT
from ..declared.tool import REPORT
from ..inputs.buildings import Buildings, Town
from ..inputs.framing import Framing
from ..inputs.given import Given
from ..messages import CentdianError, Feedback, listed, tr
from ..results.site.answer import SiteAnswer
from ..results.site.run import SOLVING_SHARE
from ..results.words import district_name, of_district

_READING_SHARE = 0.2  # of the progress bar
_MOST_FAILURES_SHOWN = 5  # in the error, when no district can be solved


def solve_districts(
    given: Given, solve: Callable[[Town, Feedback], SiteAnswer], feedback: Feedback
) -> dict[Any, SiteAnswer]:
    """Each district's answer in its own frame. One that fails is reported, and the rest go on."""
    source = given[INPUT]
    district = given.get(DISTRICT)
    most = limits.DISTRICTS_IN_REPORT if REPORT in given.wanted else limits.DISTRICTS
    buildings = Buildings.read(source, given.get(WEIGHT), feedback.stage(0, _READING_SHARE))
    framing = Framing(source, given.get(CRS), given[BEARING], feedback)
    groups = [(None, buildings)] if district is None else buildings.by(district, most)
    marks = np.linspace(_READING_SHARE, SOLVING_SHARE, len(groups) + 1)
    answers = {}
    failures = {}
    frame = None
    for (value, group), start, end in zip(groups, marks, marks[1:]):
        prefix = "" if district is None else of_district(value)
        own = feedback.stage(start, end, prefix)
        own.progress(0)
        if len(groups) > 1 and source.crs and not group.xy.any():
            source.warn_of_zeros(group.rows, own)
        try:
            town = group.place(framing, own)
            if town.frame.name != frame:
                frame = town.frame.name
                (own if town.frame.is_local else feedback).info(tr("Frame: {name}.", name=frame))
            answers[value] = solve(town, own)
        except CentdianError as error:
            failures[district_name(value)] = prefix + str(error)
    if not answers:
        raise CentdianError("\n".join(list(failures.values())[:_MOST_FAILURES_SHOWN]))
    for why in failures.values():
        feedback.warn(why)
    if failures:
        text = tr("{count:,} of {all:,} districts could not be solved and have no output: {names}.")
        feedback.warn(text.format(count=len(failures), all=len(groups), names=listed([*failures])))
    return answers
