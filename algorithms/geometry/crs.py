"""A layer's coordinate system, with what the frame needs to know of it."""

from __future__ import annotations

import math
from functools import cached_property
from threading import Lock
from typing import Any, cast

import numpy as np
from pyproj import CRS, Transformer, network
from pyproj.exceptions import ProjError

from ..arrays import Floats, Mask
from ..messages import CentdianError, tr
from .drawn import MapPlacement

_FAR_DEGREES = 10  # degrees beyond a CRS's area of use
_NETWORK_LOCK = Lock()  # pyproj has one switch for the network, which all threads share


class Conversion:
    """PROJ's best way between two CRSs, or the best installed one if a grid cannot be fetched.

    It is used as a `Transformer` is. `is_offline` says that it has had to do without a grid.
    """

    def __init__(self, source: CRS, target: CRS) -> None:
        self._systems = source, target
        self._transformer = Transformer.from_crs(source, target, always_xy=True)
        self.is_offline = False

    def transform(self, x: Any, y: Any, direction: str) -> Any:
        """The points, transformed. Those that PROJ cannot transform come back infinite."""
        if not self.is_offline:
            if not self._transformer.is_network_enabled:
                return self._transformer.transform(x, y, direction=direction)
            try:
                # The check stops at the first failure. Else each point would wait for the network.
                return self._transformer.transform(x, y, direction=direction, errcheck=True)
            except ProjError as error:
                if "network" not in str(error).lower():
                    return self._online_or_not(x, y, direction)
        return self._offline(x, y, direction)

    def _online_or_not(self, x: Any, y: Any, direction: str) -> Any:
        """The result with the network or without it, whichever has more finite points.

        It is for a failure that the network did not cause.
        """
        online = self._transformer.transform(x, y, direction=direction)
        offline = self._offline(x, y, direction)
        if np.isfinite(offline).sum() > np.isfinite(online).sum():
            return offline
        self.is_offline = False
        return online

    def _offline(self, x: Any, y: Any, direction: str) -> Any:
        """The result by the best transformation that needs no download."""
        self.is_offline = True
        with _NETWORK_LOCK:
            network.set_network_enabled(False)
            try:
                installed = Transformer.from_crs(*self._systems, always_xy=True)
                return installed.transform(x, y, direction=direction)
            finally:
                network.set_network_enabled(True)


def transform(
    transformer: Transformer | Conversion, xy: Floats, direction: str = "FORWARD"
) -> Floats:
    """Move points. Those that PROJ cannot move come back infinite."""
    # Some versions of pyproj take an array of one element for a number, and numpy objects.
    x, y = xy.T.tolist() if len(xy) < 2 else xy.T
    return np.array(transformer.transform(x, y, direction=direction)).T


class Crs:
    """A coordinate system, with the conversions from it.

    Coordinates are always x then y, east then north, whatever order the definition gives.
    """

    def __init__(self, definition: Any, drawn: MapPlacement | None = None) -> None:
        self.drawn = drawn
        try:
            self.proj = CRS.from_user_input(definition)
        except ProjError as error:
            raise CentdianError(tr("The CRS cannot be read: {why}", why=error)) from None
        self.name: str = self.proj.name
        self.is_geographic: bool = self.proj.is_geographic
        self.is_projected: bool = self.proj.is_projected
        # Metres per unit, or radians per unit.
        self.unit: float = self.proj.axis_info[0].unit_conversion_factor
        self._transformers: dict[str, Conversion] = {}

    def same_as(self, other: Crs) -> bool:
        return self.proj.equals(other.proj, ignore_axis_order=True)

    def to(self, other: CRS) -> Conversion:
        """The conversion to another CRS, which is made only once."""
        if other.srs not in self._transformers:
            try:
                found = Conversion(self.proj, other)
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

    @property
    def is_offline(self) -> bool:
        """Whether a conversion from it has had to do without a grid that PROJ could not fetch."""
        return any(each.is_offline for each in self._transformers.values())

    @cached_property
    def geod(self) -> Any:
        """The ellipsoid, for true distances."""
        return self.proj.get_geod()

    def convert(self, xy: Floats, other: Crs) -> Floats:
        """The points in another layer's CRS.

        They go by way of the map's CRS, so that the two layers meet where QGIS draws them.
        """
        if not (self.drawn and other.drawn):
            return transform(self.to(other.proj), xy)
        moved = other._on_map(self._on_map(xy), back=True)
        if not (self.drawn.pipeline or other.drawn.pipeline):
            # A map of some other part of the world draws neither layer.
            lost = ~np.isfinite(moved).all(axis=1)
            moved[lost] = transform(self.to(other.proj), xy[lost])
        return moved

    def _on_map(self, xy: Floats, back: bool = False) -> Floats:
        """The points in the map's CRS, or `back` from it."""
        transformer, is_reversed = self._transformer_to_map
        return transform(transformer, xy, "INVERSE" if back != is_reversed else "FORWARD")

    @cached_property
    def _transformer_to_map(self) -> tuple[Transformer | Conversion, bool]:
        """The transformation to the map's CRS, and whether it must be run backwards."""
        view, pipeline, is_reversed = cast(MapPlacement, self.drawn)
        if not pipeline:
            return self.to(CRS.from_user_input(view)), False
        try:
            return Transformer.from_pipeline(pipeline), is_reversed
        except ProjError as error:
            text = tr(
                "The project's datum transformation for {name} cannot be used: {why}. Install its "
                "grid, or choose another under Project → Properties → Transformations."
            )
            raise CentdianError(text.format(name=self.name, why=error)) from None

    @cached_property
    def _geodetic(self) -> tuple[CRS, float, Floats]:
        """The CRS of angles on the same datum, degrees per unit of it, and its origin."""
        geodetic = cast(CRS, self.proj.geodetic_crs)
        meridian: Any = self.proj.prime_meridian
        degrees = round(math.degrees(geodetic.axis_info[0].unit_conversion_factor), 12)
        east = math.degrees(meridian.longitude * meridian.unit_conversion_factor)
        return geodetic, degrees, np.array([east, 0])

    def to_degrees(self, xy: Floats) -> Floats:
        """Longitude from Greenwich, whatever the prime meridian, and latitude."""
        geodetic, degrees, origin = self._geodetic
        lonlat = (xy if self.is_geographic else transform(self.to(geodetic), xy)) * degrees
        return lonlat + origin if origin.any() else lonlat

    def from_degrees(self, lonlat: Floats) -> Floats:
        geodetic, degrees, origin = self._geodetic
        angles = (lonlat - origin) / degrees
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
        """The CRS's area of use in degrees: west, south, east and north."""
        area = self.proj.area_of_use
        return area.bounds if area else (-180, -90, 180, 90)

    def is_far(self, lonlat: Floats) -> Mask:
        """Whether each place is far outside the area that the CRS is made for."""
        west, south, east, north = self._area
        lon, lat = np.where(np.isfinite(lonlat), lonlat, 1e3).T
        width = east - west + 360 * (east < west)
        beside = np.abs((lon - west - width / 2 + 180) % 360 - 180) - width / 2
        aside = beside * np.cos(np.radians(lat)) > _FAR_DEGREES
        return aside | (lat < south - _FAR_DEGREES) | (lat > north + _FAR_DEGREES)

    def scale_error(self, xy: Floats) -> float:
        """The largest share by which a length on this map is off the true one, at these places."""
        step = 10.0  # metres
        here, east, north, both = (
            self.to_degrees(xy + np.array(offset) * step / self.unit).T
            for offset in [(0, 0), (1, 0), (0, 1), (1, 1)]
        )
        e, g, d = (np.array(self.geod.inv(*here, *to)[2]) ** 2 for to in (east, north, both))
        # The squared scales are the eigenvalues of the metric tensor.
        middle = (e + g) / 2
        spread = np.hypot((e - g) / 2, (d - e - g) / 2)
        scales = step / np.sqrt(np.maximum([middle - spread, middle + spread], 1e-30))
        return float(np.nan_to_num(np.abs(scales - 1), nan=np.inf).max())
