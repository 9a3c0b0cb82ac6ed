"""The fronts and the studies in a project: from a run's record, or else from its layers' rows."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeatureRequest,
    QgsProcessingFeedback,
    QgsProject,
    QgsVectorLayer,
    QgsVectorLayerFeatureSource,
)

from ...algorithms.declared.study import FORECAST, SITES, Study
from ...algorithms.messages import CentdianError, tr
from ...algorithms.results import names
from ...algorithms.results.curves import Columns, Curve, curves_of
from ...algorithms.results.forecasts import StudyOptions, options_of
from ...algorithms.units import Cost, Units
from .. import compat
from ..project import record
from ..project.outlines import outlines_of
from ..worker import check_cancel

_FRONT = {"step", "worst", "total", "mean", "rate"}
_SITES = {"role", "worst", "mean", "x", "y"}
_PLANS = {"step", "status", "x", "y"}
_FORECAST = set(FORECAST.fields)
_STUDY_SITES = set(SITES.fields)
"""The fields by which each kind of layer is known."""


class RunPlans(NamedTuple):
    """What a run found: the `curves` of a front, or the options of a `study`.

    Without a `run`, there is `why_not` to try other plans. Without a `crs`, there is no map.
    """

    curves: list[Curve]
    study: StudyOptions | None
    crs: QgsCoordinateReferenceSystem | None
    units: Units | None
    run: record.Record | None
    why_not: str = ""


Loader = Callable[[QgsProcessingFeedback], RunPlans]


def _has(layer: QgsVectorLayer, fields: set[str]) -> bool:
    return fields <= set(layer.fields().names())


def _layers(project: QgsProject) -> list[QgsVectorLayer]:
    layers = (node.layer() for node in project.layerTreeRoot().findLayers())
    return [layer for layer in layers if isinstance(layer, QgsVectorLayer)]


def results_in(project: QgsProject) -> dict[str, list[QgsVectorLayer]]:
    """The layers of each front and study, under a key of its own."""
    found: dict[str, list[QgsVectorLayer]] = {}
    owners = record.owners(project)
    for layer in _layers(project):
        if layer.id() in owners or _has(layer, _FRONT) or _has(layer, _FORECAST):
            found.setdefault(owners.get(layer.id(), layer.id()), []).append(layer)
    return found


def showing_plans(layers: list[QgsVectorLayer]) -> list[QgsVectorLayer]:
    """Those of a result's layers that show one plan on the map, and so may clash with another."""
    is_study = any(_has(each, _FORECAST) or _has(each, _STUDY_SITES) for each in layers)
    return [each for each in layers if is_study or _has(each, {"status"})]


def _record_of(layer: QgsVectorLayer, project: QgsProject) -> tuple[record.Record | None, str]:
    """The record of the layer's run, or else None and why there is none."""
    run = record.owners(project).get(layer.id())
    if run is None:
        return None, tr("This layer has no record of its run. Run the tool again from the toolbox.")
    try:
        return record.read(project, run), ""
    except CentdianError as error:
        return None, str(error)


def title(layers: list[QgsVectorLayer], project: QgsProject) -> str:
    """What was asked, where that is known, and the name of the result's first layer or group."""
    run = _record_of(layers[0], project)[0]
    name = names.short(layers[0].name())
    if run is None:
        return name
    if run.tool != Study.ID:
        return f"{names.run_title(run.tool, run.values)} ({name})"
    group = project.layerTreeRoot().findLayer(layers[0].id()).parent().name()
    return names.short(group) or f"{Study.TITLE} ({name})"


def loader(layers: list[QgsVectorLayer], project: QgsProject) -> Loader:
    """A function that gives the result's plans. It may be called on any thread."""
    run, why_not = _record_of(layers[0], project)
    if run and (run.curves or run.study):
        curves = [*map(Curve.from_stored, run.curves)]
        study = StudyOptions.from_json(run.study) if run.study else None
        crs = QgsCoordinateReferenceSystem.fromWkt(run.crs or "")
        return lambda _: RunPlans(curves, study, crs, _units(run, None), run)
    for layer in layers:
        if _has(layer, _FRONT):
            return _front_loader(layer, project, run, why_not)
        if _has(layer, _FORECAST):
            return _study_loader(layer, project, why_not)
    raise CentdianError(tr("Load this result's front too.") if run else why_not)


def _front_loader(
    layer: QgsVectorLayer, project: QgsProject, run: record.Record | None, why_not: str
) -> Loader:
    """Reads a layer FRONT, and the SITES and PLANS of the project that fit its rows."""
    front = _LayerRows(layer)
    units = _units(run, layer)
    all_sites = _companions(front, _SITES, project)
    all_plans = _companions(front, _PLANS, project)

    def load(feedback: QgsProcessingFeedback) -> RunPlans:
        rows = front.read(feedback)
        if not len(rows["step"]):
            raise CentdianError(
                tr("This front has no rows. A temporary layer loses them when QGIS closes.")
            )
        first = np.array([rows["worst"][0], rows["mean"][0]], dtype=float)
        crs = front.crs
        sites: Columns = {}
        plans: Columns = {}
        for table in all_sites:
            found = table.read(feedback)
            figures = np.array([found["worst"], found["mean"]], dtype=float).T
            if np.isclose(figures, first, rtol=1e-9).all(axis=1).any():
                crs = table.crs
                sites = found
                break
        for table in all_plans if "x" not in rows else []:
            found = table.read(feedback)
            if set(found["step"]) == set(rows["step"]):
                crs = table.crs
                plans = found
                break
        return RunPlans(curves_of(rows, sites, plans), None, crs, units, run, why_not)

    return load


def _study_loader(layer: QgsVectorLayer, project: QgsProject, why_not: str) -> Loader:
    """Reads a layer FORECAST, and the SITES that come from the same file.

    Those of any other file could be another study's, since all call their options alike.
    """
    forecast = _LayerRows(layer)
    companions = _companions(forecast, _STUDY_SITES, project)
    sites = next((each for each in companions if each.path == forecast.path), None)

    def load(feedback: QgsProcessingFeedback) -> RunPlans:
        blobs: list[bytes] = []
        rows = forecast.read(feedback, blobs)
        if not blobs:
            raise CentdianError(
                tr("This forecast has no rows. A temporary layer loses them when QGIS closes.")
            )
        options = options_of(rows, sites.read(feedback) if sites else {}, {})
        study = StudyOptions(options, outlines_of(rows["district"], blobs))
        return RunPlans([], study, forecast.crs, None, None, why_not)

    return load


def _companions(own: _LayerRows, fields: set[str], project: QgsProject) -> list[_LayerRows]:
    """The project's layers that have these fields. Those of the same file come first."""
    found = [_LayerRows(layer) for layer in _layers(project) if _has(layer, fields)]
    return sorted(found, key=lambda each: each.path != own.path)


def _units(run: record.Record | None, front: QgsVectorLayer | None) -> Units | None:
    """The run's, or else those in the alias of the front's field `worst`, if it has one."""
    if run:
        return Units(Cost(run.values.get("COST", 0)), bool(run.values.get("MILES")))
    alias = front.fields().field("worst").alias() if front is not None else ""
    return {"(m)": Units(), "(s)": Units(Cost.SECONDS)}.get(alias[-3:])


class _LayerRows:
    """Made on the thread that owns the layer, and read on any."""

    def __init__(self, layer: QgsVectorLayer) -> None:
        self.path = layer.source().split("|")[0]
        self.crs = layer.crs() if layer.isSpatial() else None
        self._source = QgsVectorLayerFeatureSource(layer)
        self._names = layer.fields().names()

    def read(self, feedback: QgsProcessingFeedback, blobs: list[bytes] | None = None) -> Columns:
        """The layer's columns. With `blobs`, each row's WKB is added to it."""
        rows = []
        for feature in self._source.getFeatures(QgsFeatureRequest()):
            check_cancel(feedback)
            rows.append([*map(compat.plain, feature.attributes())])
            if blobs is not None:
                blobs.append(bytes(feature.geometry().asWkb()))
        columns = {
            name: np.array([row[i] for row in rows], dtype=object)
            for i, name in enumerate(self._names)
        }
        if "step" in columns:  # a CSV file has only text
            columns["step"] = columns["step"].astype(float)
        return columns
