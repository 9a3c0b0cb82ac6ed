"""What the explorer calls a run, and how it shortens what users have called things."""

from __future__ import annotations

from typing import Any

from ..declared.planstations import ADD
from ..messages import counted, tr
from ..units import Cost, Metric

LONGEST = 40
MOST_LINES = 3  # room for any station's real name, and no more
METRICS = {"straighttradeoff": Metric.STRAIGHT, "roadtradeoff": Metric.ROAD}
"""Of the tools that offer no choice, where it is not Manhattan."""


def asked(tool: str, values: dict[str, Any]) -> str:
    """Such as “Add 2 stations, by road in seconds”."""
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
    if add == close:
        text = tr("Move {stations}") if add else tr("Today's stations")
    elif add and close:
        text = tr("Add {stations} and close {close:,}")
    else:
        text = tr("Add {stations}") if add else tr("Close {stations}")
    return text.format(stations=counted(add or close, tr("station"), tr("stations")), close=close)


def _measured(tool: str, values: dict[str, Any]) -> str:
    if tool == "corridortradeoff":
        return tr("along a corridor")
    metric = values.get("METRIC", METRICS.get(tool, Metric.MANHATTAN))
    if metric == Metric.ROAD:
        is_timed = values.get("COST") == Cost.SECONDS
        return tr("by road in seconds") if is_timed else tr("by road in metres")
    return tr("by straight line") if metric == Metric.STRAIGHT else tr("by Manhattan distance")


def lines(name: str) -> list[str]:
    """A name as a label on the map: its own lines, and none that runs across the town."""
    own = [short(each) for each in name.splitlines() if each.strip()]
    return own if len(own) <= MOST_LINES else [*own[: MOST_LINES - 1], own[MOST_LINES - 1] + "…"]


def short(name: str) -> str:
    name = " ".join(name.split())
    return name if len(name) <= LONGEST else name[: LONGEST - 1].rstrip() + "…"
