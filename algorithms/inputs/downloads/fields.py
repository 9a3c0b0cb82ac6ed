"""Which fields of a table may hold its coordinates. It needs no pyproj, so any thread may ask."""

from __future__ import annotations

from collections.abc import Iterable

from ..calls.fields.names import fits_any


def coordinate_fields(names: Iterable[str]) -> list[str]:
    """The fields whose names stand for x, for y, or for both."""
    return [name for name in names if fits_any(name, ("X", "Y", "PLACE"))]
