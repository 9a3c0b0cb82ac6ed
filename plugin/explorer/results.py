"""The fronts in a project: from a run's record, or else from the rows of its layers."""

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

from ...algorithms.messages import CentdianError, tr
from ...algorithms.results import names
from ...algorithms.results.curves import Columns, Curve, curves_of
from ...algorithms.units import Cost, Units
from .. import compat
from ..project import record
from ..worker import check

_FRONT = {"step", "worst", "total", "mean", "rate"}
_SITES = {"role", "worst", "mean", "x", "y"}
_PLANS = {"step", "status", "x", "y"}


class Result(NamedTuple):
    """Without a `run`, there is `why_not` to try other plans. Without a `crs`, there is no map."""

    curves: list[Curve]
    crs: QgsCoordinateReferenceSystem | None
    units: Units | None
    run: record.Record | None
    why_not: str = ""


def _layers(project: QgsProject, fields: set[str] | None = None) -> list[QgsVectorLayer]:
    layers = (node.layer() for node in project.layerTreeRoot().findLayers())
    return [
        layer
        for layer in layers
        if isinstance(layer, QgsVectorLayer) and (fields or set()) <= set(layer.fields().names())
    ]


def fronts_in(project: QgsProject) -> dict[str, list[QgsVectorLayer]]:
    """The layers of each result, under a key of its own."""
    found: dict[str, list[QgsVectorLayer]] = {}
    owners = record.owners(project)
    for layer in _layers(project):
        if layer.id() in owners or set(layer.fields().names()) >= _FRONT:
            found.setdefault(owners.get(layer.id(), layer.id()), []).append(layer)
    return found


def _record_of(layer: QgsVectorLayer, project: QgsProject) -> tuple[record.Record | None, str]:
    """Or else why there is none."""
    run = record.owners(project).get(layer.id())
    if run is None:
        return None, tr("This layer has no record of its run. Run the tool again from the toolbox.")
    try:
        return record.read(project, run), ""
    except CentdianError as error:
        return None, str(error)


def title(layers: list[QgsVectorLayer], project: QgsProject) -> str:
    """What was asked, where that is known, and the name of the result's first layer."""
    run = _record_of(layers[0], project)[0]
    name = names.short(layers[0].name())
    return f"{names.asked(run.tool, run.values)} ({name})" if run else name


def loader(
    layers: list[QgsVectorLayer], project: QgsProject
) -> Callable[[QgsProcessingFeedback], Result]:
    """Takes what it needs from the layers now, and may then be called on any thread."""
    run, why_not = _record_of(layers[0], project)
    front = next((each for each in layers if set(each.fields().names()) >= _FRONT), None)
    if run and run.curves:
        crs = QgsCoordinateReferenceSystem.fromWkt(run.crs or "")
        return lambda _: Result([*map(Curve.revived, run.curves)], crs, _units(run, None), run)
    if front is None:
        raise CentdianError(tr("Load this result's front too.") if run else why_not)

    own = _Table(front)
    units = _units(run, front)
    # Of the layers that fit the front, one from the same file is the likeliest.
    named, planned = (
        sorted(map(_Table, _layers(project, fields)), key=lambda each: each.path != own.path)
        for fields in (_SITES, _PLANS)
    )

    def load(feedback: QgsProcessingFeedback) -> Result:
        rows = own.read(feedback)
        if not len(rows["step"]):
            raise CentdianError(
                tr("This front has no rows. A temporary layer loses them when QGIS closes.")
            )
        first = np.array([rows["worst"][0], rows["mean"][0]], dtype=float)
        crs = own.crs
        sites: Columns = {}
        plans: Columns = {}
        for table in named:
            found = table.read(feedback)
            figures = np.array([found["worst"], found["mean"]], dtype=float).T
            if np.isclose(figures, first, rtol=1e-9).all(axis=1).any():
                crs = table.crs
                sites = found
                break
        for table in planned if "x" not in rows else []:
            found = table.read(feedback)
            if set(found["step"]) == set(rows["step"]):
                crs = table.crs
                plans = found
                break
        return Result(curves_of(rows, sites, plans), crs, units, run, why_not)

    return load


def _units(run: record.Record | None, front: QgsVectorLayer | None) -> Units | None:
    if run:
        return Units(Cost(run.values.get("COST", 0)), bool(run.values.get("MILES")))
    alias = front.fields().field("worst").alias() if front is not None else ""
    return {"(m)": Units(), "(s)": Units(Cost.SECONDS)}.get(alias[-3:])


class _Table:
    def __init__(self, layer: QgsVectorLayer) -> None:
        self.path = layer.source().split("|")[0]
        self.crs = layer.crs() if layer.isSpatial() else None
        self._source = QgsVectorLayerFeatureSource(layer)
        self._names = layer.fields().names()

    def read(self, feedback: QgsProcessingFeedback) -> Columns:
        rows = []
        for feature in self._source.getFeatures(QgsFeatureRequest()):
            check(feedback)
            rows.append([*map(compat.plain, feature.attributes())])
        columns = {
            name: np.array([row[i] for row in rows], dtype=object)
            for i, name in enumerate(self._names)
        }
        if "step" in columns:  # a CSV file has only text
            columns["step"] = columns["step"].astype(float)
        return columns
