"""The study's maps and its chart: the districts, who gains and loses, and why calls are late."""

from __future__ import annotations

from typing import Any, cast

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.colors import to_hex, to_rgba
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from ...arrays import Floats, Indices, Mask, bounds, sample
from ...geometry.shapes import Shapes
from ...messages import tr
from ...solvers.coverage.service import bands_of
from ..plans.figures import draw_stations
from ..report.canvas import INK, Map, legend, panel
from ..report.lettering import as_label
from ..words import band_names
from . import wording as w
from .answer import CAUSES, Findings, Forecast, Option
from .explaining import CAUSE_NAMES
from .judging import worst_first
from .options import most_changed

_VERDICTS = (
    (0, "#e58b84", tr("not met")),
    (None, "#fbe3ae", tr("too close to call")),
    (1, "#cfe2f0", tr("met")),
)
_BANDS = "#6baed6", "#bdd7e7", "#f8d99b", "#f0902a", "#b3121b"  # the last is beyond the standard
_CHANGES = (
    (-np.inf, -60, "#08519c", tr("over 1 min quicker")),
    (-60, -5, "#74b2dd", tr("up to 1 min quicker")),
    (-5, 5, "#d5d8dc", tr("no change")),
    (5, 60, "#f5a65b", tr("up to 1 min slower")),
    (60, np.inf, "#b3121b", tr("over 1 min slower")),
)
_CAUSES = dict(zip(CAUSES, ("#b3121b", "#f0902a", "#1f5fbf", "#7fb6e0", "#9aa0a6")))
_ROADS = "#c4c0b8"
_SOLID_ROADS = 30_000  # segments; more are drawn fainter, or they would hide the districts
_DOTS = 60_000
_TALLEST = 5.2  # inches: what a page has left beside an option's words and tables
_MOST_NAMES = 12
_AROUND = 0.15  # of the changed part's size, to show what lies around it


def _sheet(study: Findings, shown: Floats, solid_roads: float = np.inf) -> Map:
    """An empty map with the roads, which are fainter if they have more segments than that."""
    on = Map.sheet(study.situation.town, study.given.units, shown, tallest=_TALLEST)
    segments = np.stack(study.situation.router.network.segments(), axis=1)
    opacity = np.clip(solid_roads / len(segments), 0.3, 1)
    on.ways(segments, to_hex(to_rgba(_ROADS, opacity), keep_alpha=True))
    return on


def _borders(on: Map, rings: Shapes) -> None:
    paths = rings.moved(on.place(rings.xy)).paths
    lines = LineCollection(paths, colors="#5f6368", linewidths=0.6, zorder=4.5)
    on.axes.add_collection(lines, autolim=False)


def _name_districts(on: Map, study: Findings, rows: Indices) -> None:
    """Write each district's name at the middle of its buildings."""
    places = study.situation.places
    members = places.members[:, places.buildings]
    for row in rows[rows < members.shape[0]]:
        if len(own := members[row].indices):
            on.names(np.median(places.points[own], axis=0)[None], [study.row_names[row]])


def districts_map(study: Findings, forecast: Forecast) -> Figure:
    """Today's verdict in each district, with the worst ones named."""
    today = study.situation.today
    on = _sheet(study, today.points, _SOLID_ROADS)
    rings = study.outlines
    is_judged = forecast.is_shown & np.isfinite(forecast.figures.share.value)
    for met, colour, label in _VERDICTS[::-1]:
        is_so = is_judged & (np.isnan(forecast.met) if met is None else forecast.met == met)
        if is_so[rings.owner].any():
            on.area(rings.take(is_so[rings.owner]), label, colour)
    _borders(on, rings)
    on.dots(today.points, tr("stations"), marker="s", s=30, color=INK, edgecolors="white", zorder=6)
    named = worst_first(forecast)[:_MOST_NAMES]
    if study.situation.districts.outlines is None:
        on.names(today.points[named], today.names[named])
    else:
        _name_districts(on, study, named)
    legend(on.axes)
    return on.figure


def option_map(option: Option, study: Findings) -> Figure:
    """Who gains and who loses, in the part of the town that changes; or else each one's trip."""
    plan = option.layout
    points = study.situation.town.points
    on = _sheet(study, plan.points)
    is_named = plan.status != "kept"
    box = None
    if study.today.plan:
        change = option.costs - study.today.costs
        box = _changed(option, study, np.abs(change) > _CHANGES[2][1])
        _draw_changes(on, points, change, box)
        changed = most_changed(option)
        felt = changed[np.argsort(-np.abs(option.losses[changed]), kind="stable")][:_MOST_NAMES]
        if study.situation.districts.outlines is None:
            is_named[felt[felt < len(study.situation.today)]] = True
        else:
            _borders(on, study.outlines)
            _name_districts(on, study, felt)
    else:
        _draw_trips(on, option, study)
    if len(planned := study.situation.places.points[study.situation.places.planned]):
        on.dots(sample(planned, _DOTS), tr("planned buildings"), s=6, color="#7b3294", zorder=4)
    if option.choice and option.choice.alternatives:
        style = {"s": 12, "facecolors": "#d9f0a3", "edgecolors": "#1b6b3a", "linewidths": 0.6}
        on.dots(np.vstack(option.choice.alternatives), tr("nearly as good"), zorder=7, **style)
    draw_stations(on, plan, is_named)
    if box is not None:
        on.zoom(box)
    legend(on.axes)
    return on.figure


def _dot_size(count: int) -> float:
    return float(np.clip(450 / np.sqrt(count + 1), 2, 14))


def _draw_changes(on: Map, points: Floats, change: Floats, box: Floats) -> None:
    # The map is wider than the box in one direction.
    near = np.abs(points - box.mean(axis=0)).max(axis=1) <= 1.5 * np.ptp(box, axis=0).max()
    size = _dot_size(int(near.sum()))
    for low, high, colour, label in _CHANGES:
        if (chosen := near & (change > low) & (change <= high)).any():
            layer = 2 + min(abs(low), abs(high)) / 100 - (low < 0 < high)
            on.dots(
                sample(points[chosen], _DOTS),
                label,
                s=size,
                color=colour,
                linewidths=0,
                zorder=layer,
            )


def _draw_trips(on: Map, option: Option, study: Findings) -> None:
    points = study.situation.town.points
    limits = study.measure.standard.usual * np.arange(1, 5) / 4
    labels = [
        *band_names(limits, study.given.units),
        tr("over {limit}", limit=w.duration(limits[-1])),
    ]
    band = bands_of(option.costs, limits)
    for rank, (label, colour) in enumerate(zip(labels, _BANDS)):
        shown = sample(points[band == rank], _DOTS)
        on.dots(
            shown, label, s=_dot_size(len(points)), color=colour, linewidths=0, zorder=2 + rank / 10
        )


def _changed(option: Option, study: Findings, is_changed: Mask) -> Floats:
    """The box around the buildings and stations that change, less the few that lie far out."""
    homes = study.situation.town.points
    stations = option.layout.points[option.layout.status != "kept"]
    most = np.quantile(homes[is_changed], [0.005, 0.995], axis=0) if is_changed.any() else stations
    box = bounds(np.vstack([stations, most]) if len(most) else homes)
    margin = max(_AROUND * np.ptp(box, axis=0).max(), 300)
    return np.clip(box + [[-margin], [margin]], *bounds(np.vstack([homes, stations])))


def causes_chart(names: list[str], counts: Floats) -> Figure:
    """A bar for each row of (rows, CAUSES), in shares of its late calls."""
    axes = panel(1.3 + 0.38 * len(names))
    totals = counts.sum(axis=1)
    left = np.zeros(len(names))
    for cause, column in zip(CAUSES, counts.T):
        if column.any():
            bars: dict[str, Any] = {
                "left": left,
                "color": _CAUSES[cause],
                "label": CAUSE_NAMES[cause],
            }
            axes.barh(np.arange(len(names)), column / totals, **bars)
            left = left + column / totals
    labels = [f"{as_label(name)} ({total:,.0f})" for name, total in zip(names, totals)]
    axes.set(yticks=np.arange(len(names)), yticklabels=labels, xlim=(0, 1))
    axes.invert_yaxis()
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.set_xlabel(tr("Of the late calls, whose number is in brackets"))
    legend(axes)
    return cast(Figure, axes.figure)
