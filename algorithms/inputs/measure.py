"""How the trips to the buildings are measured, and the standard that they are judged by."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..about import require
from ..arrays import Floats, bounds
from ..declared import parameters as p
from ..messages import CentdianError, Feedback, tr
from ..solvers.front import TIE
from ..solvers.scatter import Spread, chance
from ..solvers.scores import Score, score
from ..solvers.trips import PlaneTrips, Trips
from ..units import MILE, USUAL_STANDARD, Cost, Metric, amount
from .buildings import Town
from .given import Given
from .numbers import read_numbers, wrong_value
from .places import Places
from .stations import SHORTEST_TURNOUT, Stations

if TYPE_CHECKING:
    from .roads.joining import Routes

_SHORTEST_STANDARD = 30  # seconds or metres; the longest standards in use are 15 or 20 minutes
_SMALLEST_TOWN = 500  # metres across


class Standard(NamedTuple):
    """The longest trip that counts as covered, and the words for what is covered.

    `each` is the `usual` value for all buildings, or else a value for each.
    `of` follows "90% of the": buildings, calls, or the weight field's name in quotes.
    `place` and `places` are what the features are called where they are counted. `goal` is the
    share that should be within the standard: NFPA 1710's, unless the town has its own.
    """

    usual: float
    each: Floats | float
    of: str = "buildings"
    place: str = "building"
    places: str = "buildings"
    goal: float = 0.9

    @property
    def varies(self) -> bool:
        """Whether the buildings have standards of their own."""
        return isinstance(self.each, np.ndarray)

    def number_of(self, count: int) -> str:
        """So many of the features, such as “1 call” or “1,200 buildings”."""
        if self.place == tr("call"):
            return tr("{count:,} calls", "1 call", count)
        return tr("{count:,} buildings", "1 building", count)


def read_standard(given: Given, town: Town, feedback: Feedback) -> Standard:
    """The standard from STANDARD and STANDARD_FIELD."""
    usual = given[p.STANDARD] if p.STANDARD in given else USUAL_STANDARD[given[p.COST]]
    field = given.get(p.STANDARD_FIELD)
    source = town.source
    nouns = _nouns(given, town)
    warn_of_minutes(p.STANDARD.name, usual, given, town, feedback)
    if field is None:
        return Standard(usual, usual, *nouns)
    own = read_numbers(source, field, town.rows)
    if (own < 0).any():
        text = tr(
            "the field “{field}” holds “{value}” in feature {id}, but a standard cannot be "
            "negative."
        )
        raise wrong_value(source, field, town.rows, own < 0, text)
    if np.isnan(own).any():
        text = tr(
            "“{field}” is empty for {places}, where the standard is {usual}.",
            field=field,
            places=Standard(usual, usual, *nouns).number_of(np.isnan(own).sum()),
            usual=amount(usual, given.units),
        )
        feedback.info(source.say(text))
    if (own > 0).any():
        row = np.where(own > 0, own, np.inf).argmin()
        what = tr("“{field}” of feature {id}", field=field, id=source.ids[town.rows[row]])
        warn_of_minutes(source.say(what), own[row], given, town, feedback)
    return Standard(usual, np.where(np.isnan(own), usual, own), *nouns)


def warn_of_minutes(what: str, value: float, given: Given, town: Town, feedback: Feedback) -> None:
    """Warn of a standard so short that it was surely meant in minutes or miles."""
    if not 0 < value < _SHORTEST_STANDARD:
        return
    if given[p.COST] == Cost.SECONDS:
        feedback.warn(_in_minutes(what, value))
    elif np.ptp(bounds(town.points), axis=0).max() > _SMALLEST_TOWN:
        text = tr(
            "{what} is {value:g}, and is read as metres. If you meant miles, type {metres:.0f}. If "
            "you meant minutes, measure by road with COST in seconds, and type {seconds:g}."
        )
        feedback.warn(text.format(what=what, value=value, metres=value * MILE, seconds=value * 60))


def warn_of_short_delay(name: str, seconds: float, feedback: Feedback) -> None:
    """Warn of a turnout or a call handling so short that it was surely meant in minutes."""
    if 0 < seconds < SHORTEST_TURNOUT:
        feedback.warn(_in_minutes(name, seconds))


def _in_minutes(what: str, value: float) -> str:
    text = tr("{what} is {value:g}, and is read as seconds. If you meant minutes, type {right:g}.")
    return text.format(what=what, value=value, right=value * 60)


def _nouns(given: Given, town: Town) -> tuple[str, str, str]:
    """The words for a `Standard`: `of`, `place` and `places`."""
    one = tr("building")
    many = tr("buildings")
    if town.source.is_calls:
        one = tr("call")
        many = tr("calls")
    weight = given.get(p.WEIGHT)
    return many if weight is None else tr("“{field}”", field=weight), one, many


def _bare_times_notice() -> str:
    return tr(
        "These are bare driving times, and real ones are longer: an engine needs time to get "
        "going, and some trips are slow. For true times, fit the roads to a dispatch log with "
        "the tool calibrate. Without a log, give prepareroads ISO's rule: a STARTUP of 39 s, and "
        "57 km/h on all roads."
    )


def say_if_bare(given: Given, startup: float, feedback: Feedback) -> None:
    """Tell the log that seconds on roads without a start-up are too short."""
    if given[p.COST] == Cost.SECONDS and not startup:
        feedback.info(_bare_times_notice())


def bare_notice(feedback: Feedback) -> str:
    """The notice on bare driving times, if the run's log has it; or else nothing."""
    notice = _bare_times_notice()
    return notice if any(line.endswith(notice) for line in feedback.log) else ""


def check_turnout(given: Given) -> None:
    """Refuse a turnout in a run that measures metres."""
    if given[p.COST] != Cost.SECONDS and (given[p.TURNOUT] or p.TURNOUT_FIELD in given):
        text = tr("A turnout is a time, but COST is metres. Set COST to seconds, or leave it out.")
        raise CentdianError(text)


@dataclass(frozen=True)
class Measure:
    """How a town's trips are measured and judged. `turnout` is that of a new station."""

    town: Town
    metric: Metric
    standard: Standard
    turnout: float
    routes: Routes | None

    @classmethod
    def read(cls, given: Given, town: Town, feedback: Feedback) -> Measure:
        """The measure that METRIC asks for, with the roads read if it needs them."""
        metric = given[p.METRIC]
        check_turnout(given)
        if metric == Metric.ROAD:
            if p.ROADS not in given:
                raise CentdianError(tr("METRIC is road, but there is no ROADS layer. Give one."))
            require(["scipy"])
            from .roads.joining import Routes

            return cls.on(given, town, Routes.read(given, town, feedback), feedback)
        if given[p.COST] == Cost.SECONDS:
            text = tr("COST in seconds needs roads. Set METRIC to road, or use metres.")
            raise CentdianError(text)
        if p.ROADS in given:
            feedback.warn(tr("ROADS is not used, since METRIC is not road."))
        return cls(town, metric, read_standard(given, town, feedback), given[p.TURNOUT], None)

    @classmethod
    def on(cls, given: Given, town: Town, routes: Routes, feedback: Feedback) -> Measure:
        """The measure by road, on roads that are already read."""
        check_turnout(given)
        say_if_bare(given, routes.startup, feedback)
        warn_of_short_delay(p.TURNOUT.name, given[p.TURNOUT], feedback)
        standard = read_standard(given, town, feedback)
        return cls(town, Metric.ROAD, standard, given[p.TURNOUT], routes)

    @property
    def spread(self) -> Spread:
        """How far real trips scatter about the typical one, or 0 if that is not known."""
        return self.routes.spread if self.routes else 0.0

    def score(self, costs: Floats, turnouts: Floats | float | None = None) -> Score:
        """The figures of a trip to each building.

        `turnouts` are those in the costs, of each building's station; by default a new one's.
        """
        turnouts = self.turnout if turnouts is None else turnouts
        return score(costs, self.town.weights, self.standard.each, self.spread, turnouts)

    def beside(self, stations: Stations, trips: Trips) -> Callable[[Floats], Score]:
        """A function that scores the costs from these stations, with or without one new station."""
        if not self.spread or (stations.turnouts == self.turnout).all():
            return self.score
        served, nearest = trips.from_nearest()
        own = stations.turnouts[nearest]
        return lambda costs: self.score(costs, np.where(costs < served - TIE, self.turnout, own))

    def chances(self, costs: Floats, turnouts: Floats | float | None = None) -> Floats:
        """Each building's chance of being reached in time, or NaN without a spread.

        The buildings are on the last axis of `costs`.
        """
        if not self.spread:
            return np.full(np.shape(costs), np.nan)
        turnouts = self.turnout if turnouts is None else turnouts
        return chance(costs - turnouts, self.standard.each - turnouts, self.spread)

    def from_places(self, places: Places, feedback: Feedback) -> Trips:
        """The trips from a layer's stations or candidates. The log names those that join badly."""
        if not self.routes:
            return self.from_points(places.points, 0.0)
        turnouts = places.turnouts if isinstance(places, Stations) else self.turnout
        return self.routes.from_places(places, turnouts, feedback)

    def from_points(self, points: Floats, turnouts: Floats | float) -> Trips:
        """The trips from stations at these points of the frame."""
        if not self.routes:
            return PlaneTrips(points, self.town.points, self.metric == Metric.MANHATTAN)
        return self.routes.from_points(points, turnouts)
