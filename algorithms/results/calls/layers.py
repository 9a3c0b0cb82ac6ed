"""Runs, calls and units as layers."""

from __future__ import annotations

import numpy as np

from ...arrays import Column, Floats, Indices, Mask, with_nulls
from ...declared.readcalls import CALLS, RUNS, SUMMARY, VERSION
from ...declared.schema import Output
from ...geometry import wkb
from ...geometry.shapes import Shapes
from ...inputs.calls.locations import RunLocations
from ..outcome import ResultLayer
from .figures import STEPS, Performance

_TEXTS = "unit", "station", "kind", "priority", "flaw"


def runs_layer(found: Performance, locations: RunLocations) -> ResultLayer:
    """A point for each run, in the stored format."""
    runs = found.runs
    columns = {
        **{name: getattr(runs, name) for name in ("call", "busy", *STEPS)},
        **{name: _or_null(getattr(runs, name)) for name in _TEXTS},
        "dispatched": _as_text(runs.dispatched),
        "urgent": runs.urgent.astype(int),
        "first": runs.first.astype(int),
        "source_fid": runs.source.ids,
        "centdian": np.full(len(runs), VERSION),
    }
    return _placed(RUNS, columns, locations, np.arange(len(runs)))


def calls_layer(found: Performance, locations: RunLocations) -> ResultLayer:
    """A point for each call, at the place of its first unit, or else of any run that has one."""
    runs = found.runs
    first = found.per_call(~found.runs.first)
    has_first = runs.first[first]
    columns = {
        "call": runs.call[first],
        "dispatched": _as_text(runs.dispatched[found.first_sent]),
        "units": np.unique(runs.incident[found.is_run], return_counts=True)[1],
        "urgent": runs.urgent[found.per_call(~runs.urgent)].astype(int),
        "unit": _or_null(np.where(has_first, runs.unit[first], "")),
        "station": _or_null(np.where(has_first, runs.station[first], "")),
        **{step: np.where(has_first, getattr(runs, step)[first], np.nan) for step in STEPS},
        "late": _flag(found.late[first], has_first),
    }
    return _placed(CALLS, columns, locations, found.placed(~np.isnan(locations.xy[:, 0])))


def units_layer(found: Performance) -> ResultLayer:
    """A row for each unit, and last the whole.

    `at_target` follows the standard. The four steps are 90th percentiles whatever the target, as
    their aliases say, so that the field means the same in every layer.
    """
    columns = {**found.by_unit, **found.unit_times(0.9), "at_target": found.by_unit[found.judged]}
    return ResultLayer(SUMMARY, {name: columns[name] for name in SUMMARY.fields}, "s")


def _or_null(texts: Column) -> Column:
    return with_nulls(texts, texts == "")


def _flag(values: Floats, is_known: Mask) -> Column:
    """The values as 1 or 0, and NULL where they are NaN or not known."""
    return with_nulls(np.nan_to_num(values).astype(int), np.isnan(values) | ~is_known)


def _as_text(seconds: Floats) -> Column:
    """The times as text: a shapefile has no field for a time, and QGIS would give one a zone."""
    distinct, which = np.unique(np.nan_to_num(seconds).astype(np.int64), return_inverse=True)
    texts = distinct.astype("datetime64[s]").astype("S19")
    texts.view("S1")[10::19] = b" "  # in place of the T after each date
    return with_nulls(texts.astype(str).astype(object)[which], np.isnan(seconds))


def _placed(
    output: Output, columns: dict[str, Column], locations: RunLocations, rows: Indices
) -> ResultLayer:
    """The output's layer, with a feature at the place of each of these runs."""
    xy = locations.xy[rows]
    crs = locations.source.crs
    # Rows at one place share its bytes, which saves a city's log much room.
    places, which = np.unique(np.nan_to_num(xy).view(complex).ravel(), return_inverse=True)
    blobs = np.array([*wkb.write(Shapes.of_points(places.view(float).reshape(-1, 2))), b""], object)
    blobs = blobs[np.where(np.isnan(xy[:, 0]), -1, which)]
    columns["lon"], columns["lat"] = locations.lonlat[rows].T
    ordered = {name: columns[name] for name in output.fields}
    return ResultLayer(output, ordered, "s", blobs.tolist(), crs=crs.proj.to_wkt() if crs else None)
