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
from .coordinates import FAILED_GEOCODES, read_coordinates
from .fields.columns import Columns
from .layout.rows import points_of, shapes_at

_DEGREE = 111e3  # metres
_OUTLYING = 10  # times as far from the middle as three in four of the rows


@dataclass(frozen=True)
class RunLocations:
    """A place for each row, or NaN: `xy` in the CRS of `source`, and `lonlat` in WGS 84."""

    source: Source
    xy: Floats
    lonlat: Floats

    def take(self, rows: Mask) -> RunLocations:
        """The places of these rows, with a source that has only their features, as points."""
        xy = self.xy[rows]
        ids = self.source.ids[rows]
        shapes = shapes_at(xy)
        return RunLocations(
            replace(self.source, ids=ids, shapes=shapes, columns={}), xy, self.lonlat[rows]
        )


def read_locations(columns: Columns, asked: Any, feedback: Feedback) -> RunLocations:
    """The place of each row. `asked` is SOURCE_CRS, for coordinates that have no CRS."""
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
    xy[np.isin(xy, FAILED_GEOCODES).all(axis=1) | ~np.isfinite(xy).all(axis=1)] = np.nan
    if crs.is_geographic:
        xy = _as_degrees(xy, source, feedback)
    lonlat = xy.copy()
    rows = np.flatnonzero(~np.isnan(xy[:, 0]))
    if crs.is_geographic or crs.is_projected:
        lonlat[rows] = crs.convert(xy[rows], Crs(WGS84))
        if len(outliers := rows[_outliers(lonlat[rows])]):
            text = tr(
                "the place in {features} is far from all the others, as that of a failed geocode "
                "is. It counts as no place."
            )
            feedback.warn(source.say(text.format(features=source.features(outliers))))
            xy[outliers] = lonlat[outliers] = np.nan
    else:
        lonlat[:] = np.nan
    return RunLocations(source, xy, lonlat)


def _as_degrees(xy: Floats, source: Source, feedback: Feedback) -> Floats:
    """The places as longitude and latitude, swapped if most must be; NaN for those beyond range."""
    placed = (~np.isnan(xy[:, 0])).sum()
    fits = np.all(np.abs(xy) <= [360, 90], axis=1)
    fits_swapped = np.all(np.abs(xy) <= [90, 360], axis=1)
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


def _outliers(lonlat: Floats) -> Mask:
    """Marks the places that are not on the Earth, or are far from most of the others."""
    is_lost = ~np.all(np.isfinite(lonlat), axis=1)
    if is_lost.all():
        return is_lost
    middle = np.sort(lonlat[~is_lost], axis=0)[(~is_lost).sum() // 2]
    apart = (np.where(is_lost[:, None], middle, lonlat) - middle + 180) % 360 - 180
    metres = norm(apart * [np.cos(np.radians(middle[1])), 1]) * _DEGREE
    usual = np.sort(metres)[(len(metres) - 1) * 3 // 4]
    return is_lost | (metres > max(NEAR, _OUTLYING * usual))
