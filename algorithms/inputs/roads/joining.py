"""How buildings and sites join the roads."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy.spatial import cKDTree

from ... import limits
from ...arrays import Floats, Indices, Mask
from ...declared.parameters import COST, DEFAULT_SPEED, EXISTING, ROADS, SPACING
from ...geometry.nearest import Joins, join
from ...messages import Feedback, Progress, no_progress, tr
from ...solvers.roads.network import Network
from ...solvers.roads.streets import Streets
from ...solvers.roads.trips import Access, RoadTrips
from ...solvers.scatter import Spread
from ...units import Cost
from ..buildings import Town
from ..given import Given
from ..places import Places, read_lines, warn_of_long_legs
from .lines import Roads, read_roads
from .names import addresses, streets_at
from .wrongroad import WrongRoadCheck

_STATIONS = replace(EXISTING, name="STATIONS")
_WORST = 20  # where the motorways are known, only so many of the farthest buildings are checked
_PIECE = 200.0  # metres of road for each point of the index that finds the roads near a place
_FEW = 0.02  # places for each edge, under which they are joined by way of that index


@dataclass(frozen=True)
class Router:
    """The roads, ready to have places joined to them.

    `pace` is the cost of a metre of straight leg. If the run `lacks_stations`, no trips of today
    will show which places joined the wrong road.
    """

    roads: Roads
    streets: Streets
    pace: float
    lacks_stations: bool = False

    @classmethod
    def of(cls, roads: Roads, pace: float) -> Router:
        return cls(roads, Streets.of(roads.network), pace)

    @classmethod
    def read(cls, given: Given, town: Town, feedback: Feedback, timed: bool = False) -> Router:
        """The roads of ROADS, in seconds if COST says so or the caller asks for them `timed`."""
        source = given[ROADS]
        timed = timed or given[COST] == Cost.SECONDS
        roads = read_roads(given, source, read_lines(source, town, feedback), timed, feedback)
        network = roads.network
        if not (network.is_main & network.frontage).any():
            text = tr(
                "no road leads back to where it starts. Check the ONEWAY field, or leave it out."
            )
            if network.is_main.any():
                text = tr("no place can join it: it has only motorways, bridges and the like.")
            raise source.error(text)
        limits.check_spacing(
            given[SPACING], network.lengths[network.is_main].sum(), SPACING.default
        )
        router = cls.of(roads, 3.6 / given[DEFAULT_SPEED] if timed else 1.0)
        return replace(router, lacks_stations=EXISTING not in given and _STATIONS not in given)

    @property
    def startup(self) -> float:
        return self.roads.startup

    @property
    def spread(self) -> Spread:
        return self.roads.spread

    @property
    def network(self) -> Network:
        return self.streets.network

    def addresses(self, points: Floats) -> list[str]:
        """“Elm St near Oak St” for each point in the frame, or "" where no named street is near."""
        rules = self.roads.rules
        return addresses(self.roads.lines, rules.names, rules.frontage, points)

    def streets_at(self, points: Floats) -> list[str]:
        """The names of the streets that these points in the frame are on."""
        rules = self.roads.rules
        return streets_at(self.roads.lines, rules.names, rules.frontage, points)

    @cached_property
    def _linked(self) -> dict[bool, Mask]:
        """For each junction, whether one can drive to the main network; and whether from it."""
        graph = self.streets.graph
        edge = np.flatnonzero(self.network.is_main)[:1]
        middle = self.streets.locate(edge, np.array([0.5]))
        searches = graph.reversed.search(middle.reversed), graph.search(middle)
        return dict(zip((True, False), map(np.isfinite, searches)))

    @cached_property
    def _frontage_index(self) -> tuple[cKDTree, Indices]:
        """A tree of points along the roads that places may join, and each point's edge."""
        edge, middles = self.network.middles(_PIECE)
        is_open = self.network.frontage[edge]
        return cKDTree(middles[is_open], balanced_tree=False), edge[is_open]

    def _candidates(self, points: Floats) -> Mask:
        """Edges with frontage, among which is the nearest to each point.

        A study joins a few stations many times, and should not go through all roads each time.
        """
        frontage = self.network.frontage
        if not 0 < len(points) < _FEW * len(frontage):
            return frontage
        tree, edge = self._frontage_index
        near = tree.query_ball_point(points, tree.query(points)[0] + _PIECE)
        is_near = np.zeros(len(frontage), dtype=bool)
        is_near[edge[np.concatenate(near)]] = True
        return is_near

    def _nearest(self, points: Floats, edges: Mask, progress: Progress) -> Joins:
        """Where each point joins the nearest of these edges that has frontage."""
        chosen = np.flatnonzero(edges & self.network.frontage)
        # Of equally near edges the first wins, so those of the main network come first.
        chosen = chosen[np.argsort(~self.network.is_main[chosen], kind="stable")]
        found = join(points, *self.network.segments(chosen), progress)
        return Joins(chosen[found.segment], found.share, found.leg)

    def access(
        self, points: Floats, outward: bool, progress: Progress = no_progress
    ) -> tuple[Access, Mask]:
        """How these points join the roads, and which of them are cut off from the main network.

        Trips start from them if `outward`, and else end at them.
        """
        found = self._nearest(points, self._candidates(points), progress)
        off = np.flatnonzero(~self.network.is_main[found.segment])
        own = self.streets.locate(found.segment[off], found.share[off], found.leg[off] * self.pace)
        is_open = (
            np.isfinite(own.leave if outward else own.enter) & self._linked[outward][own.junctions]
        )
        is_cut_off = np.zeros(len(points), dtype=bool)
        is_cut_off[off] = ~is_open.any(axis=0)
        if is_cut_off.any():
            main = self._nearest(points[is_cut_off], self.network.is_main, no_progress)
            found.segment[is_cut_off] = main.segment
            found.share[is_cut_off] = main.share
            found.leg[is_cut_off] = main.leg
        linked = self.streets.locate(found.segment, found.share, found.leg * self.pace)
        return Access(linked, off, own), is_cut_off

    def retimed(self, places: Access) -> Access:
        """The places that were joined to the same roads at other speeds, at these speeds."""
        main, own = (
            self.streets.locate(s.edge, s.share, s.leg) for s in (places.locations, places.own)
        )
        return Access(main, places.off, own)

    def joined(self, places: Town | Places, outward: bool, feedback: Feedback) -> Access:
        """How these places join the roads, with warnings of those that are cut off or far away."""
        access, is_cut_off = self.access(places.points, outward, feedback.progress)
        if is_cut_off.any():
            text = tr(
                "at {count:,} places ({features}) the nearest road cannot be reached from the rest "
                "of town, or cannot be left.",
                "at 1 place ({features}) the nearest road cannot be reached from the rest of town, "
                "or cannot be left.",
                is_cut_off.sum(),
                features=places.source.features(places.rows[is_cut_off]),
            )
            cause = tr(
                "It is an island, has a gap, or is a one-way street that was cut at the map's "
                "edge. Where no road leads, a trip takes a straight line to the other roads, and "
                "so may be far too short. “Prepare and check roads” shows where to mend them."
            )
            feedback.warn(places.source.say(f"{text} {cause}"))
        warn_of_long_legs(
            places, access.locations.leg / self.pace, tr("the main network"), feedback
        )
        return access


@dataclass(frozen=True)
class Routes:
    """The roads, with the buildings on them. Every trip `from_` somewhere includes the start-up."""

    router: Router
    buildings: Access
    town: Town
    _warned_of: list[Indices] = field(default_factory=list, compare=False)

    @classmethod
    def read(cls, given: Given, town: Town, feedback: Feedback) -> Routes:
        router = Router.read(given, town, feedback.stage(0, 0.4))
        return cls.on(router, town, feedback.stage(0.4, 1))

    @classmethod
    def on(cls, router: Router, town: Town, feedback: Feedback) -> Routes:
        """Joins the town's buildings to the roads."""
        routes = cls(router, router.joined(town, False, feedback), town)
        if router.lacks_stations and not router.roads.rules.knows_motorways:
            check = routes._wrong_road_check
            routes._warn_of_wrong_road(town, check.buildings(check.assumed_stations()), feedback)
        return routes

    @property
    def _wrong_road_check(self) -> WrongRoadCheck:
        return WrongRoadCheck(
            self.router.streets, self.router.pace, self.town.points, self.buildings.locations
        )

    def _warn_of_wrong_road(
        self, places: Town | Places, which: Indices, feedback: Feedback
    ) -> None:
        if len(which):
            self._warned_of.append(which)
            source = places.source
            rows = places.rows[which]
            text = tr(
                "{count:,} places ({features}) may have joined the wrong road: by another road "
                "nearly as near, the trip would be under a third as long.",
                "1 place ({features}) may have joined the wrong road: by another road nearly as "
                "near, the trip would be under a third as long.",
                len(which),
                features=source.features(rows),
            )
            text += " " + tr(
                "If the nearest is a motorway, ramp or bridge, list its class as NO_FRONTAGE in "
                "“Prepare and check roads”, or set “frontage” to 0 on that line of the prepared "
                "roads."
            )
            if len(which) > 1 and places is self.town:
                text += " " + tr("The farthest is {feature}.", feature=source.features(rows[:1]))
            feedback.warn(source.say(text))

    @property
    def startup(self) -> float:
        return self.router.startup

    @property
    def spread(self) -> Spread:
        return self.router.spread

    @property
    def segments(self) -> Floats:
        """Every road, as (m, 2, 2)."""
        return np.stack(self.router.network.segments(), axis=1)

    def trips(self, points: Floats, sites: Access) -> RoadTrips:
        return RoadTrips(points, sites, self.buildings, self.router.streets.graph)

    def from_places(
        self, places: Places, turnouts: Floats | float, feedback: Feedback
    ) -> RoadTrips:
        """The trips from these stations or sites, with warnings of those that joined badly."""
        access = self.router.joined(places, True, feedback)
        if not self._warned_of:
            check = self._wrong_road_check
            most = _WORST if self.router.roads.rules.knows_motorways else None
            if not most:
                self._warn_of_wrong_road(
                    places, check.stations(places.points, access.locations), feedback
                )
            self._warn_of_wrong_road(self.town, check.buildings(access.locations, most), feedback)
        return self.trips(places.points, access.delayed(turnouts + self.startup))

    def from_points(self, points: Floats, turnouts: Floats | float) -> RoadTrips:
        """The trips from these points in the frame, with no warning."""
        access = self.router.access(points, True)[0]
        return self.trips(points, access.delayed(turnouts + self.startup))

    def from_vertices(self, spacing: float, turnout: float) -> RoadTrips:
        """The trips from wherever a station may stand on the main network."""
        network = self.router.network
        edge, share = network.vertices(network.is_main & network.frontage, spacing)
        locations = self.router.streets.locate(edge, share, turnout + self.startup)
        return self.trips(network.at(edge, share), Access.on_main(locations))
