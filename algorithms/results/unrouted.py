"""What every summary that gives `covered` must say of places that no road leads to."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats
from ..inputs.measure import Measure
from ..inputs.stations import Stations
from ..messages import counted, tr
from ..solvers.front import TIE


def unrouted(measure: Measure, stations: Floats, turnouts: Floats | float) -> list[str]:
    """For the open stations at these points: a line for the summary, or none if all is well."""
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
        places=counted(len(lacking), standard.place, standard.places),
    )
    if is_met.any():
        count = counted(int(is_met.sum()), tr("of these counts"), tr("of these count"))
        if is_met.all():
            count = tr("It counts") if len(lacking) == 1 else tr("They count")
        said += " " + tr("{count} as within the standard even so.", count=count)
    return [said]


def unrouted_beside(measure: Measure, stations: Stations | None, site: Floats) -> list[str]:
    """The same for one new station, and any that exist."""
    if stations is None:
        return unrouted(measure, site[None], measure.turnout)
    turnouts = np.append(stations.turnouts, measure.turnout)
    return unrouted(measure, np.vstack([stations.points, site]), turnouts)
