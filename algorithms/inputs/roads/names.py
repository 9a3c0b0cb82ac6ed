"""Street names: reading them from the roads' fields, and describing a place by them."""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from ...arrays import Column, Floats, Mask, norm
from ...declared import roadfields
from ...geometry.nearest import join
from ...geometry.welding import Lines
from ...messages import tr
from ..source import Source
from .printed import unescaped

_FIRST_NAME = re.compile(
    r"""(?:^\[|['"]primary['"]\s*:)\s*(?P<quote>['"])(?P<name>(?:\\.|[^\\])*?)(?P=quote)"""
)
_PACKED = re.compile(r'(?:^|[,{])\s*"name"\s*(?:=>|:)\s*"((?:[^"\\]|\\.)*)"')
_NO_NAME = {"nan", "none", "null", "<null>", "unnamed", "unknown", "no name"}
_ON = 60.0  # metres within which a place is on a street, as at the end of its drive
_NEAR = 500.0  # metres beyond which a street says nothing of where a place is


def read_names(source: Source) -> Column:
    """Each feature's street, or "". A later field fills in where the earlier ones are empty."""
    names = np.full(len(source.ids), "", dtype=object)
    for field in roadfields.WHOLE_NAMES:
        names = np.where(names == "", _texts(source, field), names)
    for before, core, after in roadfields.NAME_PARTS:
        if source.column(core) is not None:
            parts = zip(*(_texts(source, each) for each in (*before, core, *after)))
            whole = [" ".join(filter(None, row)) if row[len(before)] else "" for row in parts]
            names = np.where(names == "", np.array(whole, dtype=object), names)
    for field in roadfields.OTHER_NAMES:
        names = np.where(names == "", _texts(source, field), names)
    if (packed := source.column("other_tags")) is not None:
        for row in np.flatnonzero(names == ""):
            if isinstance(packed[row], dict):
                names[row] = _name(packed[row].get("name"))
            elif found := _PACKED.search(str(packed[row])):
                names[row] = unescaped(found[1])
    return names


def _texts(source: Source, field: str) -> Column:
    """The name in one field for each feature, or "" throughout if there is no such text field."""
    column = source.column(field)
    if column is None or column.dtype != object:
        return np.full(len(source.ids), "", dtype=object)
    return np.array([_name(value) for value in column.tolist()], dtype=object)


def _name(value: Any) -> str:
    """The street name in a field's value, or "".

    Overture's names are a record, and osmnx gives a list for a line of several streets. Either may
    have been stored as text.

    >>> _name({"primary": "Elm St"}), _name("['Oak St', 'Elm St']"), _name(None)
    ('Elm St', 'Oak St', '')
    """
    if isinstance(value, dict):
        return _name(value.get("primary"))
    if isinstance(value, (list, tuple, np.ndarray)):
        return _name(value[0]) if len(value) else ""
    if not isinstance(value, str) or value.lower() in _NO_NAME:
        return ""
    if value.startswith(("[", "{")):
        found = _FIRST_NAME.search(value)
        return unescaped(found["name"]) if found else ""
    return " ".join(value.split())


def addresses(lines: Lines, streets: Column, frontage: Mask, points: Floats) -> list[str]:
    """A description of each point, such as “Elm St near Oak St” or “off Elm St”.

    It is "" where no named street is near. `streets` has each feature's name, and `frontage` says
    whether places may join it.
    """
    edges = np.flatnonzero((frontage & (streets != ""))[lines.row])
    if not len(edges) or not len(points):
        return [""] * len(points)
    ends = lines.ends[edges]
    names = streets[lines.row[edges]]
    numbers: dict[str, int] = {}
    street = np.array([numbers.setdefault(name.casefold(), len(numbers)) for name in names])
    # List each street once at each of its nodes. A node that is listed twice is a corner.
    first = np.unique(ends * len(numbers) + street[:, None], return_index=True)[1]
    listed_nodes = ends.ravel()[first]
    first = first[np.bincount(listed_nodes)[listed_nodes] > 1]
    node = ends.ravel()[first]
    edge = first // 2

    def address(point: Floats, own: int, leg: float) -> str:
        if leg > _NEAR:
            return ""
        if leg > _ON:
            return tr("off {street}", street=names[own])
        is_own = street[edge] == street[own]
        others = np.flatnonzero(np.isin(node, node[is_own]) & ~is_own)
        away = norm(lines.nodes[node[others]] - point)
        if not (away <= _NEAR).any():
            return names[own]
        other = names[edge[others[away.argmin()]]]
        return tr("{street} near {other}", street=names[own], other=other)

    found = join(points, lines.nodes[ends[:, 0]], lines.nodes[ends[:, 1]])
    return list(map(address, points, found.segment, found.leg))


def streets_at(lines: Lines, streets: Column, frontage: Mask, points: Floats) -> list[str]:
    """The names of the streets that the points are on, each once and in the points' order."""
    edges = np.flatnonzero((frontage & (streets != ""))[lines.row])
    if not len(edges) or not len(points):
        return []
    ends = lines.nodes[lines.ends[edges]]
    found = join(points, ends[:, 0], ends[:, 1])
    return list(dict.fromkeys(streets[lines.row[edges[found.segment[found.leg <= _ON]]]]))
