"""The answer for one district, whatever the metric: its front, named sites and drawings."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..defaults import STANDARD, Cost
from ..geometry.shapes import Shapes
from ..inputs.buildings import Town
from ..inputs.land import Plot
from ..messages import Feedback, tr
from ..solvers.arrays import Array
from ..solvers.front import Front
from ..solvers.scores import Score, score
from .words import amount

_AS_FAR = 0.001


class Drawing(NamedTuple):
    """An output's columns, and its geometry in the frame."""

    columns: dict[str, Array]
    shapes: Shapes | None = None


class Site(NamedTuple):
    """`farthest` are the buildings that decide its worst distance."""

    role: str
    point: Array
    score: Score
    farthest: Array


@dataclass(frozen=True)
class Answer:
    """`front` is as the FRONT table shows it. The fields after `drawings` are for the report."""

    town: Town
    front: Front
    sites: list[Site]
    drawings: dict[str, Callable[[], Drawing]]
    cost: Cost = Cost.METRES
    notes: list[str] = field(default_factory=list)
    left_out: Array = ()
    before: Score | None = None
    stations: Array = None
    lines: Array = None
    plot: Plot | None = None

    @property
    def roles(self) -> dict[str, Site]:
        return {site.role: site for site in self.sites}


def name_sites(
    front: Front,
    visit: Callable[[Array], tuple[Array, Array]],
    town: Town,
    max_worst: float | None,
    feedback: Feedback,
    cost: Cost = Cost.METRES,
    left_out: Array = (),
) -> list[Site]:
    """The sites that have a role. `visit` gives a site's point and its cost to each building."""
    positions = {"median": 0, "balanced": front.balanced(), "center": len(front) - 1}
    limit = None if max_worst is None else front.within(max_worst)
    if limit is not None:
        positions["limit"] = limit
    elif max_worst is not None:
        text = tr(
            "No site has its worst within the limit of {limit}. The smallest possible limit is "
            "{least}, at the center site.",
            limit=amount(max_worst, cost, digits=2),
            least=amount(np.ceil(front.worst[-1] * 100 - 1e-6) / 100, cost, digits=2),
        )
        feedback.warn(text)

    sites = []
    for role, position in positions.items():
        feedback.progress(1)
        point, costs = visit(front.site_at(position))
        figures = score(costs, town.weights, STANDARD[cost])
        costs[np.asarray(left_out, dtype=int)] = -np.inf
        worst = float(costs.max())
        farthest = np.flatnonzero(costs >= worst - _AS_FAR)
        sites.append(Site(role, point, figures._replace(worst=worst), farthest))
    return sites
