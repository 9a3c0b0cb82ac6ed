"""The front of plans, as layers and in words."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..declared.planstations import FRONT, PLANS, SITES
from ..inputs.given import Given
from ..inputs.measure import Measure
from ..messages import Feedback, tr
from ..solvers.front import Front
from ..solvers.scores import Scores
from .drawings import rates
from .outcome import Layer, Outcome
from .plans import Layout, stations_layer, told
from .words import series, service

_TITLES = {
    "median": tr("Least mean (median)"),
    "center": tr("Least worst (center)"),
    "limit": tr("Within the limit"),
    "cover": tr("Most covered (cover)"),
    "balanced": tr("Balanced"),
}


def describe(
    given: Given,
    measure: Measure,
    rows: list[Layout],
    named: dict[str, Layout],
    gap: float,
    feedback: Feedback,
) -> Outcome:
    units, front = given.units, front_of(rows, measure)
    summary = [*finding(named, measure, given), proof(len(rows), gap)]

    def table() -> Layer:
        scores = Scores(*np.array([row.score for row in rows]).T)._asdict()
        columns = {
            "step": np.arange(len(rows)),
            "total": front.total,
            "rate": rates(front),
            **scores,
        }
        return Layer(FRONT, {name: columns[name] for name in FRONT.fields}, units.symbol)

    def report() -> str:
        from .report.plans import page

        return page(given, measure, front, named, summary, feedback)

    def figure() -> Any:
        from .report.plans import overview

        return overview(measure, front, named, units)

    layers = {
        "SITES": lambda: stations_layer(
            SITES, list(named), list(named.values()), measure, units, "balanced"
        ),
        "PLANS": lambda: stations_layer(
            PLANS, range(len(rows)), rows, measure, units, int(front.balanced())
        ),
        "FRONT": table,
    }
    return Outcome(summary, layers, {"GAP": gap}, report, figure)


def front_of(rows: list[Layout], measure: Measure) -> Front:
    worst, mean = np.array([row.score[:2] for row in rows]).T
    steps, weight = np.arange(len(rows)), measure.town.weights.sum
    return Front(steps, worst, mean * weight, steps < len(rows) - 1, weight)


def name_plans(
    rows: list[Layout], cover: Layout, today: Layout | None, measure: Measure, limit: float | None
) -> dict[str, Layout]:
    """By role. Where a plan of the front covers as much as `cover`, it is the better choice."""
    front = front_of(rows, measure)
    named = {"median": rows[0], "balanced": rows[int(front.balanced())], "center": rows[-1]}
    if limit is not None and (step := front.within(limit)) is not None:
        named["limit"] = rows[int(step)]
    named["cover"] = max([*rows, cover], key=lambda plan: plan.score.covered)
    return {**named, "today": today} if today else named


def finding(named: dict[str, Layout], measure: Measure, given: Given) -> list[str]:
    """Today first, and the balanced plan last. Roles that are one plan are told once."""
    today, said = named.get("today"), []
    if today:
        text = tr("Today's stations give {service}.")
        said.append(text.format(service=service(today.score, measure.standard, given.units)))
    titles: dict[int, list[str]] = {}
    for role, title in _TITLES.items():
        if role in named:
            key = id(named[role])
            titles[key] = [*titles.pop(key, []), title]
    plans = {id(plan): plan for plan in named.values()}
    for key, (first, *others) in titles.items():
        title = series([first, *(each[0].lower() + each[1:] for each in others)])
        said.append(f"{title}: {told(plans[key], today, measure, given.units)}")
    return said


def proof(rows: int, gap: float) -> str:
    if np.isinf(gap):
        return tr("Plans on the front: {rows:,}. No gap is proved.", rows=rows)
    if not gap:
        return tr("Plans on the front: {rows:,}. It is exact and complete.", rows=rows)
    text = tr(
        "Plans on the front: {rows:,}. For every possible plan, one of them is within {gap:.3g}% "
        "of it or better, on both mean and worst."
    )
    return text.format(rows=rows, gap=gap)
