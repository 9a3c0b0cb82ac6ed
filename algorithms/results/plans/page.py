"""The reports on several stations."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from ...arrays import Column
from ...inputs.given import Given
from ...inputs.measure import Measure
from ...messages import Feedback, tr
from ...solvers.front import Front
from ...units import Units, amount, percent
from ..report.canvas import panel
from ..report.page import (
    Columns,
    covered_heading,
    figure_columns,
    picture,
    table_of,
    tag,
    where,
    whole_page,
)
from ..words import ROLE_NAMES, how_measured, series, terms, within
from . import figures
from .layout import Layout
from .words import titled_plans

_NOTICEABLE = 0.001  # a change of load that shows in one decimal of a percent
_NAMED_SHIFTS = 3  # stations whose change of load is named
_LOAD = tr("A station's load is the share of the town that it is nearest to.")
_TRADE_OFF = tr(
    "The plan with the least mean trip (the median) is rarely the one with the least worst trip "
    "(the center). Between them lie the unbeaten plans, known as the front: no other is better on "
    "both. The balanced plan is the one whose larger loss, in percent of the best mean and of the "
    "best worst, is least."
)


def page(
    given: Given,
    measure: Measure,
    front: Front,
    named: dict[str, Layout],
    summary: list[str],
    feedback: Feedback,
) -> str:
    """The report of `planstations`: the balanced plan first, then the others and the front."""
    *_, verdict, proof = summary
    units = given.units
    today = named.get("today")
    plans = titled_plans(named)[::-1]
    body = [
        tag("p", verdict, "finding"),
        plans_table(plans, today, measure, units),
    ]
    for done, (title, plan) in enumerate(plans):
        feedback.progress(0.9 + 0.1 * done / len(plans))
        drawn = figures.plan_map(measure, plan, units)
        body += [tag("h2", title), stations_table(plan, today, measure)]
        body.append(picture(drawn, tr("Map of the plan: {title}", title=title)))
    body += [
        tag("h2", tr("The trade-off between the mean and the worst")),
        tag("p", proof),
        picture(figures.front_chart(front, named, units, panel(4.4)), tr("Chart of the plans")),
    ]
    title = tr("Where to put the stations for “{name}”", name=measure.town.source.name)
    return whole_page(title, body, _help(given, measure, _TRADE_OFF), given, feedback)


def needed_page(
    given: Given,
    measure: Measure,
    curve: dict[str, Column],
    target: float,
    named: dict[str, Layout],
    summary: list[str],
    feedback: Feedback,
) -> str:
    """The report of `stationsneeded`: the plan, and what each further station brings."""
    units = given.units
    plan = named["cover"]
    today = named.get("today")
    expected = tr("Expected within {standard}", standard=within(measure.standard, units))
    columns: dict[str, Iterable[object]] = {tr("New stations"): curve["added"]}
    if measure.spread:
        columns[expected] = [*map(percent, curve["ontime"])]
    columns[covered_heading(measure.standard, units)] = [*map(percent, curve["covered"])]
    for name, heading in [("mean", tr("Best mean trip")), ("worst", tr("Best worst trip"))]:
        columns[heading] = ["" if np.isnan(trip) else amount(trip, units) for trip in curve[name]]
    note = tr("Each figure is the best on its own, so those of a row belong to different plans.")
    body = [
        tag("p", summary[-1], "finding"),
        plans_table([(tr("The plan"), plan)], today, measure, units),
        tag("h2", tr("The plan")),
        stations_table(plan, today, measure),
        picture(figures.plan_map(measure, plan, units), tr("Map of the plan")),
        tag("h2", tr("What each station brings")),
        picture(figures.curve_chart(measure, curve, target, units, panel(4)), tr("Chart of that")),
        table_of(columns),
        tag("p", note, "small"),
    ]
    title = tr("How many stations “{name}” needs", name=measure.town.source.name)
    return whole_page(title, body, _help(given, measure), given, feedback)


def _help(given: Given, measure: Measure, *more: str) -> list[str]:
    """The paragraphs that explain the terms of a report."""
    plan = tr("A plan is a set of stations, and each place is served from its nearest.")
    figures_ = terms(measure.standard, bool(measure.spread))
    return [f"{plan} {figures_}", *more, how_measured(measure.metric, given)]


def plans_table(
    plans: list[tuple[str, Layout]], today: Layout | None, measure: Measure, units: Units
) -> str:
    """A table of the figures of these titled plans, under those of today."""
    rows = [(ROLE_NAMES["today"], today), *plans] if today else plans
    columns = figure_columns([plan.score for _, plan in rows], measure.standard, units)
    return table_of({tr("Plan"): [title for title, _ in rows], **columns})


def stations_table(plan: Layout, today: Layout | None, measure: Measure) -> str:
    """A table of the new and closed stations, and a note on those whose load changes most."""
    shown = np.r_[np.flatnonzero(plan.status == "new"), np.flatnonzero(plan.status == "closed")]
    if not len(shown):
        return tag("p", tr("Today's stations stay as they are."))
    before = np.zeros(len(plan.load))
    if today:
        before[: len(today.load)] = today.load

    def loads(values: Column, lacking: str) -> list[str]:
        """The cells of a column, empty for the stations whose status is `lacking`."""
        return ["" if plan.status[each] == lacking else percent(values[each]) for each in shown]

    columns: Columns = {
        tr("Station"): plan.names[shown],
        tr("Status"): [figures.STATUS_NAMES[each] for each in plan.status[shown]],
        **where(measure.town, plan.points[shown], measure.routes),
        tr("Load today"): loads(before, "new"),
        tr("Load"): loads(plan.load, "closed"),
    }
    shifts = np.abs(plan.load - before) * (plan.status == "kept")
    shifted = [
        tr("{name} (from {old} to {new})").format(
            name=plan.names[each], old=percent(before[each]), new=percent(plan.load[each])
        )
        for each in np.argsort(-shifts)[:_NAMED_SHIFTS]
        if shifts[each] >= _NOTICEABLE
    ]
    note = tr("Of the stations that stay, the load changes most at {names}.", names=series(shifted))
    filled = {heading: cells for heading, cells in columns.items() if any(cells)}
    return table_of(filled) + tag("p", f"{_LOAD} {note}" if shifted else _LOAD, "small")
