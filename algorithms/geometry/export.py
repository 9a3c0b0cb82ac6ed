"""From result shapes in the frame to valid WKB in the layer's CRS."""

from __future__ import annotations

import numpy as np
from shapely.geometry import MultiPolygon
from shapely.wkb import loads

from . import geos, wkb
from .footprints import ring_centroids
from .frame import Frame
from .shapes import Shapes


def export(shapes: Shapes, frame: Frame, geometry: str) -> list[bytes]:
    """One blob for each feature, of the type that `geometry` names."""
    if not len(shapes):
        return []
    shapes = frame.back_outlines(shapes)
    multi = geometry == "MultiPolygon"
    blobs = wkb.write(shapes, multi)
    if "Polygon" not in geometry:
        return blobs
    # Rounding on the way out can cross two edges that were a hair apart.
    may_be_invalid = ~ring_centroids(shapes)[1]
    may_be_invalid[1:] |= shapes.owner[1:] == shapes.owner[:-1]
    for feature in np.unique(shapes.owner[may_be_invalid]):
        polygon = loads(blobs[feature])
        if not polygon.is_valid:
            parts = geos.parts(geos.area_of(geos.parts(polygon)))
            mended = MultiPolygon(parts) if multi else max(parts, key=lambda part: part.area)
            blobs[feature] = mended.wkb
    return blobs
