"""A coverage study as layers and in words."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ...arrays import NONE, Column, with_nulls
from ...declared.coverage import AREAS, BANDS, COVERAGE, STATION_POINTS, STREETS, SUMMARY
from ...declared.schema import Output
from ...geometry.export import export
from ...geometry.shapes import LINE, Shapes
from ...messages import Feedback, listed, tr
from ..outcome import Legend, Outcome, ResultLayer
from ..words import band_names
from .tables import StationCoverage
from .words import summary


def describe(study: StationCoverage, feedback: Feedback) -> Outcome:
    """The outcome of `coverage`. Its layers are made on demand, by the names of the outputs."""

    def report() -> str:
        from .page import page

        return page(study, feedback)

    def figure() -> Any:
        from .figures import overview

        return overview(study)

    layers: dict[str, Callable[[], ResultLayer]] = {
        "STATION_POINTS": partial(_stations, study),
        "OUTPUT": partial(_buildings, study),
        "AREAS": partial(_areas, study, feedback),
        "STREETS": partial(_streets, study),
        "BANDS": partial(_bands, study),
        "SUMMARY": lambda: _layer(study, SUMMARY, study.by_district),
    }
    return Outcome(summary(study), layers, report=report, figure=figure)


def _layer(study: StationCoverage, output: Output, columns: dict[str, Column]) -> ResultLayer:
    return ResultLayer(
        output, {name: columns[name] for name in output.fields}, study.given.units.symbol
    )


def _stations(study: StationCoverage) -> ResultLayer:
    blobs = export(Shapes.of_points(study.stations.points), study.measure.town.frame, "Point")
    return replace(_layer(study, STATION_POINTS, study.by_station), wkb=blobs)


def _buildings(study: StationCoverage) -> ResultLayer:
    cost, first, cost2, second = study.service
    ids = study.stations.ids
    columns = {
        "station": ids[first],
        "cost": cost,
        "covered": study.meets(cost).astype(int),
        "name": study.stations.names[first],
        "station2": ids[second] if len(ids) > 1 else with_nulls(ids[second], np.isinf(cost2)),
        "cost2": np.where(np.isinf(cost2), np.nan, cost2),
        "change": study.change,
        "ontime": study.chances,
        "full_cost": np.where(np.isinf(study.full_costs), np.nan, study.full_costs),
    }
    output = replace(COVERAGE, style="change") if study.baseline else COVERAGE
    return replace(_layer(study, output, columns), rows=study.measure.town.rows)


def _outlined(
    study: StationCoverage, output: Output, table: dict[str, Column], rings: Shapes
) -> ResultLayer:
    """The rows of the table that own some of the rings."""
    rows, owner = np.unique(rings.owner, return_inverse=True)
    blobs = export(replace(rings, owner=owner), study.measure.town.frame, "MultiPolygon")
    return replace(_layer(study, output, {name: v[rows] for name, v in table.items()}), wkb=blobs)


def _areas(study: StationCoverage, feedback: Feedback) -> ResultLayer:
    without = np.delete(study.stations.names, np.unique(study.areas().owner))
    if len(without):
        text = tr("These stations are nowhere the first, and have no area: {names}.")
        feedback.info(text.format(names=listed(without)))
    return _outlined(study, AREAS, study.by_station, study.areas())


def _bands(study: StationCoverage) -> ResultLayer:
    rings = study.bands().take(study.bands().owner < len(study.limits))
    return _in_bands(study, _outlined(study, BANDS, study.by_band, rings))


def _streets(study: StationCoverage) -> ResultLayer:
    shapes, station, band = study.streets() or (Shapes.of_paths([], LINE), NONE, NONE)
    columns = {name: values[band] for name, values in study.by_band.items()}
    layer = _layer(study, STREETS, {**columns, "station": study.stations.ids[station]})
    blobs = export(shapes, study.measure.town.frame, "LineString")
    return _in_bands(study, replace(layer, wkb=blobs))


def _in_bands(study: StationCoverage, layer: ResultLayer) -> ResultLayer:
    """The layer with a legend of the bands."""
    names = band_names(study.limits, study.given.units)
    return replace(layer, legend=Legend("cost_to", dict(zip(study.limits.tolist(), names))))
