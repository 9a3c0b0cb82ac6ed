"""Which fields of a table may hold its coordinates. It needs no pyproj, so any thread may ask."""

from __future__ import annotations

from collections.abc import Iterable

from ..calls.fields.names import rank


def coordinate_fields(names: Iterable[str]) -> list[str]:
    """The fields whose names stand for x, for y, or for both."""
    meanings = "X", "Y", "PLACE"
    return [name for name in names if any(rank(name, each) is not None for each in meanings)]
