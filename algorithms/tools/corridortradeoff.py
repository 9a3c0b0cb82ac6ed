"""The trade-off for a station on one line."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..arrays import Floats
from ..declared import corridortradeoff
from ..geometry.shapes import LINE, Shapes
from ..inputs.buildings import read_town
from ..inputs.given import Given
from ..inputs.line import read_corridor
from ..inputs.measure import read_standard
from ..inputs.places import warn_of_long_legs
from ..messages import Feedback, tr
from ..results.outcome import Outcome
from ..results.site import drawings
from ..results.site.answer import Drawing, DrivenLines, SiteAnswer
from ..results.site.describe import describe
from ..results.site.run import TradeoffRun
from ..solvers.corridor.line import solve_corridor
from .fronts import kept_rows, most_rows, name_sites


def run(given: Given, feedback: Feedback) -> Outcome:
    max_rows = most_rows(given)
    town = read_town(given, feedback.stage(0, 0.2))
    corridor = read_corridor(given[corridortradeoff.LINE], town, feedback)
    chainages, legs = corridor.locate(town.points, feedback.stage(0.2, 0.9).progress)
    warn_of_long_legs(town, legs, tr("the line"), feedback)
    solution = solve_corridor(chainages, legs, town.weights)
    table = solution.take(kept_rows(solution, max_rows, feedback))

    def visit(chainage: float) -> tuple[Floats, Floats]:
        return corridor.at(chainage), np.abs(chainages - chainage) + legs

    def stretches(start: Floats, end: Floats) -> Shapes:
        return Shapes.each(*corridor.stretches(start, end, drawings.WIDTH), LINE)

    def pieces() -> Drawing:
        step, end = table.row_pairs
        shapes = stretches(table.sites[step], table.sites[end])
        return drawings.steps(table, step, end, drawings.shape_of(1 + end - step), shapes)

    standard = read_standard(given, town, feedback)
    sites = name_sites(solution, visit, town, standard, given, feedback)
    m_opt = solution.m_opt
    c_opt = solution.c_opt
    middle = corridor.at(np.full(len(m_opt), m_opt.mean()))
    drawn: dict[str, Callable[[], Drawing]] = {
        "SITES": lambda: drawings.sites(town, sites),
        "M_OPT": lambda: drawings.m_opt(town, middle, table, stretches(m_opt[:1], m_opt[-1:])),
        "C_OPT": lambda: drawings.c_opt(corridor.at(c_opt), table, stretches(c_opt, c_opt)),
        "PARETO_SET": pieces,
        "FRONT": lambda: drawings.front_rows(
            town, table, corridor.at(table.sites), chainage=table.sites
        ),
    }
    lines = np.stack([corridor.vertices[:-1], corridor.vertices[1:]], axis=1)
    answer = SiteAnswer(
        town, table, sites, drawn, given.units, standard, circumstances=(DrivenLines(lines),)
    )
    metric = tr(
        "A distance is the way along the line, plus the straight leg from the line to the "
        "building. That only approximates roads: it knows no side roads and no short cuts."
    )
    return describe(TradeoffRun(given, metric, {None: answer}, feedback))
