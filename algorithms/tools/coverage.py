"""The tool `coverage`: how given stations serve the buildings."""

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
from ..results.coverage.tables import BaselineTrips, StationCoverage
from ..results.outcome import Outcome
from ..solvers.coverage.areas import Surface
from ..solvers.coverage.force import full_costs, most_needed
from ..solvers.coverage.service import Service, pockets
from ..solvers.coverage.stretches import Stretches, stretches
from ..solvers.front import TIE
from ..solvers.roads.trips import RoadTrips
from ..solvers.trips import PlaneTrips, Trips
from ..units import Metric

_LEAST_REACH = 150.0  # metres from the roads at which the map stops, unless more are needed
_REACH_STEP = 50.0  # metres, to which that is rounded up
_WITHIN_REACH = 0.992  # of the buildings; tidying the map may lose the rest of one in a hundred
_REACHES_ACROSS = 40  # without roads, the town is at most this many reaches wide
_LEAST_MARGIN = 5000.0  # metres around the buildings within which roads are mapped
_USUAL_LIMITS = 0.5, 1, 1.5, 2  # of the bands, in standards
_POCKETS = 5  # that the report lists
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
) -> StationCoverage:
    """The coverage of inputs that are already read. It fills the progress bar's second half."""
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
        baseline = BaselineTrips(old, costs, old.turnouts[nearest])
    full = _full_costs(alarm, trips, len(town.points), feedback.stage(0.5, 0.6))
    service = Service.of(trips)
    reach = given.get(REACH) or _usual_reach(measure)

    @cache
    def surface() -> Surface:
        feedback.progress(0.6)
        if measure.routes:
            text = tr("Areas and bands stop {metres:,.0f} m from the roads.")
        else:
            text = tr("Areas and bands stop {metres:,.0f} m from the buildings.")
        feedback.info(text.format(metres=reach))
        return _surface(measure, trips, reach, bands)

    def streets() -> Stretches | None:
        if measure.routes and isinstance(trips, RoadTrips):
            return stretches(measure.routes.router.streets, trips.sites, bands)
        feedback.warn(tr("STREETS is empty, since METRIC is not road."))
        return None

    def late_pockets() -> list[Indices]:
        missed = np.flatnonzero(service.cost > measure.standard.each + TIE)
        return [
            missed[each]
            for each in pockets(town.points[missed], town.weights.values[missed], _POCKETS)
        ]

    return StationCoverage(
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
        cache(late_pockets),
    )


def _full_costs(alarm: Alarm | None, trips: Trips, count: int, feedback: Feedback) -> Floats:
    """Each building's trip of the full alarm, or NaN if there is no alarm."""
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
    """The limits of the bands, from LIMITS or else from the standard."""
    if not given[LIMITS].strip():
        return max(standard, TIE) * np.array(_USUAL_LIMITS)
    try:
        texts = re.split(r"[,;\s]+", given[LIMITS].strip(" ,;"))
        values = np.array([float(each) for each in texts])
    except ValueError:
        values = np.array([np.nan])
    if not (values[0] > 0 and (np.diff(values) > 0).all() and values[-1] < np.inf):
        text = tr(
            "LIMITS must be rising numbers over 0, with commas only between them, such as "
            "120,240,480. “{text}” is not."
        )
        raise CentdianError(text.format(text=given[LIMITS]))
    if len(values) > limits.BANDS:
        text = tr("LIMITS has {count:,} values. Give at most {most}.")
        raise CentdianError(text.format(count=len(values), most=limits.BANDS))
    return values


def _usual_reach(measure: Measure) -> float:
    """The metres that hold nearly all buildings; without roads, that span the gaps between them."""
    needed = np.ptp(bounds(measure.town.points), axis=0).max() / _REACHES_ACROSS
    if measure.routes:
        needed = np.quantile(
            measure.routes.buildings.legs / measure.routes.router.pace, _WITHIN_REACH
        )
    return float(max(_LEAST_REACH, np.ceil(needed / _REACH_STEP) * _REACH_STEP))


def _surface(measure: Measure, trips: Trips, reach: float, bands: Floats) -> Surface:
    """The service all over the map, within `reach` of the roads or else of the buildings."""
    known = np.vstack([measure.town.points, trips.points])
    routes = measure.routes
    anchors = known
    if routes:
        network = routes.router.network
        box = bounds(known)
        anchors = network.at(*network.vertices(network.frontage, max(reach / 2, 10)))
        # A county's roads may come with one town's buildings.
        margin = max(np.ptp(box, axis=0).max() / 2, _LEAST_MARGIN, 2 * reach)
        is_near = (np.abs(anchors - np.clip(anchors, *box)) <= margin).all(axis=1)
        anchors = anchors[is_near] if is_near.any() else anchors

    def probe(points: Floats) -> tuple[Service, Floats]:
        if routes and isinstance(trips, RoadTrips):
            access = routes.router.access(points, False)[0]
            return Service.of(replace(trips, buildings=access)), access.legs / routes.router.pace
        to_points = PlaneTrips(trips.points, points, measure.metric == Metric.MANHATTAN)
        return Service.of(to_points), cKDTree(known).query(points)[0]

    return Surface.of(known, anchors, reach, bands, probe, has_slivers=routes is not None)
