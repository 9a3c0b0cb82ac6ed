"""The tool `calibrate`: roads whose times match a dispatch log."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, Indices
from ..declared import parameters as p
from ..declared.calibrate import STATIONS, TURNOUT
from ..geometry.shapes import LINE
from ..inputs.buildings import Buildings, Town
from ..inputs.calls import usable
from ..inputs.calls.cells import Cells
from ..inputs.calls.runs import Runs, read_runs
from ..inputs.calls.units import (
    NO_STATION,
    Callsign,
    homes_by_name,
    read_named_stations,
    with_stations_as_units,
)
from ..inputs.framing import Framing
from ..inputs.given import Given
from ..inputs.roads.joining import Router
from ..inputs.stations import Stations
from ..messages import Feedback, tr
from ..results.calibration import words
from ..results.calibration.answer import Calibration, ClassSpeeds
from ..results.calibration.describe import describe
from ..results.outcome import Outcome
from ..solvers.calibration.check import CrossValidation, Folds
from ..solvers.calibration.roaming import fit_without_roaming
from ..solvers.calibration.routes import RunRoutes, from_own
from ..solvers.calibration.settle import Calibrator, RoutedFit
from ..solvers.roads.trips import Access, RoadTrips
from ..solvers.scatter import Skewed, Spread
from ..units import USUAL_STANDARD, Cost


def run(given: Given, feedback: Feedback) -> Outcome:
    town = _along_roads(given, feedback)
    runs = read_runs(given[p.INPUT], feedback.stage(0, 0.05), town)
    stations = read_named_stations(given, STATIONS, town, feedback.stage(0.05, 0.05))
    router = Router.read(given, town, feedback.stage(0.05, 0.15), timed=True)
    if given[p.DEFAULT_SPEED] != p.DEFAULT_SPEED.default:
        text = tr(
            "The legs to and from the road are driven at {speed:g} km/h, which the roads do not "
            "store. Give the other tools the same DEFAULT_SPEED."
        )
        feedback.warn(text.format(speed=given[p.DEFAULT_SPEED]))
    fitting = feedback.stage(0.15, 0.9)
    runs, turnout = usable.with_travel(with_stations_as_units(runs), given[TURNOUT], fitting)
    home = homes_by_name(runs, stations, given, fitting)[0] if runs.has_units else None
    standard = given.get(p.STANDARD) or USUAL_STANDARD[Cost.SECONDS]
    answer = calibrate(given, router, stations, runs, home, turnout, standard, fitting)
    return describe(answer, given, feedback)


def _along_roads(given: Given, feedback: Feedback) -> Town:
    """The roads' vertices as a town, which sets the frame.

    The calls do not set it, since one failed geocode would stretch it.
    """
    source = given[p.ROADS]
    lines = source.with_edges((LINE,), tr("lines"), Feedback())
    vertices = Buildings(source, lines.owner.repeat(lines.counts), lines.xy, None)
    town = vertices.place(Framing(source, given.get(p.CRS), 0.0, feedback), feedback)
    feedback.info(tr("Frame: {name}.", name=town.frame.name))
    return town


def calibrate(
    given: Given,
    router: Router,
    stations: Stations,
    runs: Runs,
    home: Indices | None,
    turnout: float | None,
    standard: float,
    feedback: Feedback,
    places: Access | None = None,
) -> Calibration:
    """The roads fitted to the runs, and their check against a `standard` for travel.

    `home` is each run's station; without it, that is the nearest. `turnout` is what `with_travel`
    took off. `router` are in seconds, and all is in one frame. Too few usable runs are an error.
    `places` are where `runs.town.points` join the roads, if that is known already.
    """
    is_from_nearest = home is None
    if home is None:
        home = np.where(runs.place < 0, NO_STATION, 0)
    why = usable.reasons(runs, home)
    usable.check_enough(runs, why)
    is_based = home[runs.town.rows] != NO_STATION
    rows = runs.town.rows[is_based]
    points = runs.town.points[is_based]
    sites = router.joined(stations, True, feedback.stage(0, 0))
    if places is None:
        places = router.access(points, False, feedback.stage(0, 0.1).progress)[0]
    else:
        places = places.take(np.flatnonzero(is_based))
    names, classes = usable.classes_of(router.roads, feedback)
    trips = RoadTrips(stations.points, sites, places, router.streets.graph)
    if is_from_nearest:
        home[rows] = trips.from_nearest()[1]
    routes = RunRoutes.of(router.network, classes[router.roads.rows], trips, home[rows])
    is_far = routes.longer_legs / router.pace > usable.FAR_FROM_ROAD
    why[rows[is_far & (why[rows] == "")]] = "off the roads"
    usable.check_enough(runs, why)

    tried = np.flatnonzero(why[rows] == "")
    least = trips.to_only(tried).from_nearest()[0]
    routing = feedback.stage(0.1, 0.15).progress
    calibrator = Calibrator.of(routes.take(tried), runs.travel[rows[tried]], turnout or 0, routing)
    kept, settled, check = _fitted(calibrator, least, runs, rows[tried], feedback)
    fit = settled.fit
    counted = tried[kept]
    is_quick = check.real < settled.times[kept]
    is_spoiled = fit.sound < 0.5
    why[np.delete(rows[tried], kept)] = "based elsewhere"
    why[rows[counted[is_spoiled]]] = np.where(is_quick, "too quick", "too slow")[is_spoiled]

    old = router.roads
    spread: Spread = round(fit.spread, 3)
    if check.is_skewed:
        spread = Skewed.of(round(fit.spread, 3), check.real / settled.times[kept])
    kmh = old.kmh / fit.factors[classes[old.lines.row], None]
    new = Router.of(old.retimed(kmh, round(fit.startup, 1), spread), router.pace)
    starts = new.retimed(sites).delayed(new.startup)
    trips = RoadTrips(stations.points, starts, new.retimed(places), new.streets.graph)
    modelled = np.full(len(runs), np.nan)
    modelled[rows] = from_own(trips, home[rows])
    answer = Calibration(
        old,
        new,
        stations,
        runs,
        standard,
        given[p.MILES],
        ClassSpeeds.of(names, routes.classes, old, new.roads, settled.driven[kept] * fit.factors),
        home,
        why,
        modelled,
        rows[counted],
        points[counted],
        (old.startup + routes.legs + routes.bare)[counted],
        trips.to_only(counted).from_nearest()[0],
        check,
        turnout,
    )
    for text in words.warnings(answer):
        feedback.warn(text)
    return answer


def _fitted(
    calibrator: Calibrator, least: Floats, runs: Runs, rows: Indices, feedback: Feedback
) -> tuple[Indices, RoutedFit, CrossValidation]:
    """Which of the runs in `rows` start from their stations, the fit to those, and its check."""
    units = Cells.of(runs.unit[rows])
    kinds = Cells.of(units.each(lambda name: Callsign.of(name).kind))
    kept, settled = fit_without_roaming(
        calibrator,
        least,
        units.codes,
        kinds.codes,
        usable.FEWEST,
        feedback.stage(0.15, 0.4).progress,
    )
    folds = Folds.of(runs.dispatched[rows[kept]], runs.incident[rows[kept]])
    return (
        kept,
        settled,
        CrossValidation.of(calibrator, kept, folds, feedback.stage(0.4, 0.95).progress),
    )
