"""The trade-off in straight-line distance."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from .. import defaults
from ..inputs.buildings import Town
from ..inputs.options import check_number
from ..inputs.source import Source
from ..messages import Feedback, tr
from ..results import drawings, schema
from ..results.answer import Answer, Drawing, name_sites
from ..results.outcome import Outcome
from ..results.study import Study, solve_districts
from ..solvers.arrays import straight
from ..solvers.euclidean import solve_straight
from ..solvers.front import Front
from .common import check_front_options, settings


def run(
    feedback: Feedback,
    buildings: Source,
    weight: str | None = None,
    district: str | None = None,
    tolerance: float = defaults.TOLERANCE,
    max_worst: float | None = None,
    crs: Any = None,
) -> Outcome:
    check_front_options(max_worst)
    check_number("TOLERANCE", tolerance, least=defaults.LEAST_TOLERANCE)

    def solve(town: Town, feedback: Feedback) -> Answer:
        town.warn_of_strays(feedback)
        found = solve_straight(town.points, town.weights, tolerance, feedback.progress)
        front = found.front
        text = tr("Proved gap: the front is within {gap:.3g} m of the true one, in mean and worst.")
        (feedback.info if found.gap <= tolerance else feedback.warn)(text.format(gap=found.gap))
        sites = name_sites(
            front, lambda u: (u, straight(u, town.points)), town, max_worst, feedback
        )
        drawn: dict[str, Callable[[], Drawing]] = {
            "SITES": lambda: drawings.sites(town, sites),
            "M_OPT": lambda: drawings.m_opt(town, found.m_opt, front),
            "C_OPT": lambda: drawings.c_opt(found.c_opt, front),
            "PARETO_SET": lambda: _chords(front),
            "FVD": lambda: drawings.fvd(town, found.fvd),
            "FRONT": lambda: drawings.front_rows(town, front, front.sites),
        }
        return Answer(town, front, sites, drawn)

    answers = solve_districts(buildings, weight, district, crs, 0.0, solve, feedback)
    metric = tr(
        "Distances are straight lines, as a helicopter flies or a siren carries. By road every "
        "trip is longer, and the best site may be elsewhere."
    )
    used = settings(buildings, weight, max_worst, district=district, tolerance=f"{tolerance:g}")
    return Study(metric, schema.STRAIGHT, answers, district is not None, used, feedback).outcome()


def _chords(front: Front) -> Drawing:
    step, end = drawings.row_pairs(front)
    ends = np.stack([front.sites[step], front.sites[end]], axis=1).reshape(-1, 2)
    shapes = drawings.polygons(ends, np.arange(len(step) + 1) * 2)
    return drawings.steps(front, step, end, drawings.shape_of(1 + end - step), shapes)
