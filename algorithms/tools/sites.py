"""Where on the roads a station may stand."""

from __future__ import annotations

import numpy as np

from ..declared import parameters as p
from ..geometry import geos
from ..inputs.given import Given
from ..inputs.land import Plot
from ..inputs.roads.joining import Routes
from ..messages import CentdianError, tr
from ..solvers.roads.trips import RoadTrips


def road_sites(given: Given, routes: Routes, plot: Plot | None) -> RoadTrips:
    """The trips from the road vertices on the allowed land, and from points SPACING apart."""
    trips = routes.from_vertices(given[p.SPACING], given[p.TURNOUT])
    if plot:
        trips = trips.take(np.flatnonzero(geos.covers(plot.whole, trips.points)))
        if not len(trips.points):
            text = tr(
                "No land is left: no vertex of the main road network lies on the allowed land. "
                "Buffer the parcels so that they reach the road, or lower SPACING."
            )
            raise CentdianError(text)
    return trips
