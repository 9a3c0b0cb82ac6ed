"""What the explorer calls a run, and how it shortens what users have called things."""

from __future__ import annotations

from typing import Any

from ..declared.planstations import ADD
from ..messages import tr
from ..units import Cost, Metric

LONGEST = 40  # characters in a line of a name
MOST_LINES = 3  # room for any station's real name, and no more
METRICS = {"straighttradeoff": Metric.STRAIGHT, "roadtradeoff": Metric.ROAD}
"""The metric of each tool that offers no choice, unless it is Manhattan."""


def run_title(tool: str, values: dict[str, Any]) -> str:
    """A run's title, from its parameters, such as “Add 2 stations, by road in seconds”."""
    parts = [_stations(tool, values), _measured(tool, values)]
    if "DISTRICT" in values:
        parts.append(tr("for each “{field}”", field=short(values["DISTRICT"])))
    if "WEIGHT" in values:
        parts.append(tr("counting “{field}”", field=short(values["WEIGHT"])))
    return ", ".join(parts)


def _stations(tool: str, values: dict[str, Any]) -> str:
    if tool != "planstations":
        return tr("One station")
    add = values.get("ADD", ADD.default)
    close = values.get("CLOSE", 0)
    if not add and not close:
        return tr("Today's stations")
    if add == close:
        return tr("Move {count:,} stations", "Move 1 station", add)
    if not close:
        return tr("Add {count:,} stations", "Add 1 station", add)
    if not add:
        return tr("Close {count:,} stations", "Close 1 station", close)
    return tr(
        "Add {count:,} stations and close {close:,}",
        "Add 1 station and close {close:,}",
        add,
        close=close,
    )


def _measured(tool: str, values: dict[str, Any]) -> str:
    if tool == "corridortradeoff":
        return tr("along a corridor")
    metric = values.get("METRIC", METRICS.get(tool, Metric.MANHATTAN))
    if metric == Metric.ROAD:
        is_timed = values.get("COST") == Cost.SECONDS
        return tr("by road in seconds") if is_timed else tr("by road in metres")
    return tr("by straight line") if metric == Metric.STRAIGHT else tr("by Manhattan distance")


def lines(name: str) -> list[str]:
    """The lines of a name's label on the map, cut so that none runs across the town."""
    own = [short(each) for each in name.splitlines() if each.strip()]
    return own if len(own) <= MOST_LINES else [*own[: MOST_LINES - 1], own[MOST_LINES - 1] + "…"]


def short(name: str) -> str:
    """The name on one line, cut to `LONGEST` characters."""
    name = " ".join(name.split())
    return name if len(name) <= LONGEST else name[: LONGEST - 1].rstrip() + "…"
