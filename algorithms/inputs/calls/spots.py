"""Where each row of a log is: from its geometry, from two columns, or from one that holds both."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...arrays import Column, Floats, Mask, norm
from ...declared import readcalls as d
from ...declared.kinds import WGS84
from ...geometry.crs import Crs
from ...geometry.shapes import Shapes
from ...messages import Feedback, tr
from ..framing import NEAR
from ..numbers import readings
from ..source import Source
from .cells import Cells
from .fields.columns import Columns
from .fields.names import squashed

_NUMBER = r"([-+]?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?)"
_WITH_COMMA = r"([-+]?\d+,\d+)"
_X_FIRST = re.compile(rf"(?i)(?:point\s*z?m?\s*\(+|coordinates\W+?)\s*{_NUMBER}[\s,]+{_NUMBER}")
_PAIRS = [
    re.compile(rf"(?:^|[(\[])\s*{number}°?{between}{number}°?\s*(?:[)\]]|$)")
    for number, between in [(_WITH_COMMA, r"[\s,;]+"), (_NUMBER, r"[\s,;]+")]
]
_AROUND = "NESWnesw°' "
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
        xy, ids = self.xy[rows], self.source.ids[rows]
        placed = np.flatnonzero(~np.isnan(xy[:, 0]))
        shapes = replace(Shapes.of_points(xy[placed]), owner=placed)
        return Spots(
            replace(self.source, ids=ids, shapes=shapes, columns={}), xy, self.lonlat[rows]
        )


def read_spots(columns: Columns, asked: Any, feedback: Feedback) -> Spots:
    """`asked` is SOURCE_CRS."""
    source, xy = columns.source, np.full((len(columns.source.ids), 2), np.nan)
    has_geometry = len(source.shapes) > 0 and d.X.name not in columns.taken
    if has_geometry:
        points, rows = source.points(Feedback())
        xy[rows[::-1]] = points[::-1]
    if has_geometry and source.crs:
        crs = source.crs
        if asked is not None and not crs.same_as(Crs(asked)):
            feedback.warn(source.say(tr("it has a CRS of its own, so SOURCE_CRS is not used.")))
    else:
        source = replace(source, crs_definition=WGS84 if asked is None else asked, drawn=None)
        crs = Crs(source.crs_definition)
        xy = xy if has_geometry else _from_columns(columns, crs.is_geographic, feedback)
    # Failed geocodes are written as 0 or -1.
    xy[np.isin(xy, (0, -1)).all(axis=1) | ~np.isfinite(xy).all(axis=1)] = np.nan
    if crs.is_geographic:
        xy = _as_degrees(xy, source, feedback)
    lonlat, rows = xy.copy(), np.flatnonzero(~np.isnan(xy[:, 0]))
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


def _from_columns(columns: Columns, in_degrees: bool, feedback: Feedback) -> Floats:
    def has_numbers(name: str) -> bool:
        numbers = np.abs(_numbers(columns.sample(name), in_degrees))
        return bool((numbers > 0).any())

    def has_pairs(name: str) -> bool:
        pairs = _pairs(columns.sample(name), True)
        return bool(np.isfinite(pairs).sum() > pairs.size / 10)

    def best(meaning: str) -> list[str]:
        """With a projected CRS, eastings and northings come before degrees."""
        others = [] if in_degrees else columns.candidates(meaning, is_projected)
        return others or columns.candidates(meaning, has_numbers)

    def is_projected(name: str) -> bool:
        return bool((np.abs(_numbers(columns.sample(name), False)) > 360).any())

    taken = columns.taken
    if d.X.name not in taken:
        xs, ys = best("X"), d.Y.name in taken or best("Y")
        pairs = columns.candidates("PLACE", has_pairs)
        if pairs and in_degrees and xs and is_projected(xs[0]):
            xs = []
        columns.take(d.X, xs if xs and ys else pairs[:1])
    if d.X.name not in taken:
        text = tr(
            "no field was recognised as coordinates, so the runs have no place and there is no "
            "map. If it has coordinates, choose X and Y. Addresses must be geocoded first."
        )
        feedback.warn(columns.source.say(text))
        return np.full((len(columns.source.ids), 2), np.nan)
    name, cells = taken[d.X.name], columns.source.columns
    if has_pairs(name) and not has_numbers(name):
        taken.pop(d.Y.name, None)
        return _pairs(cells[name], in_degrees and not re.search("(ng|lon|long)lat", squashed(name)))
    if d.Y.name not in taken:
        columns.take(d.Y, best("Y"))
    if d.Y.name not in taken or not has_numbers(name) or not has_numbers(taken[d.Y.name]):
        text = tr(
            "X and Y must be two fields of numbers, or X alone must hold both, as POINT (x y) or "
            "as (latitude, longitude)."
        )
        raise columns.refusal(text)
    return np.column_stack([_numbers(cells[taken[each.name]], in_degrees) for each in (d.X, d.Y)])


def _numbers(column: Column, in_degrees: bool) -> Floats:
    def number(text: str) -> float:
        try:
            return float(text)
        except ValueError:
            digits, side = text.strip(_AROUND), text.upper()
        # 37,745 has a decimal comma as degrees, and a thousands separator as metres.
        found = sorted(readings(digits).values(), key=abs) or [np.nan]
        return found[0 if in_degrees else -1] * (-1 if "S" in side or "W" in side else 1)

    return Cells.of(column).each(number, float)


def _pairs(column: Column, is_y_first: bool) -> Floats:
    def pair(text: str) -> complex:
        found = x_first = _X_FIRST.search(text)
        found = found or _PAIRS[0].search(text) or _PAIRS[1].search(text)
        if not found:
            return complex(np.nan, np.nan)
        a, b = (float(each.replace(",", ".")) for each in found.groups())
        return complex(b, a) if is_y_first and not x_first else complex(a, b)

    return Cells.of(column).each(pair, complex).view(float).reshape(-1, 2)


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
