"""The town as a study finds it: all that its later steps need to time any stations."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Indices, Mask
from ...declared.readcalls import Clock
from ...solvers.forecast.response import Timing
from ...solvers.forecast.turnout import Turnouts
from ...solvers.roads.trips import RoadTrips
from ...solvers.scatter import Spread
from ..buildings import Town
from ..count.clocks import Clocks
from ..given import Given
from ..roads.joining import Router
from ..stations import Stations
from .access import StationAccess
from .crews import Crews
from .districts import Districts
from .places import Destinations
from .rules import Rule

LOG = "log"
MODEL = "model"
TYPICAL = "typical"
"""What a figure rests on: the values of the field `basis`."""
MEASURED = "measured"
INFERRED = "inferred"
FIELD = "field"
GIVEN = "given"
USUAL = "usual"
"""Where a turnout or a call handling comes from. A log with no time en route leaves it inferred."""

_MODEL_ERRORS = {TYPICAL: 1.2, MODEL: 1.1}
"""The first spans the ten points by which typical times miss London's log, and the second the three
of roads that are fitted to a log."""


class Delays(NamedTuple):
    """The turnouts of today's stations and last that of a new one, the call handling, and where
    each comes from.
    """

    turnouts: Turnouts
    turnout_source: str
    handling: Turnouts
    handling_source: str


@dataclass(frozen=True)
class Situation:
    """The town with its roads, rules, districts and crews.

    `today` has no rows in a town without `stations`, and `new` is the crew of a new station.

    `clocks` time the calls of the log, if there is one. `basis` is that of the roads' times.
    """

    given: Given
    town: Town
    router: Router
    basis: str
    rules: list[Rule]
    districts: Districts
    places: Destinations
    stations: Stations | None
    today: Crews
    new: Crews
    delays: Delays
    clocks: Clocks | None
    station_access: StationAccess

    @property
    def spread(self) -> Spread:
        return self.router.spread

    @property
    def model_error(self) -> float:
        """The factor by which modelled travel may be out, nine times in ten; 1 for bare times."""
        return _MODEL_ERRORS[self.basis] if self.spread else 1.0

    @property
    def clock(self) -> Clock:
        """The first rule's clock, which decides which station is first due."""
        return self.rules[0].clock

    @property
    def first_engine_rules(self) -> list[Rule]:
        """The rules that options are chosen for: those on the first engine, or else all."""
        return [rule for rule in self.rules if rule.is_first_engine] or self.rules

    def timing(self, crews: Crews, clock: Clock) -> Timing:
        """What comes on top of these crews' travel, on that clock."""
        none = Turnouts.fixed(np.zeros(len(crews)))
        turnouts = none if clock == Clock.TRAVEL else crews.turnouts
        handling = self.delays.handling if clock == Clock.CALL else Turnouts.fixed(np.zeros(1))
        return Timing(turnouts, handling, self.spread)

    def before_travel(self, crews: Crews, clock: Clock) -> Floats:
        """The usual seconds on that clock until each of the crews drives off."""
        timing = self.timing(crews, clock)
        return timing.turnouts.usual + timing.handling.usual

    def trips(self, points: Floats, places: Indices) -> RoadTrips:
        """The trips from stations at these points to some places: travel, with its start-up."""
        sites = self.station_access.at(points).delayed(self.router.startup)
        return RoadTrips(points, sites, self.places.access.take(places), self.router.streets.graph)

    def trips_on_clock(self, crews: Crews, places: Indices) -> RoadTrips:
        """The trips from these crews, with what comes before travel on the first rule's clock."""
        trips = self.trips(crews.points, places)
        return replace(trips, sites=trips.sites.delayed(self.before_travel(crews, self.clock)))

    def holds(self, rule: Rule, places: Indices) -> Mask:
        """Whether the rule holds at each of these places."""
        if not rule.zone:
            return np.ones(len(places), dtype=bool)
        zone = self.places.members[np.flatnonzero(self.districts.are_in(rule.zone))]
        return zone.getnnz(axis=0)[places] > 0

    def limits(self, rule: Rule, places: Indices) -> Floats:
        """The rule's seconds at each of these places."""
        own = self.places.standards[places] if rule.has_own_limits else np.full(len(places), np.nan)
        return np.where(np.isnan(own), rule.seconds, own)

    def first_engine_limits(self, places: Indices) -> Floats:
        """The first engine's limit at each place, on the first rule's clock.

        It is that of the first rule that holds there, or else the longest of all.
        """
        ahead = {clock: float(self.before_travel(self.new, clock)[0]) for clock in Clock}
        rules = self.first_engine_rules
        limits = [self.limits(r, places) - ahead[r.clock] + ahead[self.clock] for r in rules]
        return np.select([self.holds(r, places) for r in rules], limits, np.max(limits, axis=0))

    def with_handling(self, handling: Turnouts) -> Situation:
        return replace(self, delays=self.delays._replace(handling=handling))
