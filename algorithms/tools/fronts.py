"""Choosing from a front: the rows that are shown, and the sites that have a role."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from ..arrays import NONE, Floats, Indices
from ..declared.parameters import MAX_ROWS, MAX_WORST
from ..inputs.buildings import Town
from ..inputs.given import Given
from ..inputs.measure import Standard
from ..messages import CentdianError, Feedback, tr
from ..results.site.answer import Site
from ..results.words import at_least
from ..solvers.front import Front
from ..solvers.scores import Score, score

_AS_FAR = 0.001  # metres or seconds within which a building is as far as the farthest


def most_rows(given: Given) -> int:
    """MAX_ROWS, if it leaves room for both ends of the front."""
    if given[MAX_ROWS] == 1:
        raise CentdianError(tr("MAX_ROWS must be at least 2, for both ends, or 0 for all rows."))
    return given[MAX_ROWS]


def kept_rows(front: Front, most: int, feedback: Feedback) -> Indices:
    """The rows that FRONT shows. The log says what is lost if those are not all."""
    rows = front.thinned(most)
    if len(rows) < len(front):
        text = tr(
            "The front has {all:,} breakpoints, of which FRONT keeps {kept:,} (MAX_ROWS). The "
            "largest error of reading linearly between rows is {error:.2g} m of mean."
        )
        feedback.info(text.format(all=len(front), kept=len(rows), error=front.reading_error(rows)))
    return rows


def name_sites(
    front: Front,
    visit: Callable[[Any], tuple[Floats, Floats]],
    town: Town,
    standard: Standard,
    given: Given,
    feedback: Feedback,
    left_out: Indices = NONE,
    judge: Callable[[Floats], Score] | None = None,
) -> list[Site]:
    """The sites that have a role. `visit` gives a site's point and its cost to each building.

    `judge` scores those costs, where trips may scatter.
    """
    max_worst = given.get(MAX_WORST)
    units = given.units
    positions: dict[str, float] = {
        "median": 0,
        "balanced": front.balanced(),
        "center": len(front) - 1,
    }
    limit = None if max_worst is None else front.within(max_worst)
    if limit is not None:
        positions["limit"] = limit
    elif max_worst is not None:
        text = tr(
            "No site has its worst within the limit of {limit}. The smallest possible limit is "
            "{least}, at the center site.",
            limit=at_least(max_worst, units),
            least=at_least(front.worst[-1], units),
        )
        feedback.warn(text)

    sites = []
    for role, position in positions.items():
        feedback.progress(1)
        point, costs = visit(front.site_at(position))
        figures = judge(costs) if judge else score(costs, town.weights, standard.each)
        costs[left_out] = -np.inf
        worst = float(costs.max())
        farthest = np.flatnonzero(costs >= worst - _AS_FAR)
        sites.append(Site(role, point, figures._replace(worst=worst), farthest))
    return sites
