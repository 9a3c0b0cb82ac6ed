"""How QGIS places a layer on the user's map. It is plain text, so that it needs no pyproj."""

from typing import NamedTuple


class MapPlacement(NamedTuple):
    """The map's CRS, and the PROJ pipeline that the user chose for the way there, if any."""

    crs: str
    pipeline: str = ""
    is_reversed: bool = False
