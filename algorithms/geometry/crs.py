"""A layer's coordinate system, with what the frame needs to know of it."""

from __future__ import annotations

import math
from functools import cached_property
from typing import Any

import numpy as np
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from ..messages import CentdianError, tr
from ..solvers.arrays import Array

_FAR = 10  # degrees beyond a CRS's area of use


def transform(transformer: Transformer, xy: Array, direction: str = "FORWARD") -> Array:
    """Move points. Those that PROJ cannot move come back infinite."""
    # Some versions of pyproj take an array of one element for a number, and numpy objects.
    x, y = xy.T.tolist() if len(xy) < 2 else xy.T
    return np.array(transformer.transform(x, y, direction=direction)).T


class Crs:
    """Coordinates are always x then y, east then north, whatever order the definition gives."""

    def __init__(self, definition: Any) -> None:
        try:
            self.proj = CRS.from_user_input(definition)
        except ProjError as error:
            raise CentdianError(tr("The CRS cannot be read: {why}", why=error)) from None
        self.name: str = self.proj.name
        self.is_geographic: bool = self.proj.is_geographic
        self.is_projected: bool = self.proj.is_projected
        # Metres per unit, or radians per unit.
        self.unit: float = self.proj.axis_info[0].unit_conversion_factor
        self._transformers: dict[str, Transformer] = {}

    def same_as(self, other: Crs) -> bool:
        return self.proj.equals(other.proj, ignore_axis_order=True)

    def to(self, other: CRS) -> Transformer:
        if other.srs not in self._transformers:
            try:
                found = Transformer.from_crs(self.proj, other, always_xy=True)
            except ProjError:
                text = tr(
                    "There is no way to convert from {one} to {other}. "
                    "Give all layers a CRS that is tied to the Earth.",
                    one=self.name,
                    other=other.name,
                )
                raise CentdianError(text) from None
            self._transformers[other.srs] = found
        return self._transformers[other.srs]

    @cached_property
    def geod(self) -> Any:
        return self.proj.get_geod()

    @cached_property
    def _geodetic(self) -> tuple[CRS, float]:
        """The CRS of angles on the same datum, and degrees per unit of it."""
        geodetic = self.proj.geodetic_crs
        return geodetic, round(math.degrees(geodetic.axis_info[0].unit_conversion_factor), 12)

    def to_degrees(self, xy: Array) -> Array:
        geodetic, degrees = self._geodetic
        return (xy if self.is_geographic else transform(self.to(geodetic), xy)) * degrees

    def from_degrees(self, lonlat: Array) -> Array:
        geodetic, degrees = self._geodetic
        angles = lonlat / degrees
        return angles if self.is_geographic else transform(self.to(geodetic), angles, "INVERSE")

    @cached_property
    def period(self) -> float | None:
        """The x after which the map repeats, if it does: in degrees and in Mercator, for two."""
        if self.is_geographic:
            return 360 / self._geodetic[1]
        if not self.is_projected:
            return None
        x = self.from_degrees(np.array([[0.0, 0], [1, 0], [1, 50], [2, 50]]))[:, 0]
        if np.isfinite(x).all() and math.isclose(x[1], x[2]) and x[0] != x[1]:
            return 360 * abs(x[3] - x[2])
        return None

    @cached_property
    def _area(self) -> tuple[float, float, float, float]:
        area = self.proj.area_of_use
        return area.bounds if area else (-180, -90, 180, 90)

    def is_far(self, lonlat: Array) -> Array:
        """Whether each place is far outside the area that the CRS is made for."""
        west, south, east, north = self._area
        lon, lat = np.where(np.isfinite(lonlat), lonlat, 1e3).T
        width = east - west + 360 * (east < west)
        beside = np.abs((lon - west - width / 2 + 180) % 360 - 180) - width / 2
        aside = beside * np.cos(np.radians(lat)) > _FAR
        return aside | (lat < south - _FAR) | (lat > north + _FAR)

    def scale_error(self, xy: Array) -> float:
        """By how much a length on this map is off the ellipsoid's, at worst, at these places."""
        step = 10.0
        here, east, north, both = (
            self.to_degrees(xy + np.array(offset) * step / self.unit).T
            for offset in [(0, 0), (1, 0), (0, 1), (1, 1)]
        )
        e, g, d = (np.array(self.geod.inv(*here, *to)[2]) ** 2 for to in (east, north, both))
        # The squared scales are the eigenvalues of the metric tensor.
        middle, spread = (e + g) / 2, np.hypot((e - g) / 2, (d - e - g) / 2)
        scales = step / np.sqrt(np.maximum([middle - spread, middle + spread], 1e-30))
        return float(np.nan_to_num(np.abs(scales - 1), nan=np.inf).max())
