"""The exact Manhattan trade-off."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

import numpy as np

from ..arrays import Indices, manhattan
from ..declared.tradeoff import OUTLIERS, SLACK
from ..inputs.buildings import Town
from ..inputs.given import Given
from ..inputs.land import Land, Plot
from ..inputs.measure import read_standard
from ..messages import CentdianError, Feedback, tr
from ..results.outcome import Outcome
from ..results.site import drawings, pareto
from ..results.site.answer import Drawing, LeftOut, SiteAnswer
from ..results.site.describe import describe
from ..results.site.land_set import land_set
from ..results.site.run import TradeoffRun
from ..results.words import how_measured, loss
from ..solvers.front import Front
from ..solvers.manhattan.land import solve_on
from ..solvers.manhattan.mean import ManhattanMean
from ..solvers.manhattan.outliers import outliers as find_outliers
from ..solvers.manhattan.staircase import Solution, solve_plane
from ..solvers.manhattan.worst import Worst
from ..solvers.manhattan.zone import zone
from ..units import Metric, Units, amount
from .districts import solve_districts
from .fronts import kept_rows, most_rows, name_sites

_MOST_LISTED = 1000  # outliers that the log names


def run(given: Given, feedback: Feedback) -> Outcome:
    max_rows = most_rows(given)
    land = Land(given, feedback)

    def solve(town: Town, feedback: Feedback) -> SiteAnswer:
        free, left_out, notes = _solve_free(town, given[OUTLIERS], given.units, feedback)
        mean = cache(lambda: ManhattanMean.of(town.points, town.weights))
        plot = land.around(town, feedback)
        on_land = plot and solve_on(plot, free, mean(), feedback.stage(0.4, 0.8).progress)
        front = on_land.found.front if on_land else free
        path = on_land.found.path if on_land else free
        if plot:
            notes.append(_cost_of_land(free, front, given.units))
        rows = kept_rows(front, max_rows, feedback)
        table = front.take(rows)
        standard = read_standard(given, town, feedback)
        sites = name_sites(
            path,
            lambda site: (site, manhattan(site, town.points)),
            town,
            standard,
            given,
            feedback,
            left_out=left_out,
        )
        drawn: dict[str, Callable[[], Drawing]] = {
            "SITES": lambda: drawings.sites(town, sites),
            "M_OPT": lambda: drawings.m_opt(town, free.m_opt, free),
            "C_OPT": lambda: drawings.c_opt(free.c_opt, free),
            "PARETO_SET": lambda: (
                land_set(on_land, rows) if on_land else pareto.free_set(free, rows)
            ),
            "LEFT_OUT": lambda: drawings.buildings(town, left_out),
            "ZONE": lambda: _zone(front, free.worst_at, mean(), given[SLACK], plot, feedback),
            "FVD": lambda: drawings.fvd(town, free.fvd),
            "FRONT": lambda: drawings.front_rows(town, table, table.sites),
        }
        circumstances = plot, LeftOut(left_out) if len(left_out) else None
        return SiteAnswer(town, table, sites, drawn, given.units, standard, notes, circumstances)

    answers = solve_districts(given, solve, feedback)
    return describe(TradeoffRun(given, how_measured(Metric.MANHATTAN, given), answers, feedback))


def _solve_free(
    town: Town, k: int, units: Units, feedback: Feedback
) -> tuple[Solution, Indices, list[str]]:
    """The solution on all land, the k buildings left out of its worst, and a note on those."""
    x, y = town.points.T
    worst = Worst.of(x, y)
    left_out = np.zeros(0, dtype=int)
    notes = []
    if k >= len(x):
        text = tr(
            "OUTLIERS is {k:,}, but there are only {count:,} buildings. Leave at least one in.",
            "OUTLIERS is {k:,}, but there is only 1 building. Leave at least one in.",
            len(x),
            k=k,
        )
        raise CentdianError(text)
    if k:
        left_out = find_outliers(town.points, k, feedback.stage(0, 0.3).progress)
        kept = np.delete(np.arange(len(x)), left_out)
        before = worst.least
        among = Worst.of(x[kept], y[kept])
        worst = Worst(kept[among.farthest], among.extremes)
        features = town.source.features(town.rows[left_out], _MOST_LISTED)
        feedback.info(tr("Left out of the worst distance: {features}.", features=features))
        text = tr("Leaving out {k:,} of the buildings lowers the best worst from {old} to {new}.")
        notes.append(text.format(k=k, old=amount(before, units), new=amount(worst.least, units)))
    town.warn_of_strays(feedback, kept if k else slice(None))
    feedback.progress(0.3)
    return solve_plane(town.points, town.weights, worst), left_out, notes


def _cost_of_land(free: Front, front: Front, units: Units) -> str:
    """The sentence on what is lost against the `free` front, which is that on all land."""
    if front is free:
        return tr("The restriction to the allowed land costs nothing.")
    text = tr(
        "The restriction to the allowed land costs {mean} on the best mean and {worst} on the "
        "best worst."
    )
    return text.format(
        mean=loss(front.mean[0], free.mean[0], units),
        worst=loss(front.worst[-1], free.worst[-1], units),
    )


def _zone(
    front: Front,
    worst: Worst,
    mean: ManhattanMean,
    slack: float,
    plot: Plot | None,
    feedback: Feedback,
) -> Drawing:
    """The row of ZONE. `slack` is in percent."""
    rings, spacing = zone(front, worst, mean, slack / 100)
    accuracy = spacing + drawings.WIDTH
    feedback.info(tr("The outline of ZONE is accurate to {metres:.2g} m.", metres=accuracy))
    columns = {"slack": np.array([slack]), "accuracy": np.array([accuracy])}
    return Drawing(columns, pareto.zone_area(rings, plot.whole if plot else None))
