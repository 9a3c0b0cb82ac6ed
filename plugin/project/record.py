"""What the project keeps of a run for the explorer, and which layers are that run's."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple
from uuid import NAMESPACE_OID, uuid4, uuid5

from qgis.core import QgsMapLayer, QgsProject

from ...algorithms.declared.study import Study
from ...algorithms.messages import CentdianError, tr
from ...algorithms.results.curves import Curve
from ...algorithms.results.forecasts import StudyOptions
from . import entries, origins
from .origins import Origin

VERSION = 3
FOLDER = "runs"
_OWNERS = "owners"
_OLD_PROPERTY = "centdian/run"
"""Where version 1 was kept, on each layer. QGIS takes that for a part of the layer's style."""
_FRONT_CARRIERS = "FRONT", "SITES", "PLANS"
_STUDY_CARRIERS = "SITES", "FORECAST", "LATE", "AREAS", "BANDS"
_FRONT_INPUTS = "INPUT", "ROADS", "LINE"
STUDY_INPUTS = "INPUT", "ROADS", "STATIONS", "RUNS", "RULES", "DISTRICTS", "PLANNED"
"""The layers that what-if reads again."""

listeners: list[Callable[[QgsMapLayer], None]] = []
"""Each is told of a layer that has just been loaded with a record."""


class Record(NamedTuple):
    """A run with its plans: the `curves` of a front, or the options of a `study`, as lists.

    `layers` are the origins of the inputs that what-if needs. `crs` is that of the plans.
    """

    run: str
    tool: str
    values: dict[str, Any]
    layers: dict[str, Origin]
    crs: str | None
    curves: list[Any]
    study: Any = None

    @classmethod
    def new(
        cls,
        tool: str,
        values: dict[str, Any],
        layers: dict[str, Origin],
        curves: list[Curve],
        study: StudyOptions | None,
    ) -> Record:
        names = STUDY_INPUTS if study else _FRONT_INPUTS
        needed = {name: layers[name] for name in names if name in layers}
        return cls(uuid4().hex, tool, values, needed, layers["INPUT"]["crs"], curves, study)


def carriers(tool: str) -> tuple[str, ...]:
    """The outputs that get the record of this tool's run. Any one of them is enough."""
    return _STUDY_CARRIERS if tool == Study.ID else _FRONT_CARRIERS


def _key(run: str) -> str:
    return f"{FOLDER}/run-{run}"


def _write(project: QgsProject, run: str, record: Record) -> None:
    entries.put(project, _key(run), {"version": VERSION, **record._asdict()})


def owners(project: QgsProject) -> dict[str, str]:
    """The run of each layer that has one, by the layer's id."""
    return entries.read(project, _OWNERS)


def attach(layer: QgsMapLayer, record: Record, project: QgsProject) -> None:
    """Store the record as this layer's, and as that of other layers of its file, which now show
    this run's rows.
    """
    duplicates = [
        each for each, other in project.mapLayers().items() if _has_same_source(layer, other)
    ]
    _write(project, record.run, record)
    owned = dict.fromkeys([layer.id(), *duplicates], record.run)
    entries.put(project, _OWNERS, {**owners(project), **owned})
    for listener in listeners:
        listener(layer)


def adopt(layers: list[QgsMapLayer], project: QgsProject) -> None:
    """Give each of these layers that duplicates a run's saved layer to that run."""
    owned = owners(project)
    known = {layer: run for id_, run in owned.items() if (layer := project.mapLayer(id_))}
    duplicates = {
        new.id(): run for new in layers for old, run in known.items() if _has_same_source(new, old)
    }
    if duplicates.keys() - owned.keys():
        entries.put(project, _OWNERS, {**duplicates, **owned})


def _has_same_source(layer: QgsMapLayer, other: QgsMapLayer) -> bool:
    return layer.providerType() != "memory" and layer.source() == other.source()


def read(project: QgsProject, run: str) -> Record:
    """The record of this run, whichever version wrote it. Before version 3 it had no `study`."""
    stored = {"study": None, **entries.read(project, _key(run))}
    try:
        if stored["version"] <= VERSION:
            record = Record(*(stored[name] for name in Record._fields))
            return _from_version_1(record, project) if stored["version"] == 1 else record
    except (KeyError, TypeError, AttributeError):
        raise CentdianError(tr("What the project keeps of this run is damaged.")) from None
    raise CentdianError(tr("This result was made by a newer Centdian. Update the plugin."))


def _from_version_1(record: Record, project: QgsProject) -> Record:
    """The record with what version 1 lacked: each input's CRS, and a loaded layer's source."""
    layers = {name: origins.completed(each, project) for name, each in record.layers.items()}
    layers["INPUT"]["crs"] = record.crs
    return record._replace(layers=layers)


def migrate(project: QgsProject) -> None:
    """Take the records of version 1 off the layers of a project that has just been opened."""
    owned = owners(project)
    for id_, layer in project.mapLayers().items():
        text = str(layer.customProperty(_OLD_PROPERTY) or "")
        layer.removeCustomProperty(_OLD_PROPERTY)
        if text and id_ not in owned:
            run = uuid5(NAMESPACE_OID, text).hex
            owned[id_] = run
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
        layer.removeCustomProperty(_OLD_PROPERTY)
    owned = {id_: run for id_, run in before.items() if id_ in layers}
    if owned != before:
        entries.put(project, _OWNERS, owned)
    for key in set(entries.under(project, FOLDER)) - set(map(_key, owned.values())):
        entries.remove(project, key)
