"""The layers and fields that a dialog proposes where no earlier run has named any."""

from __future__ import annotations

import re
from fnmatch import fnmatch
from typing import Any

from qgis.core import QgsProcessingFeatureSourceDefinition, QgsProject, QgsVectorLayer

from ...algorithms.declared import roadfields
from ...algorithms.declared.kinds import LINES, POINTS, TABLE, Field, File, Layer
from ...algorithms.declared.tool import Tool
from .memory import Memory, roles_of
from .roles import PLACES, LayerTraits

_RANKED_ROLES = "BUILDINGS", "ROADS", "UNPREPARED", "RUNS", "STATIONS", "LOG"
"""For these the likeliest layer is proposed. For any other role there must be only one."""
_MOST_UNNAMED = 150  # points that pass for stations where nothing else says what they are
_USUAL_ONEWAYS = {
    *("", "yes", "no", "true", "false", "1", "0", "-1", "ft", "tf", "f", "t", "b", "both"),
    *("reversible", "alternating"),
}


def guess_layers(
    tool: type[Tool], project: QgsProject, memory: Memory, remembered: dict[str, Any]
) -> dict[str, QgsVectorLayer]:
    """A layer for each parameter that is not `remembered`, if one fits. None is used twice."""
    taken = {_id_of(value) for value in remembered.values()}
    free = [each for each in _traits_of_layers(project, memory) if each.layer.id() not in taken]
    known = memory.known(project)
    guessed = {}
    for parameter in tool.INPUTS:
        if not isinstance(parameter, Layer) or parameter.name in remembered:
            continue
        roles = roles_of(tool, parameter.name)
        if parameter.optional and memory.was_left_out(roles[0], project):
            continue
        found = next(filter(None, (_by_role(role, free) for role in roles)), None)
        # Today's stations are optional in a study, but nearly every town has some.
        if found is None and (not parameter.optional or parameter.name == "STATIONS"):
            unnamed = [each for each in free if not each.role and each.layer.id() not in known]
            found = _by_size(roles[-1], unnamed)
        if found:
            guessed[parameter.name] = found.layer
            free.remove(found)
    return guessed


def _id_of(value: Any) -> str:
    """The id of the layer that a parameter's value stands for."""
    is_part = isinstance(value, QgsProcessingFeatureSourceDefinition)
    return str(value.source.staticValue() if is_part else value)


def _traits_of_layers(project: QgsProject, memory: Memory) -> list[LayerTraits]:
    """The layers that may be inputs, from the top of the layer tree.

    A raw OpenStreetMap file is left out, as it is too slow to look into.
    """
    layers = dict.fromkeys(node.layer() for node in project.layerTreeRoot().findLayers())
    found = [
        LayerTraits(each, project)
        for each in layers
        if isinstance(each, QgsVectorLayer) and each.isValid() and each.storageType() != "OSM"
    ]
    return [
        each
        for each in found
        if each.count and (each.is_ours or each.layer.id() not in memory.made)
    ]


def _by_role(role: str, layers: list[LayerTraits]) -> LayerTraits | None:
    """The likeliest of the layers that plainly have this role: our own output, or the largest."""
    if role == "UNPREPARED":
        fitting = [each for each in layers if each.role == "ROADS" and not each.is_ours]
    else:
        fitting = [each for each in layers if each.role == role]
    if not fitting or (len(fitting) > 1 and role not in _RANKED_ROLES):
        return None
    if ours := [each for each in fitting if each.is_ours]:
        return ours[0]
    is_stations = role == "STATIONS"
    return max(fitting, key=lambda each: (is_stations and each.says_fire, each.count))


def _by_size(role: str, layers: list[LayerTraits]) -> LayerTraits | None:
    """The layer whose shape and size fit the role, among those whose names say nothing."""
    if role == "BUILDINGS":
        fitting = [each for each in layers if each.shape in PLACES and each.count > _MOST_UNNAMED]
        return max(fitting, key=lambda each: each.count, default=None)
    lines = [each for each in layers if each.shape == LINES]
    if role == "ROADS":
        return max(lines, key=lambda each: each.count, default=None)
    few = [each for each in layers if each.shape == POINTS and each.count <= _MOST_UNNAMED]
    tables = [each for each in layers if each.shape == TABLE]
    fitting = {"STATIONS": few, "CANDIDATES": few, "LINE": lines, "LOG": tables}.get(role, [])
    return fitting[0] if len(fitting) == 1 else None


def guess_files(tool: type[Tool], project: QgsProject) -> dict[str, str]:
    """For each file that the tool asks for, one of that kind whose layers are in the project."""
    paths = [each.source().split("|")[0] for each in project.mapLayers().values()]
    return {
        each.name: path
        for each in tool.INPUTS
        if isinstance(each, File)
        for path in paths
        if any(fnmatch(path, pattern) for pattern in each.patterns.split())
    }


def guess_fields(tool: type[Tool], layers: dict[str, QgsVectorLayer]) -> dict[str, str]:
    """The fields of the guessed layers that name their features, or hold one-way codes."""
    guessed = {}
    for each in tool.INPUTS:
        if isinstance(each, Field) and each.of in layers:
            layer = LayerTraits(layers[each.of], layers[each.of].project())
            if each.name == "ONEWAY":
                guessed[each.name] = _oneway_field(layer)
            elif each.name.split("_")[-1] == "NAME":
                guessed[each.name] = _name_field(layer)
    return {name: field for name, field in guessed.items() if field}


def _oneway_field(roads: LayerTraits) -> str:
    """A field with a usual one-way name that holds only the usual codes, or empty text."""
    for name in [] if roads.is_ours else roads.layer.fields().names():
        if name.lower() in roadfields.ONEWAYS:
            values = roads.values(name, len(_USUAL_ONEWAYS) + 1)
            codes = {each.removesuffix(".0") for each in values}
            if len(codes) > 1 and codes <= _USUAL_ONEWAYS:
                return name
    return ""


def _name_field(places: LayerTraits) -> str:
    """A field called name, or the one that is called nearly so, or the one text field there is."""
    fields = places.layer.fields()
    texts = [each.name() for each in fields.toList() if not each.isNumeric()]
    for pattern in ("name", ".*name.*|label|title", ".*"):
        found = [name for name in texts if re.fullmatch(pattern, name.lower())]
        found = [name for name in found if _tells_apart(places, name)]
        if len(found) == 1:
            return found[0]
    return ""


def _tells_apart(places: LayerTraits, field: str) -> bool:
    """Whether the field could name the features: it is no id, and is not the same in all."""
    values = places.values(field, 3) - {""}
    is_labelled = "name" in field.lower()
    return not field.lower().endswith("id") and len(values) > (0 if is_labelled else 1)
