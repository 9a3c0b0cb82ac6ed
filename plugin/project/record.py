"""What the project keeps of a run for the explorer, and which layers are that run's."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple
from uuid import NAMESPACE_OID, uuid4, uuid5

from qgis.core import QgsMapLayer, QgsProject

from ...algorithms.messages import CentdianError, tr
from . import entries, origins
from .origins import Origin

VERSION = 2
FOLDER = "runs"
_OWNERS = "owners"
_PROPERTY = "centdian/run"
"""Where version 1 was kept, on each layer. QGIS takes that for a part of the layer's style."""
CARRIERS = "FRONT", "SITES", "PLANS"
"""The outputs that get the record. Any one of them is enough."""
_MEASURED_ON = "INPUT", "ROADS", "LINE"

listeners: list[Callable[[QgsMapLayer], None]] = []
"""Each is told of a layer that has just been loaded with a record."""


class Record(NamedTuple):
    """`layers` are the origins of the inputs that trips are measured on. `crs` is the curves'."""

    run: str
    tool: str
    values: dict[str, Any]
    layers: dict[str, Origin]
    crs: str | None
    curves: list[Any]

    @classmethod
    def new(
        cls, tool: str, values: dict[str, Any], layers: dict[str, Origin], curves: list[Any]
    ) -> Record:
        measured = {name: layers[name] for name in _MEASURED_ON if name in layers}
        return cls(uuid4().hex, tool, values, measured, layers["INPUT"]["crs"], curves)


def _key(run: str) -> str:
    return f"{FOLDER}/run-{run}"


def _write(project: QgsProject, run: str, record: Record) -> None:
    entries.put(project, _key(run), {"version": VERSION, **record._asdict()})


def owners(project: QgsProject) -> dict[str, str]:
    """The run of each layer that has one, by the layer's id."""
    return entries.read(project, _OWNERS)


def attach(layer: QgsMapLayer, record: Record, project: QgsProject) -> None:
    """Other layers of the same file now show this run's rows, so they become its too."""
    twins = [each for each, other in project.mapLayers().items() if _is_twin(layer, other)]
    _write(project, record.run, record)
    owned = dict.fromkeys([layer.id(), *twins], record.run)
    entries.put(project, _OWNERS, {**owners(project), **owned})
    for listener in listeners:
        listener(layer)


def adopt(layers: list[QgsMapLayer], project: QgsProject) -> None:
    """A duplicate of a run's saved layer is that run's too."""
    owned = owners(project)
    known = {layer: run for id_, run in owned.items() if (layer := project.mapLayer(id_))}
    twins = {new.id(): run for new in layers for old, run in known.items() if _is_twin(new, old)}
    if twins.keys() - owned.keys():
        entries.put(project, _OWNERS, {**twins, **owned})


def _is_twin(layer: QgsMapLayer, other: QgsMapLayer) -> bool:
    return layer.providerType() != "memory" and layer.source() == other.source()


def read(project: QgsProject, run: str) -> Record:
    stored = entries.read(project, _key(run))
    try:
        if stored["version"] <= VERSION:
            record = Record(*(stored[name] for name in Record._fields))
            return record if stored["version"] == VERSION else _upgraded(record, project)
    except (KeyError, TypeError, AttributeError):
        raise CentdianError(tr("What the project keeps of this run is damaged.")) from None
    raise CentdianError(tr("This result was made by a newer Centdian. Update the plugin."))


def _upgraded(record: Record, project: QgsProject) -> Record:
    """Version 1 knew the CRS of the buildings alone, and no source of a layer in the project."""
    layers = {name: origins.completed(each, project) for name, each in record.layers.items()}
    layers["INPUT"]["crs"] = record.crs
    return record._replace(layers=layers)


def migrate(project: QgsProject) -> None:
    """Take the records of version 1 off the layers of a project that has just been opened."""
    owned = owners(project)
    for id_, layer in project.mapLayers().items():
        text = str(layer.customProperty(_PROPERTY) or "")
        layer.removeCustomProperty(_PROPERTY)
        if text and id_ not in owned:
            run = owned[id_] = uuid5(NAMESPACE_OID, text).hex
            entries.put(project, _key(run), text)
            entries.put(project, _OWNERS, owned)
            try:
                _write(project, run, read(project, run))
            except CentdianError:
                continue  # it stays as it is, and the explorer says why it cannot be read


def tidy(project: QgsProject) -> None:
    """Before saving, drop the runs that have no layer left, and any that an old style brought."""
    layers = project.mapLayers()
    before = owners(project)
    for layer in layers.values():
        layer.removeCustomProperty(_PROPERTY)
    owned = {id_: run for id_, run in before.items() if id_ in layers}
    if owned != before:
        entries.put(project, _OWNERS, owned)
    for key in set(entries.under(project, FOLDER)) - set(map(_key, owned.values())):
        entries.remove(project, key)
