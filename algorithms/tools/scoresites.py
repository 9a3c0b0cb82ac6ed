"""The figures of candidate sites."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from .. import limits
from ..about import require
from ..arrays import Floats, Mask
from ..declared import parameters as p
from ..declared.scoresites import CANDIDATES, CANDIDATES_NAME, SCORES
from ..inputs.buildings import read_town
from ..inputs.given import Given
from ..inputs.measure import Measure
from ..inputs.places import Places, names_of
from ..inputs.stations import Stations, read_stations
from ..messages import Feedback, tr
from ..results.names import short
from ..results.outcome import Outcome, ResultLayer
from ..results.unrouted import unrouted_beside
from ..results.words import series, service
from ..solvers.front import beaten
from ..solvers.manhattan.scores import score_manhattan
from ..solvers.scores import Score, Scores, score_each
from ..solvers.trips import Trips
from ..units import Metric

_FEW_CANDIDATES = 50  # up to here a pass over the buildings for each is quicker than an index


def run(given: Given, feedback: Feedback) -> Outcome:
    units = given.units
    town = read_town(given, feedback.stage(0, 0.1))
    measure = Measure.read(given, town, feedback.stage(0.1, 0.2))
    quiet = feedback.stage(0.2, 0.2)
    places = Places.read(given[CANDIDATES], town, quiet)
    standard = measure.standard
    trips = measure.from_places(places, quiet)
    served = None
    stations = None
    costs_from: Callable[[int], Floats] = trips.from_site
    judge: Callable[[Floats], Score] = measure.score
    progress = feedback.stage(0.2, 1).progress
    if p.EXISTING in given:
        require(["scipy"])
        stations = read_stations(given, p.EXISTING, town, quiet)
        existing = measure.from_places(stations, quiet)
        served, costs_from = _beside(trips, existing)
        judge = measure.beside(stations, existing)

    can_index = measure.metric == Metric.MANHATTAN and served is None and not standard.varies
    if can_index and len(places.rows) > _FEW_CANDIDATES:
        scores = score_manhattan(places.points, town.points, town.weights, standard.usual, progress)
    else:
        vertices = len(measure.routes.router.network.nodes) if measure.routes else 0
        limits.check_pairs("CANDIDATES", len(places.rows), len(town.points) + vertices)
        scores = score_each(lambda at: judge(costs_from(at)), len(places.rows), progress)
    unbeaten = ~beaten(scores.worst, scores.mean, scores.worst, scores.mean)

    summary = []
    if served is not None:
        lead = tr("Before, the existing stations give {service}.")
        summary.append(service(lead, judge(served), standard, units))
    summary.append(_count_of_unbeaten(unbeaten))
    winners = _winners(scores, unbeaten)
    for best, titles in winners.items():
        text = tr(
            "The {titles} are at {site}, with {service}.",
            "The {titles} is at {site}, with {service}.",
            len(titles),
            titles=series(titles),
            site="{site}",  # users' text is filled in last, since it may hold braces
            service="{service}",
        )
        site = _site(given, places, best)
        summary.append(service(text, scores.of(best), standard, units, site=site))
    summary += _route_notes(measure, stations, places, list(winners))

    columns = {**scores._asdict(), "pareto": unbeaten.astype(int)}
    columns = {name: columns[name] for name in SCORES.fields}
    layer = ResultLayer(SCORES, columns, units.symbol, rows=places.rows)

    def figure() -> Any:
        from ..results.site import figures

        return figures.candidates(town, places.points, scores, unbeaten, units)

    return Outcome(summary, {"OUTPUT": lambda: layer}, figure=figure)


def _count_of_unbeaten(unbeaten: Mask) -> str:
    return tr(
        "Of {all}, {count:,} are unbeaten: no other is better on both the mean and the worst trip.",
        "Of {all}, 1 is unbeaten: no other is better on both the mean and the worst trip.",
        unbeaten.sum(),
        all=tr("{count:,} candidates", "1 candidate", len(unbeaten)),
    )


def _site(given: Given, places: Places, site: int) -> str:
    """Words for a candidate: its name if it has one, and its feature id."""
    source = places.source
    row = places.rows[site]
    if name := names_of(places, given.get(CANDIDATES_NAME), CANDIDATES.reads)[site]:
        return tr("“{name}” (feature {id})", name=short(name), id=source.ids[row])
    return tr("feature {id}", id=source.ids[row])


def _winners(scores: Scores, unbeaten: Mask) -> dict[int, list[str]]:
    """The candidates that are the best at something, and at what."""
    losses = {
        tr("largest share in time"): -scores.ontime,
        tr("least mean"): np.where(unbeaten, scores.mean, np.inf),
        tr("least worst"): np.where(unbeaten, scores.worst, np.inf),
    }
    winners: dict[int, list[str]] = {}
    for title, loss in losses.items():
        if not np.isnan(loss).any():
            winners.setdefault(int(loss.argmin()), []).append(title)
    return winners


def _route_notes(
    measure: Measure, stations: Stations | None, places: Places, winners: list[int]
) -> list[str]:
    """Sentences on the buildings with no real route from a winner, and on cut-off candidates."""
    if not measure.routes:
        return []
    said = [
        line for best in winners for line in unrouted_beside(measure, stations, places.points[best])
    ]
    is_cut_off = measure.routes.router.access(places.points, True)[1]
    if is_cut_off.any():
        text = tr(
            "No real route leads to the main roads from {count:,} candidates ({features}), whose "
            "figures may therefore be too good.",
            "No real route leads to the main roads from 1 candidate ({features}), whose figures "
            "may therefore be too good.",
            is_cut_off.sum(),
            features=places.source.features(places.rows[is_cut_off], 5),
        )
        said.append(text)
    return list(dict.fromkeys(said))


def _beside(trips: Trips, stations: Trips) -> tuple[Floats, Callable[[int], Floats]]:
    """The costs from the stations, and a function for the costs with one candidate added."""
    from ..solvers.roads.beside import AddedStationTrips
    from ..solvers.roads.trips import RoadTrips

    if isinstance(trips, RoadTrips) and isinstance(stations, RoadTrips):
        beside = AddedStationTrips.of(trips, stations)
        return beside.served, beside.from_site
    served = stations.from_nearest()[0]
    return served, lambda site: np.minimum(trips.from_site(site), served)
