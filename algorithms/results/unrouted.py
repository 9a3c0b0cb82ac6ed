"""What every summary that gives `covered` must say of places that no road leads to."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats
from ..inputs.measure import Measure
from ..inputs.stations import Stations
from ..messages import tr
from ..solvers.front import TIE


def unrouted(measure: Measure, stations: Floats, turnouts: Floats | float) -> list[str]:
    """A line for the summary if no road leads to some places from these stations; else none."""
    if not measure.routes:
        return []
    from ..solvers.coverage.service import without_route

    trips = measure.routes.from_points(stations, turnouts)
    standard = measure.standard
    lacking, costs = without_route(trips)
    if not len(lacking):
        return []
    is_met = (costs <= standard.each + TIE)[lacking]
    said = tr(
        "No real route leads from the nearest station to {places}, so the trip crosses the "
        "gap in the roads in a straight line, and is too short.",
        places=standard.number_of(len(lacking)),
    )
    if is_met.all():
        said += " " + tr(
            "They count as within the standard even so.",
            "It counts as within the standard even so.",
            len(lacking),
        )
    elif is_met.any():
        said += " " + tr(
            "{count:,} of these count as within the standard even so.",
            "1 of these counts as within the standard even so.",
            is_met.sum(),
        )
    return [said]


def unrouted_beside(measure: Measure, stations: Stations | None, site: Floats) -> list[str]:
    """The same for one new station, and any that exist."""
    if stations is None:
        return unrouted(measure, site[None], measure.turnout)
    turnouts = np.append(stations.turnouts, measure.turnout)
    return unrouted(measure, np.vstack([stations.points, site]), turnouts)
