"""How given stations serve the buildings."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import cache

import numpy as np
from scipy.spatial import cKDTree

from .. import limits
from ..arrays import Floats, Indices, bounds
from ..declared.coverage import BASELINE, DISTRICT, LIMITS, REACH, STATIONS
from ..inputs.alarm import Alarm, read_alarm
from ..inputs.buildings import groups_by, read_town
from ..inputs.given import Given
from ..inputs.measure import Measure, warn_of_minutes
from ..inputs.stations import Stations, read_stations
from ..messages import CentdianError, Feedback, tr
from ..results.coverage.describe import describe
from ..results.coverage.tables import Baseline, Covered
from ..results.outcome import Outcome
from ..solvers.coverage.areas import Surface
from ..solvers.coverage.force import full_costs, most_needed
from ..solvers.coverage.service import Service, pockets
from ..solvers.coverage.stretches import Stretches, stretches
from ..solvers.front import TIE
from ..solvers.roads.trips import RoadTrips
from ..solvers.trips import PlaneTrips, Trips
from ..units import Metric

_REACH = 150.0
_POCKETS = 5
_MOST_PLACES = 40_000_000  # of a station near a building, at 40 bytes each


def run(given: Given, feedback: Feedback) -> Outcome:
    town = read_town(given, feedback.stage(0, 0.2))
    measure = Measure.read(given, town, feedback.stage(0.2, 0.5))
    quiet = feedback.stage(0.5, 0.5)
    stations = read_stations(given, STATIONS, town, quiet)
    alarm = read_alarm(given, measure, stations, quiet)
    return describe(cover(given, measure, stations, alarm, feedback), feedback)


def cover(
    given: Given, measure: Measure, stations: Stations, alarm: Alarm | None, feedback: Feedback
) -> Covered:
    """The study of what is already read. It takes the second half of the progress bar."""
    town = measure.town
    quiet = feedback.stage(0.5, 0.5)
    bands = _limits(given, measure.standard.usual)
    district = given.get(DISTRICT)
    if given[LIMITS].strip():
        warn_of_minutes(tr("The last of LIMITS"), bands[-1], given, town, feedback)
    districts = [] if district is None else groups_by(town.source.columns[district][town.rows])
    trips = measure.from_places(stations, quiet)
    baseline = None
    if BASELINE in given:
        old = read_stations(given, BASELINE, town, quiet)
        costs, nearest = measure.from_places(old, quiet).from_nearest()
        baseline = Baseline(old, costs, old.turnouts[nearest])
    full = _full_costs(alarm, trips, len(town.points), feedback.stage(0.5, 0.6))
    service = Service.of(trips)
    reach = given.get(REACH) or _usual_reach(measure)

    @cache
    def surface() -> Surface:
        feedback.progress(0.6)
        text = tr("Areas and bands stop {metres:,.0f} m from the roads.")
        text = (
            text
            if measure.routes
            else tr("Areas and bands stop {metres:,.0f} m from the buildings.")
        )
        feedback.info(text.format(metres=reach))
        return _surface(measure, trips, reach, bands)

    def streets() -> Stretches | None:
        if measure.routes and isinstance(trips, RoadTrips):
            return stretches(measure.routes.ramps.streets, trips.sites, bands)
        feedback.warn(tr("STREETS is empty, since METRIC is not road."))
        return None

    def beyond() -> list[Indices]:
        missed = np.flatnonzero(service.cost > measure.standard.each + TIE)
        return [
            missed[each]
            for each in pockets(town.points[missed], town.weights.values[missed], _POCKETS)
        ]

    return Covered(
        given,
        measure,
        stations,
        service,
        baseline,
        alarm,
        full,
        districts,
        bands,
        reach,
        cache(lambda: surface().areas()),
        cache(lambda: surface().bands()),
        streets,
        cache(beyond),
    )


def _full_costs(alarm: Alarm | None, trips: Trips, count: int, feedback: Feedback) -> Floats:
    if not alarm:
        return np.full(count, np.nan)
    limits.check_pairs(STATIONS.name, len(trips.points), count)
    few = most_needed(alarm.staff, alarm.force)
    if few * count > _MOST_PLACES:
        text = tr(
            "A full alarm may take {few:,} stations, and for {count:,} buildings the limit is "
            "{most:,}. Check STAFF and FORCE, or give fewer buildings with weights."
        )
        raise CentdianError(text.format(few=few, count=count, most=_MOST_PLACES // count))
    return full_costs(trips, alarm.staff, alarm.force, count, feedback.progress)[0]


def _limits(given: Given, standard: float) -> Floats:
    if not given[LIMITS].strip():
        return max(standard, TIE) * np.array([0.5, 1, 1.5, 2])
    try:
        values = np.array(
            [float(each) for each in re.split(r"[,;\s]+", given[LIMITS].strip(" ,;"))]
        )
    except ValueError:
        values = np.array([np.nan])
    if not (values[0] > 0 and (np.diff(values) > 0).all() and values[-1] < np.inf):
        text = tr(
            "LIMITS must be rising numbers over 0, with commas only between them, such as "
            "120,240,480. “{text}” is not."
        )
        raise CentdianError(text.format(text=given[LIMITS]))
    if len(values) > limits.BANDS:
        raise CentdianError(
            tr(
                "LIMITS has {count:,} values. Give at most {most}.",
                count=len(values),
                most=limits.BANDS,
            )
        )
    return values


def _usual_reach(measure: Measure) -> float:
    """Enough for over 99% of the buildings; without roads, for the gaps between them."""
    needed = np.ptp(bounds(measure.town.points), axis=0).max() / 40
    if measure.routes:
        needed = np.quantile(measure.routes.buildings.legs / measure.routes.ramps.pace, 0.992)
    return float(max(_REACH, np.ceil(needed / 50) * 50))


def _surface(measure: Measure, trips: Trips, reach: float, bands: Floats) -> Surface:
    known = np.vstack([measure.town.points, trips.points])
    routes = measure.routes
    spine = known
    if routes:
        network = routes.ramps.network
        box = bounds(known)
        spine = network.at(*network.vertices(network.frontage, max(reach / 2, 10)))
        # A county's roads may come with one town's buildings.
        margin = max(np.ptp(box, axis=0).max() / 2, 5000, 2 * reach)
        is_near = (np.abs(spine - np.clip(spine, *box)) <= margin).all(axis=1)
        spine = spine[is_near] if is_near.any() else spine

    def probe(points: Floats) -> tuple[Service, Floats]:
        if routes and isinstance(trips, RoadTrips):
            access = routes.ramps.access(points, False)[0]
            return Service.of(replace(trips, buildings=access)), access.legs / routes.ramps.pace
        to_points = PlaneTrips(trips.points, points, measure.metric == Metric.MANHATTAN)
        return Service.of(to_points), cKDTree(known).query(points)[0]

    return Surface.of(known, spine, reach, bands, probe, are_slivers=routes is not None)
