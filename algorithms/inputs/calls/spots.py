"""Where each row of a log is: from its geometry, from two columns, or from one that holds both."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...arrays import Floats, Mask, norm
from ...declared import logfields as d
from ...declared.kinds import WGS84
from ...geometry.crs import Crs
from ...messages import Feedback, tr
from ..framing import NEAR
from ..source import Source
from .coordinates import read_coordinates
from .fields.columns import Columns
from .layout.rows import points_of, shapes_at

_DEGREE = 111e3  # metres
_STRAY = 10  # times as far from the middle as three in four of the rows


@dataclass(frozen=True)
class Spots:
    """A place for each row, or NaN, in the CRS of `source`."""

    source: Source
    xy: Floats
    lonlat: Floats

    def take(self, rows: Mask) -> Spots:
        """Its source has only these features, at these places."""
        xy = self.xy[rows]
        ids = self.source.ids[rows]
        shapes = shapes_at(xy)
        return Spots(
            replace(self.source, ids=ids, shapes=shapes, columns={}), xy, self.lonlat[rows]
        )


def read_spots(columns: Columns, asked: Any, feedback: Feedback) -> Spots:
    """`asked` is SOURCE_CRS."""
    source = columns.source
    xy = points_of(columns.source)
    has_geometry = len(source.shapes) > 0 and d.X.name not in columns.taken
    if has_geometry and source.crs:
        crs = source.crs
        if asked is not None and not crs.same_as(Crs(asked)):
            feedback.warn(source.say(tr("it has a CRS of its own, so SOURCE_CRS is not used.")))
    else:
        source = replace(source, crs_definition=WGS84 if asked is None else asked, drawn=None)
        crs = Crs(source.crs_definition)
        xy = xy if has_geometry else read_coordinates(columns, crs.is_geographic, feedback)
    # Failed geocodes are written as 0 or -1.
    xy[np.isin(xy, (0, -1)).all(axis=1) | ~np.isfinite(xy).all(axis=1)] = np.nan
    if crs.is_geographic:
        xy = _as_degrees(xy, source, feedback)
    lonlat = xy.copy()
    rows = np.flatnonzero(~np.isnan(xy[:, 0]))
    if crs.is_geographic or crs.is_projected:
        lonlat[rows] = crs.convert(xy[rows], Crs(WGS84))
        if len(strays := rows[_strays(lonlat[rows])]):
            text = tr(
                "the place in {features} is far from all the others, as that of a failed geocode "
                "is. It counts as no place."
            )
            feedback.warn(source.say(text.format(features=source.features(strays))))
            xy[strays] = lonlat[strays] = np.nan
    else:
        lonlat[:] = np.nan
    return Spots(source, xy, lonlat)


def _as_degrees(xy: Floats, source: Source, feedback: Feedback) -> Floats:
    placed = (~np.isnan(xy[:, 0])).sum()
    fits, fits_swapped = (np.all(np.abs(each) <= [360, 90], axis=1) for each in (xy, xy[:, ::-1]))
    if fits.sum() >= placed / 2:
        return np.where(fits[:, None], xy, np.nan)
    if fits_swapped.sum() > placed / 2:
        text = tr("its latitudes would be over 90°, so longitude and latitude are swapped.")
        feedback.warn(source.say(text))
        return np.where(fits_swapped[:, None], xy[:, ::-1], np.nan)
    x, y = xy[np.argmax(~fits & ~np.isnan(xy[:, 0]))]
    text = tr(
        "places such as {x:.10g}, {y:.10g} are not degrees. Set SOURCE_CRS to the CRS that they "
        "are in."
    )
    raise source.error(text.format(x=x, y=y))


def _strays(lonlat: Floats) -> Mask:
    is_lost = ~np.all(np.isfinite(lonlat), axis=1)
    if is_lost.all():
        return is_lost
    middle = np.sort(lonlat[~is_lost], axis=0)[(~is_lost).sum() // 2]
    apart = (np.where(is_lost[:, None], middle, lonlat) - middle + 180) % 360 - 180
    metres = norm(apart * [np.cos(np.radians(middle[1])), 1]) * _DEGREE
    usual = np.sort(metres)[(len(metres) - 1) * 3 // 4]
    return is_lost | (metres > max(NEAR, _STRAY * usual))
