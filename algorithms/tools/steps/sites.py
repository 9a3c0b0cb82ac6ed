"""What the study's options are chosen among and for: the sites, and the places that count."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import cKDTree

from ... import limits
from ...arrays import Column, Floats, Indices, norm, sums
from ...declared import parameters as p
from ...declared import study as d
from ...inputs.places import Places, names_of
from ...inputs.roads.joining import Routes
from ...inputs.study.situation import Situation
from ...messages import Feedback, tr
from ...solvers.options.demand import merged, smoothed
from ...solvers.plans.sites.locations import OnRoads
from ...solvers.roads.trips import RoadTrips

CALLS_PART = 0.8
"""Of the demand that is chosen for the calls. The rest is left to the buildings."""
NEXT_DOOR = 500.0
"""Metres within which a new station is just one more engine for the old one."""
_NEXT_DOOR_DRIVE = 90.0  # seconds; with a longer drive, a river or a motorway lies between them
_ENTRIES = 3_000_000  # of the table, each a site and a place; a pass over them takes about 50 ms
_MOST_PLACES = 60_000  # demand points, however small the table
_FEWEST_PLACES = 2000  # demand points, however large
_REACH = 1.5  # times the places of so many stations, at which a site is among that many nearest
_EVERY_PLACE = 0.01  # of the demand, shared by all buildings alike if a rule is on every place
_OWN_PLACE = 0.1  # the weight of the calls' own places in smoothing, beside 1 for the buildings
_ALL_SITES = 1500  # up to so many, every site is in the table
_FIRST_SITES = 500  # that a table starts with, at least
_SITES_A_STATION = 20  # that it starts with, for each of today's stations
_AROUND = 900.0  # metres around a chosen site, within which more sites are tried
_RINGS = (_AROUND, 130.0), (_AROUND / 4, 45.0)  # radius and spacing in metres


@dataclass(frozen=True)
class Sites:
    """Where a new station may stand. `trips` hold its turnout, and lead to no place yet.

    Lots have `names`. The table starts with the `first` sites.
    """

    trips: RoadTrips
    names: Column | None
    first: Indices

    @classmethod
    def read(cls, situation: Situation, routes: Routes, feedback: Feedback) -> Sites:
        """The lots of CANDIDATES, or else sites along all the roads."""
        given = situation.given
        town = situation.town
        turnout = float(situation.before_travel(situation.new, situation.clock)[0])
        if d.CANDIDATES in given:
            lots = Places.read(given[d.CANDIDATES], town, feedback)
            limits.check_table(d.CANDIDATES.name, len(lots.rows))
            own = names_of(lots, given.get(d.CANDIDATES_NAME), d.CANDIDATES.reads)
            ids = lots.source.ids[lots.rows]
            names = [name or tr("Lot {id}", id=id_) for name, id_ in zip(own, ids)]
            trips = routes.from_places(lots, turnout, feedback)
            return cls(trips, np.array(names, dtype=object), np.arange(len(names)))
        trips = routes.from_vertices(given[p.SPACING], turnout)
        if len(trips.points) <= _ALL_SITES:
            return cls(trips, None, np.arange(len(trips.points)))
        count = max(_FIRST_SITES, _SITES_A_STATION * len(situation.today))
        places = situation.places
        along_roads = OnRoads(trips, town.points, town.weights)
        planned = places.points[places.planned[:: len(places.planned) // _SITES_A_STATION + 1]]
        first = np.union1d(along_roads.spread(count), along_roads.nearest(planned))
        return cls(trips, None, first.astype(np.int64))

    @property
    def are_all_tried(self) -> bool:
        return len(self.first) == len(self.trips.points)

    def around(self, point: Floats) -> Indices:
        """Sites near a point, the more closely spaced the nearer they are."""
        away = norm(self.trips.points - point)
        found = []
        for radius, spacing in _RINGS:
            near = np.flatnonzero(away <= radius)
            cells = np.floor(self.trips.points[near] / spacing) @ [1, 1j]
            found.append(near[np.unique(cells, return_index=True)[1]])
        return np.concatenate(found)

    def neighbours(self, situation: Situation, numbers: Indices) -> Indices:
        """For each of these sites, the station of today that it is next door to, or -1."""
        today = situation.today
        found = np.full(len(numbers), -1)
        if not (len(today) and len(numbers)):
            return found
        away, station = cKDTree(today.points).query(self.trips.points[numbers])
        near = np.flatnonzero(away < NEXT_DOOR)
        if not len(near):
            return found
        router = situation.router
        there = router.access(self.trips.points[numbers[near]], False)[0]
        drives = replace(self.trips, points=today.points, buildings=there)
        drives = replace(drives, sites=situation.station_access.at(today.points))
        near = near[drives.from_nearest()[0] < _NEXT_DOOR_DRIVE]
        found[near] = station[near]
        return found


@dataclass(frozen=True)
class DemandPoints:
    """Some of the situation's `places`, with `weights` that add up to 1.

    They stand for `count` places, which are more where neighbours were merged.
    """

    places: Indices
    weights: Floats
    count: int
    is_of_calls: bool

    @classmethod
    def of(cls, situation: Situation, sites: int, depth: int) -> DemandPoints:
        """As many places as a table of so many sites has room for, `depth` stations deep."""
        everything = situation.places
        weights = np.zeros(len(everything.points))
        weights[: everything.first_run] = everything.weights / situation.town.weights.sum
        if any(rule.is_for_every_place for rule in situation.rules):  # also those without weight
            weights[: everything.first_run] += _EVERY_PLACE / len(everything.buildings)
        calls = _calls(situation) if situation.given[d.DEMAND] == d.Demand.CALLS else None
        if calls is not None:
            weights = np.where(everything.is_planned, weights, (1 - CALLS_PART) * weights)
            weights += CALLS_PART * calls
        places = np.flatnonzero(weights)
        reach = min(_REACH * depth / max(len(situation.today), 1), 1)
        most = int(np.clip(_ENTRIES / (sites * reach), _FEWEST_PLACES, _MOST_PLACES))
        limit = np.unique(situation.first_engine_limits(places), return_inverse=True)[1]
        cell_and_limit = everything.cell[places] * (limit.max() + 1) + limit
        kind = np.unique(cell_and_limit, return_inverse=True)[1]
        chosen, total = merged(everything.points[places], weights[places], kind, most)
        return cls(places[chosen], total / total.sum(), len(places), calls is not None)


def _calls(situation: Situation) -> Floats | None:
    """Each place's share of the smoothed calls, or None if there are none."""
    if not situation.clocks:
        return None
    count = situation.clocks.count
    everything = situation.places
    calls = np.flatnonzero((count.left_out == "") & (count.place >= 0) & ~count.is_storm)
    if not len(calls):
        return None
    calls = calls[np.argsort(count.runs.dispatched[count.leading[calls]], kind="stable")]
    own = everything.first_run + count.place[calls]
    used = np.r_[everything.buildings, own]
    is_call = np.arange(len(used)) >= len(everything.buildings)
    is_late_half = np.arange(len(used)) >= len(used) - len(own) // 2
    # A call where no building is, as on a motorway, keeps its weight at its own place.
    base = np.where(is_call, _OWN_PLACE / len(own), 1 / len(everything.buildings))
    shares = smoothed(everything.points[used], base, is_call * 1.0, is_late_half * 1.0)
    return sums(used, shares, len(everything.points))
