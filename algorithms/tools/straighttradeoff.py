"""The trade-off in straight-line distance."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..arrays import straight
from ..declared.straighttradeoff import TOLERANCE
from ..inputs.buildings import Town
from ..inputs.given import Given
from ..inputs.measure import read_standard
from ..messages import Feedback, tr
from ..results.outcome import Outcome
from ..results.site import drawings
from ..results.site.answer import Drawing, SiteAnswer
from ..results.site.describe import describe
from ..results.site.run import TradeoffRun
from ..results.words import how_measured
from ..solvers.front import Front
from ..solvers.straight.chords import solve_straight
from ..units import Metric
from .districts import solve_districts
from .fronts import name_sites


def run(given: Given, feedback: Feedback) -> Outcome:
    tolerance = given[TOLERANCE]

    def solve(town: Town, feedback: Feedback) -> SiteAnswer:
        town.warn_of_strays(feedback)
        found = solve_straight(town.points, town.weights, tolerance, feedback.progress)
        front = found.front
        text = tr("Proved gap: the front is within {gap:.3g} m of the true one, in mean and worst.")
        (feedback.info if found.gap <= tolerance else feedback.warn)(text.format(gap=found.gap))
        standard = read_standard(given, town, feedback)
        sites = name_sites(
            front, lambda site: (site, straight(site, town.points)), town, standard, given, feedback
        )
        drawn: dict[str, Callable[[], Drawing]] = {
            "SITES": lambda: drawings.sites(town, sites),
            "M_OPT": lambda: drawings.m_opt(town, found.m_opt, front),
            "C_OPT": lambda: drawings.c_opt(found.c_opt, front),
            "PARETO_SET": lambda: _chords(front),
            "FVD": lambda: drawings.fvd(town, found.fvd),
            "FRONT": lambda: drawings.front_rows(town, front, front.sites),
        }
        return SiteAnswer(town, front, sites, drawn, given.units, standard)

    answers = solve_districts(given, solve, feedback)
    return describe(TradeoffRun(given, how_measured(Metric.STRAIGHT, given), answers, feedback))


def _chords(front: Front) -> Drawing:
    """The rows of PARETO_SET: a straight piece between each two sites of the front."""
    step, end = front.row_pairs
    ends = np.stack([front.sites[step], front.sites[end]], axis=1).reshape(-1, 2)
    shapes = drawings.polygons(ends, np.arange(len(step) + 1) * 2)
    return drawings.steps(front, step, end, drawings.shape_of(1 + end - step), shapes)
