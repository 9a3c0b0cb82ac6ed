"""A plan as an ordinary layer, which the tools take as stations, candidates or a proposal."""

from __future__ import annotations

from itertools import count
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsGeometry,
    QgsPointXY,
    QgsProject,
    QgsVectorFileWriter,
    QgsVectorLayer,
)

from ...algorithms.declared.schema import Output
from ...algorithms.declared.study import PROPOSAL
from ...algorithms.files import cannot_write
from ...algorithms.messages import CentdianError, tr
from ...algorithms.results.curves import MapStation
from ...algorithms.results.forecasts import CrewValues
from .. import compat
from ..outgoing.styling import LayerStyle, apply_style
from ..project.memory import Memory

_PLAN_FIELDS = {"status": str, "name": str, "x": float, "y": float, "turnout": float}
_PROPOSAL_FIELDS = {"status": str, "name": str}


def keep_plan(
    stations: list[MapStation], crs: QgsCoordinateReferenceSystem, project: QgsProject
) -> None:
    """Add a front's plan to the project, as a temporary layer."""
    rows = [[getattr(station, name) for name in _PLAN_FIELDS] for station in stations]
    layer = _temporary_layer(tr("Kept plan"), stations, crs, _PLAN_FIELDS, rows)
    _add(layer, tuple(_PLAN_FIELDS), project)


def keep_proposal(
    stations: list[MapStation],
    crews: CrewValues,
    crs: QgsCoordinateReferenceSystem,
    folder: Path | None,
    project: QgsProject,
) -> str:
    """Add a study's plan to the project as its next PROPOSAL, and say where it is kept.

    It is saved in the study's `folder`, or else beside the project. With neither, it is temporary.
    """
    own_fields = sorted({field for values in crews.values() for field in values})
    fields = {**_PROPOSAL_FIELDS, **dict.fromkeys(own_fields, float)}
    rows = [[s.status, s.name, *map(crews.get(s.name, {}).get, own_fields)] for s in stations]
    if folder is None and project.absolutePath():
        folder = Path(project.absolutePath())
    number, file = _free_number(folder, project)
    layer = _temporary_layer(_title(number), stations, crs, fields, rows)
    if file:
        layer = _saved(layer, file, project)
    _add(layer, tuple(_PROPOSAL_FIELDS), project)
    # On the map it would mix with every other option.
    project.layerTreeRoot().findLayer(layer.id()).setItemVisibilityChecked(False)
    memory = Memory.of(project)
    memory.propose(PROPOSAL.name, layer)
    memory.save(project)
    if file is None:
        text = tr("“{name}” is temporary until you save it. The study's dialog now offers it.")
        return text.format(name=layer.name())
    text = tr("“{name}” is saved as {folder}/{file}. The study's dialog now offers it.")
    return text.format(name=layer.name(), folder=file.parent.name, file=file.name)


def _title(number: int) -> str:
    return tr("Proposal {number}", number=number)


def _free_number(folder: Path | None, project: QgsProject) -> tuple[int, Path | None]:
    """The first number that no proposal's layer or file has, and the file of that number."""
    files = ((n, folder / f"proposal_{n}.gpkg" if folder else None) for n in count(1))
    return next(
        (number, file)
        for number, file in files
        if not project.mapLayersByName(_title(number)) and not (file and file.exists())
    )


def _temporary_layer(
    title: str,
    stations: list[MapStation],
    crs: QgsCoordinateReferenceSystem,
    fields: dict[str, type],
    rows: list[list[Any]],
) -> QgsVectorLayer:
    layer = QgsVectorLayer("Point", title, "memory")
    layer.setCrs(crs)
    features = []
    for station, row in zip(stations, rows):
        feature = QgsFeature()
        feature.setGeometry(QgsGeometry.fromPointXY(QgsPointXY(station.x, station.y)))
        feature.setAttributes(row)
        features.append(feature)
    provider = layer.dataProvider()
    has_fields = provider.addAttributes([compat.field(*each) for each in fields.items()])
    if not (has_fields and provider.addFeatures(features)[0]):
        raise RuntimeError(provider.lastError())
    layer.updateFields()
    layer.updateExtents()
    return layer


def _saved(layer: QgsVectorLayer, file: Path, project: QgsProject) -> QgsVectorLayer:
    """The layer's copy in a new GeoPackage."""
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName = "GPKG"
    options.layerName = "proposal"
    error, why, *_ = QgsVectorFileWriter.writeAsVectorFormatV3(
        layer, str(file), project.transformContext(), options
    )
    if error != QgsVectorFileWriter.WriterError.NoError:
        raise cannot_write(file, why)
    copy = QgsVectorLayer(f"{file}|layername={options.layerName}", layer.name())
    copy.setCrs(layer.crs())
    return copy


def _add(layer: QgsVectorLayer, fields: tuple[str, ...], project: QgsProject) -> None:
    """Style the layer as a plan, and put it on top of all others."""
    apply_style(layer, LayerStyle(Output("KEPT", layer.name(), "", "Point", fields, "plans"), "m"))
    if project.addMapLayer(layer, False) is None:
        raise CentdianError(tr("QGIS could not add the layer to the project."))
    project.layerTreeRoot().insertLayer(0, layer)
