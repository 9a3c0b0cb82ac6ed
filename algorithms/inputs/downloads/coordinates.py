"""A table with longitude and latitude as points, by the rules for the places of a dispatch log."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ...arrays import Column, Floats
from ...declared.kinds import WGS84
from ...geometry import wkb
from ...messages import CentdianError, Feedback, tr
from ..calls.cells import quoted, text_of
from ..calls.fields.columns import Columns
from ..calls.files.sheet import packed
from ..calls.locations import read_locations
from ..source import Source


def read_coordinates(
    name: str, ids: Column, fields: Mapping[str, Column], feedback: Feedback
) -> Floats:
    """Each row's longitude and latitude, or NaN. `fields` are those that may hold them."""
    cells = {field: packed([*map(text_of, values.tolist())]) for field, values in fields.items()}
    table = Source(name, WGS84, ids, wkb.read([]), cells, names=tuple(fields))
    columns = Columns(table)
    collected = Feedback()
    try:
        xy = read_locations(columns, None, collected).xy
    except CentdianError:  # its advice is about parameters that only a log has
        xy = np.full((len(ids), 2), np.nan)
    if np.isnan(xy).all():
        text = tr(
            "it has no geometry, and no one pair of fields with longitude and latitude in degrees. "
            "If it has other coordinates, run “Create points layer from table” on it first, with "
            "their CRS."
        )
        raise table.error(text)
    used = quoted(columns.taken.values())
    text = tr("its places are read from {fields}, as longitude and latitude in WGS 84.")
    feedback.info(table.say(text.format(fields=used)))
    for warning in collected.warnings:
        feedback.warn(warning)
    return xy
