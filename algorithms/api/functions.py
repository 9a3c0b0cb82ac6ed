"""One function per tool. Each takes the tool's parameters in lower case, and gives a `Result`.

Layers are GeoDataFrames or GeoSeries, in any CRS. `report` is a path to write the HTML page to.
Bad input raises `CentdianError`, and what deserves a look warns with `CentdianWarning`.
"""

from __future__ import annotations

import warnings
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .. import defaults
from ..about import require
from ..files import write_text
from ..messages import CentdianWarning, Feedback

if TYPE_CHECKING:
    from .result import Result

_LAYERS = ("gdf", "candidates", "stations", "existing", "roads", "line", "allowed", "excluded")
_FIELDS = {"gdf": ("weight", "district"), "roads": ("speed", "oneway")}


def tradeoff(
    gdf: Any,
    weight: str | None = None,
    *,
    district: str | None = None,
    bearing: float = 0.0,
    crs: Any = None,
    max_rows: int = defaults.MAX_ROWS,
    max_worst: float | None = None,
    outliers: int = 0,
    allowed: Any = None,
    excluded: Any = None,
    slack: float | None = None,
    report: str | Path | None = None,
) -> Result:
    """The exact trade-off between mean and worst Manhattan distance.

    The result has `sites`, `front`, `pareto_set`, `m_opt`, `c_opt`, `fvd`, `left_out` and `zone`.
    """
    return _run("tradeoff", locals())


def straighttradeoff(
    gdf: Any,
    weight: str | None = None,
    *,
    district: str | None = None,
    tolerance: float = defaults.TOLERANCE,
    max_worst: float | None = None,
    crs: Any = None,
    report: str | Path | None = None,
) -> Result:
    """The trade-off in straight-line distance, proved to within `tolerance` metres.

    The result has `sites`, `front`, `pareto_set`, `m_opt`, `c_opt` and `fvd`.
    """
    return _run("straighttradeoff", locals(), "scipy")


def corridortradeoff(
    gdf: Any,
    weight: str | None = None,
    *,
    line: Any,
    max_worst: float | None = None,
    max_rows: int = defaults.MAX_ROWS,
    crs: Any = None,
    report: str | Path | None = None,
) -> Result:
    """The exact trade-off for a station on one line.

    The result has `sites`, `front`, `pareto_set`, `m_opt` and `c_opt`.
    """
    return _run("corridortradeoff", locals(), "scipy")


def roadtradeoff(
    gdf: Any,
    weight: str | None = None,
    *,
    roads: Any,
    existing: Any = None,
    cost: int | str = "metres",
    speed: str | None = None,
    default_speed: float = defaults.DEFAULT_SPEED,
    oneway: str | None = None,
    allowed: Any = None,
    excluded: Any = None,
    spacing: float = defaults.SPACING,
    max_worst: float | None = None,
    crs: Any = None,
    report: str | Path | None = None,
) -> Result:
    """The road vertices that no other beats on both mean and worst, as `front` and `sites`."""
    return _run("roadtradeoff", locals(), "scipy")


def scoresites(
    gdf: Any,
    weight: str | None = None,
    *,
    candidates: Any,
    existing: Any = None,
    metric: int | str = "manhattan",
    standard: float | None = None,
    roads: Any = None,
    cost: int | str = "metres",
    speed: str | None = None,
    default_speed: float = defaults.DEFAULT_SPEED,
    oneway: str | None = None,
    bearing: float = 0.0,
    crs: Any = None,
) -> Result:
    """The candidates with their worst, mean, p90, covered share and standing, as `output`."""
    return _run("scoresites", locals())


def coverage(
    gdf: Any,
    weight: str | None = None,
    *,
    stations: Any,
    metric: int | str = "manhattan",
    standard: float | None = None,
    roads: Any = None,
    cost: int | str = "metres",
    speed: str | None = None,
    default_speed: float = defaults.DEFAULT_SPEED,
    oneway: str | None = None,
    bearing: float = 0.0,
    crs: Any = None,
) -> Result:
    """The buildings with their nearest station, its cost and whether that is enough: `output`."""
    return _run("coverage", locals(), "scipy")


def gridbearing(gdf: Any, weight: str | None = None, *, crs: Any = None) -> Result:
    """The direction of the grid in roads or footprints, as `bearing` and `strength`."""
    return _run("gridbearing", locals())


def _run(tool: str, arguments: dict[str, Any], *needs: str) -> Result:
    require(["geopandas", "shapely", "pyproj", *needs])
    from .frames import as_frame, to_source
    from .result import Result

    report, given = arguments.get("report"), {}
    options = {name: v for name, v in arguments.items() if v is not None and name != "report"}
    for name in _LAYERS:
        if name == "gdf" or name in options:
            label = "buildings" if name == "gdf" else name
            frame = as_frame(label, options.pop(name, None))
            given["INPUT" if name == "gdf" else name.upper()] = frame
            fields = [options[key] for key in _FIELDS.get(name, ()) if key in options]
            options[label] = to_source(label, frame, fields)

    feedback = Feedback()
    outcome = import_module(f"..tools.{tool}", __package__).run(feedback, **options)
    for text in feedback.warnings:
        warnings.warn(text, CentdianWarning, stacklevel=3)
    unasked = {"ZONE": "slack" not in options, "LEFT_OUT": not options.get("outliers")}
    saved = [name.lower() for name in outcome.layers if not unasked.get(name)]
    if report is not None:
        write_text(Path(report), outcome.report())
    return Result(outcome, given, feedback, saved)
