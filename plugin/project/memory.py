"""The inputs of the project's last runs, which the next dialog opens with.

A layer is remembered by its role, such as the town's roads, whatever a tool calls it. Its fields,
and the values that say how to read them, are remembered with it.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from typing import Any

from qgis.core import QgsProcessingFeatureSourceDefinition, QgsProject, QgsVectorLayer

from ...algorithms.declared.kinds import Field, Layer, Log, Parameter
from ...algorithms.declared.schema import Output
from ...algorithms.declared.tool import CHECK, Tool
from ...algorithms.units import Cost
from . import entries, origins
from .origins import Origin

KEY = "last"
_VERSION = 1
_ROLES = {
    "INPUT": ("BUILDINGS",),
    "EXISTING": ("STATIONS",),
    "readcalls:INPUT": ("LOG",),
    "calibrate:INPUT": ("RUNS",),
    "workload:INPUT": ("RUNS", "BUILDINGS"),
    "prepareroads:INPUT": ("UNPREPARED", "ROADS"),
    "gridbearing:INPUT": ("GRID", "ROADS", "BUILDINGS"),
}
"""The roles that may fill a parameter, the best first. Any other parameter's role is its name."""
_OUTPUT_ROLES = {
    "readcalls:RUNS": "RUNS",
    "prepareroads:OUTPUT": "ROADS",
    "calibrate:OUTPUT": "ROADS",
}
_HOMONYMS = "coverage:DISTRICT", "gridbearing:WEIGHT"
"""These mean something else than their namesakes in other tools."""
_MEASURING = "METRIC", "COST"
_TERMS = "STANDARD", "STANDARD_FIELD", "TURNOUT", "TURNOUT_FIELD"
"""The standard and the turnout, which hold only together, and only in their own unit."""

listeners: list[Callable[[type[Tool], dict[str, Any], dict[str, Origin]], None]] = []
"""Each is told, on any thread, of a finished run's tool, values and layers."""


@dataclass
class Memory:
    """What the project remembers of its last runs. The fields' names are those that are stored.

    `layers` are origins by role, each with its `values` and whether it was `left_out` last time.
    `measuring` is what was asked for with roads, `cost` the unit of the `terms`, and `made` the ids
    of the results that our tools have given.
    """

    layers: dict[str, Origin] = field(default_factory=dict)
    measuring: dict[str, int] = field(default_factory=dict)
    terms: dict[str, Any] = field(default_factory=dict)
    cost: int = Cost.METRES
    made: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, project: QgsProject) -> Memory:
        """The project's memory. One that cannot be read is empty, so the dialogs guess afresh."""
        stored = entries.read(project, KEY)
        try:
            return cls(**stored) if stored.pop("version", None) == _VERSION else cls()
        except TypeError:
            return cls()

    def save(self, project: QgsProject) -> None:
        self.made = [each for each in self.made if project.mapLayer(each)]
        entries.put(project, KEY, {"version": _VERSION, **asdict(self)})

    def note_run(self, tool: type[Tool], values: dict[str, Any], layers: dict[str, Origin]) -> None:
        """Remember a run's layers in their roles, and how it measured and judged."""
        if "BASELINE" in layers:  # the stations are a plan, and these are today's
            layers = {**layers, "STATIONS": layers["BASELINE"]}
        for name in (each.name for each in _layers_of(tool) if each.name != "BASELINE"):
            for role in _taken_roles(tool, name, layers.get(name)):
                if name in layers:
                    own = {key: values.get(each) for each, key in _values_of(tool, name).items()}
                    self._take(role, layers[name], own)
                elif role in self.layers:
                    self.layers[role]["left_out"] = True
        if _has(tool, "COST"):
            self.measuring = {n: values[n] for n in _MEASURING if n in values and "ROADS" in layers}
        if _judges(tool):
            usual = {each.name: each.default for each in tool.INPUTS}
            self.terms = {n: values[n] for n in _TERMS if n in values and values[n] != usual[n]}
            self.cost = cost_of(tool, values.get("COST"))

    def _take(self, role: str, origin: Origin, values: dict[str, Any]) -> None:
        """Put a layer in a role. If it had that role already, its earlier values are kept too."""
        before = self.layers.get(role, {})
        known = before["values"] if _source_or_id(before) == _source_or_id(origin) else {}
        self.layers[role] = {**origin, "values": {**known, **values}, "left_out": False}

    def note_declined(self, role: str, layer: QgsVectorLayer) -> None:
        """Note that a run went without the layer that would be guessed for this role."""
        self.layers[role] = {**origins.of(layer), "values": {}, "left_out": True}

    def was_left_out(self, role: str, project: QgsProject) -> bool:
        """Whether the last run went without this role's layer, which is still there."""
        origin = self.layers.get(role)
        return bool(origin and origin["left_out"]) and origins.find(origin, project) is not None

    def note_output(self, tool: type[Tool], output: Output, layer: QgsVectorLayer) -> None:
        """Remember a result that has been loaded, and its role if other tools take it."""
        if not output.serves_as:  # one that is still empty may be guessed once it is drawn in
            self.made.append(layer.id())
        role = output.serves_as or _OUTPUT_ROLES.get(f"{tool.ID}:{output.name}")
        if role and layer.featureCount():
            self.propose(role, layer)

    def propose(self, role: str, layer: QgsVectorLayer) -> None:
        """Have the next dialogs open with this layer of our own making in that role."""
        values = {"NAME": "name"} if role == "STATIONS" else {}
        self.layers[role] = {**origins.of(layer), "values": values, "left_out": False}
        if role == "ROADS":
            self.measuring = {}

    def offer(self, tool: type[Tool], project: QgsProject) -> dict[str, Any]:
        """Values for the tool's layers that are known and still there, and for their fields."""
        offered: dict[str, Any] = {}
        for each in _layers_of(tool):
            for origin in filter(None, map(self.layers.get, roles_of(tool, each.name))):
                stays_out = origin["left_out"] and each.optional
                layer = None if stays_out else origins.find(origin, project)
                if layer is not None:
                    keys = _values_of(tool, each.name)
                    known = {name: origin["values"].get(key) for name, key in keys.items()}
                    offered[each.name] = _as_value(layer, origin)
                    offered.update({n: value for n, value in known.items() if value is not None})
                    break
        if offered.get("INPUT", "") == offered.get("STATIONS"):
            del offered["INPUT"]
        return offered

    def terms_for(self, tool: type[Tool], cost: int) -> dict[str, Any]:
        """The last standard and turnout, if the tool takes them all and measures in their unit."""
        fits = _judges(tool) and cost == self.cost and all(_has(tool, n) for n in self.terms)
        return self.terms if fits else {}

    def known(self, project: QgsProject) -> set[str]:
        """The ids of the layers that play a role already, or are results."""
        found = (origins.find(each, project) for each in self.layers.values() if each["loaded"])
        return {*self.made, *(each.id() for each in found if each is not None)}


def cost_of(tool: type[Tool], chosen: int | None) -> int:
    """The unit that the tool measures in. One that takes roads and has no choice uses seconds."""
    if _has(tool, "COST"):
        return chosen or Cost.METRES
    return Cost.SECONDS if _has(tool, "ROADS") else Cost.METRES


def _has(tool: type[Tool], name: str) -> bool:
    return any(each.name == name for each in tool.INPUTS)


def _layers_of(tool: type[Tool]) -> list[Layer]:
    return [each for each in tool.INPUTS if isinstance(each, Layer)]


def _only_reads(tool: type[Tool]) -> bool:
    """Whether all that the tool asks is how to read its one layer."""
    layers = [each for each in _layers_of(tool) if not isinstance(each, Log) or not each.optional]
    return tool.GROUP == CHECK and layers == [tool.INPUTS[0]]


def _judges(tool: type[Tool]) -> bool:
    """Whether the tool holds trips to a standard."""
    return _has(tool, "STANDARD") and not _only_reads(tool)


def roles_of(tool: type[Tool], name: str) -> tuple[str, ...]:
    """The roles that may fill a layer parameter, the best first."""
    return _ROLES.get(f"{tool.ID}:{name}") or _ROLES.get(name, (name,))


def _taken_roles(tool: type[Tool], name: str, origin: Origin | None) -> tuple[str, ...]:
    """The roles that a layer has shown itself to play, by being this parameter."""
    roles = roles_of(tool, name)
    if "RUNS" in roles and origin and not origin["are_runs"]:
        return roles[1:]
    return roles if "UNPREPARED" in roles else roles[:1]


def _values_of(tool: type[Tool], layer: str) -> dict[str, str]:
    """The parameters that go with this layer, and the keys that they are remembered under."""

    def belongs(each: Parameter) -> bool:
        if _only_reads(tool):
            return not isinstance(each, Layer)
        if isinstance(each, Field):
            return each.of == layer and each.name not in _TERMS
        return (each.name, layer) == ("SPEED_UNIT", "ROADS")

    names = (each.name for each in tool.INPUTS if belongs(each))
    return {name: key if (key := f"{tool.ID}:{name}") in _HOMONYMS else name for name in names}


def _source_or_id(origin: Origin) -> str | None:
    return origin.get("source") or origin.get("id")


def _as_value(layer: QgsVectorLayer, origin: Origin) -> Any:
    """The layer as a parameter's value: its selection if the last run had one, or else all."""
    if not layer.project():
        return layer.source()
    was_selection = (origin.get("part") or [None])[0] is not None
    if was_selection and layer.selectedFeatureCount():
        return QgsProcessingFeatureSourceDefinition(layer.id(), True)
    return layer.id()
