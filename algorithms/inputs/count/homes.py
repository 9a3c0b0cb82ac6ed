"""The station of each run: by the names in the log, or else by the places of its unit's runs."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Indices, Mask, sums
from ...declared.calibrate import UNITS
from ...messages import Feedback, Progress
from ...solvers.count.origins import Origins
from ...solvers.roads.trips import RoadTrips
from ..calls.cells import Cells
from ..calls.runs import Runs
from ..calls.units import NO_STATION, homes_by_name
from ..given import Given
from ..stations import Stations

_IN_TOWN = 0.2  # of a unit's runs; with fewer in the town, it is a neighbour's whatever its name
_AT_HOME = 0.15  # of a unit's runs; with fewer in a station's area, its number misleads
_FEWEST_RUNS = 8  # runs that it takes to overrule a name
_REGULAR = 0.1  # of a station's runs, that a unit must make to count as one of its engines
_TOGETHER = 0.05  # of a station's calls, to which it must send so many engines to have them


@dataclass(frozen=True)
class Homes:
    """The home station of each run, in `station`, or `NO_STATION`. The masks are for the `units`.

    A unit that `is_placed` got its station from the places of its runs. One that `roams` or that
    `is_nearer` has none: see `Origins`.
    """

    units: Cells
    station: Indices
    is_placed: Mask
    fits: Mask
    roams: Mask
    is_nearer: Mask

    @classmethod
    def none(cls, runs: Runs) -> Homes:
        """No station for any run, for a town without stations."""
        units = Cells.of(runs.unit)
        nothing = np.zeros(len(units.texts), dtype=bool)
        return cls(units, np.full(len(runs), NO_STATION), nothing, nothing, nothing, nothing)

    @property
    def of_units(self) -> Indices:
        """The station that most of each unit's runs have."""
        pairs, counts = np.unique([self.units.codes, self.station], axis=1, return_counts=True)
        pairs = pairs[:, np.argsort(counts, kind="stable")]
        found = np.full(len(self.units.texts), NO_STATION)
        found[pairs[0]] = pairs[1]
        return found


def read_homes(
    given: Given,
    runs: Runs,
    stations: Stations,
    trips: RoadTrips,
    seconds: Floats,
    is_in_town: Mask,
    progress: Progress,
) -> Homes:
    """Each run's home station: the one that its names give, unless its places say otherwise.

    `trips` lead to the runs with a place. `seconds` are the real times of the runs that may be
    used, and NaN for the others.
    """
    units = Cells.of(runs.unit)
    unit = units.codes
    count = len(units.texts)
    named, is_sure = homes_by_name(runs, stations, given, Feedback())
    is_sure |= UNITS in given and named != NO_STATION
    rows = np.flatnonzero(is_in_town & (seconds > 0))
    nothing = np.zeros(count, dtype=bool)
    if is_sure.all() or not len(rows) or not runs.has_units:
        is_known = sums(unit, (named != NO_STATION) * 1.0, count) > 0
        return Homes(units, named, nothing, is_known, nothing, nothing)

    places = runs.place[rows]
    origins = Origins.of(
        trips.to_only(places), runs.town.points[places], seconds[rows], unit[rows], count, progress
    )
    placed = sums(unit, (runs.place >= 0) * 1.0, count)
    is_foreign = (sums(unit, is_in_town * 1.0, count) < _IN_TOWN * placed) & (
        placed >= _FEWEST_RUNS
    )
    fits = origins.fit & ~is_foreign & np.array([bool(name) for name in units.texts])
    is_misled = (origins.shares[unit, named] < _AT_HOME) & (origins.count[unit] >= _FEWEST_RUNS)
    is_by_places = ~is_sure & fits[unit] & ((named == NO_STATION) | is_misled)
    has_no_station = ~is_sure & (is_foreign | origins.roams | origins.is_nearer)[unit]
    # A ladder that goes all over the town still starts from the station that its name gives.
    has_no_station &= is_foreign[unit] | is_misled | (len(stations.rows) == 1)
    station = np.where(
        is_by_places, origins.station[unit], np.where(has_no_station, NO_STATION, named)
    )
    is_placed = sums(unit, (is_by_places & (station != named)) * 1.0, count) > 0
    is_settled = sums(unit, is_sure * 1.0, count) > 0
    return Homes(
        units,
        station,
        is_placed,
        fits | is_settled,
        origins.roams & ~is_foreign & ~is_settled,
        origins.is_nearer & ~is_settled,
    )


def engines_of(runs: Runs, station: Indices, count: int) -> Indices:
    """How many engines the runs show at each station, and at least one.

    Those are the units that serve there side by side. Where the log names only the station, they
    are as many as it often sends to one call.
    """
    engines = np.ones(count, dtype=np.int64)
    unit = Cells.of(runs.unit).codes
    for each in np.unique(station[station != NO_STATION]):
        rows = np.flatnonzero(station == each)
        if (runs.unit[rows] == runs.station[rows]).all():
            sent = np.unique(runs.incident[rows], return_counts=True)[1]
            engines[each] = np.sort(sent)[int((1 - _TOGETHER) * (len(sent) - 1))]
            continue
        own, made = np.unique(unit[rows], return_counts=True)
        middle = np.median(rows)
        spans = (rows[unit[rows] == regular] for regular in own[made >= _REGULAR * len(rows)])
        engines[each] = max(sum(span[0] <= middle <= span[-1] for span in spans), 1)
    return engines
