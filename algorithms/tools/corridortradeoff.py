"""The trade-off for a station on one line."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from .. import defaults
from ..geometry.shapes import LINE, Shapes
from ..inputs.buildings import read_town
from ..inputs.line import read_corridor
from ..inputs.roads import warn_of_long_legs
from ..inputs.source import Source
from ..messages import Feedback, tr
from ..results import drawings, schema
from ..results.answer import Answer, Drawing, name_sites
from ..results.outcome import Outcome
from ..results.study import Study
from ..solvers.arrays import Array
from ..solvers.corridor import solve_corridor
from .common import check_front_options, kept_rows, settings


def run(
    feedback: Feedback,
    buildings: Source,
    line: Source,
    weight: str | None = None,
    max_worst: float | None = None,
    max_rows: int = defaults.MAX_ROWS,
    crs: Any = None,
) -> Outcome:
    check_front_options(max_worst, max_rows)
    town = read_town(buildings, weight, crs, 0.0, feedback.stage(0, 0.2))
    corridor = read_corridor(line, town, feedback)
    chainages, legs = corridor.locate(town.points, feedback.stage(0.2, 0.9).progress)
    warn_of_long_legs(town, legs, tr("the line"), feedback)
    solution = solve_corridor(chainages, legs, town.weights)
    table = solution.take(kept_rows(solution, max_rows, feedback))

    def visit(chainage: float) -> tuple[Array, Array]:
        return corridor.at(chainage), np.abs(chainages - chainage) + legs

    def stretches(start: Array, end: Array) -> Shapes:
        return Shapes.each(*corridor.stretches(start, end, drawings.WIDTH), LINE)

    def pieces() -> Drawing:
        step, end = drawings.row_pairs(table)
        shapes = stretches(table.sites[step], table.sites[end])
        return drawings.steps(table, step, end, drawings.shape_of(1 + end - step), shapes)

    sites = name_sites(solution, visit, town, max_worst, feedback)
    m_opt, c_opt = solution.m_opt, solution.c_opt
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
    answer = Answer(town, table, sites, drawn, lines=lines)
    metric = tr(
        "A distance is the way along the line, plus the straight leg from the line to the "
        "building. That only approximates roads: it knows no side roads and no short cuts."
    )
    used = settings(buildings, weight, max_worst, line=line)
    return Study(metric, schema.CORRIDOR, {None: answer}, False, used, feedback).outcome()
