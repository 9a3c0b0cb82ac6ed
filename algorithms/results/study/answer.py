"""What the whole study found."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...arrays import Column, Floats, Indices, Mask
from ...declared.readcalls import Clock
from ...declared.study import PLANNED_DISTRICT
from ...geometry import geos
from ...geometry.shapes import Shapes
from ...inputs.count.clocks import Clocks
from ...inputs.given import Given
from ...inputs.measure import Measure
from ...inputs.study.crews import Crews
from ...inputs.study.rules import Rule
from ...inputs.study.situation import Situation
from ...solvers.forecast.baseline import Figure, Figures
from ..calibration.answer import Calibration
from ..coverage.tables import StationCoverage
from ..plans.layout import Layout
from ..workload.tables import WorkloadStudy

if TYPE_CHECKING:
    from ...solvers.roads.faults import Faults

NEARLY_ALL = 0.99
"""Past this share in time, a plan would chase a few remote buildings at the cost of all others."""
CAUSES = "far", "busy", "turnout", "handling", "slow"
PLANNED = -2
TOWN = -1
"""The last two rows of a forecast. Those before them are the districts."""
_PLOT = 30.0  # metres around the planned buildings, which their district has too


class Farthest(NamedTuple):
    """The `typical` seconds to the farthest building, and the ends of the model's range."""

    typical: float = math.nan
    quickest: float = math.nan
    slowest: float = math.nan


@dataclass(frozen=True)
class Forecast:
    """Each row's figures by one rule. `met` is 1, 0 or NaN. A row `is_shown` if the rule holds.

    For a rule on every place, `farthest` is the time to the farthest building.
    """

    rule: Rule
    figures: Figures
    met: Floats
    basis: Column
    is_shown: Mask
    farthest: Farthest = Farthest()

    @property
    def judged(self) -> Figure:
        """The figure that the rule is about."""
        return self.figures.mean if self.rule.share is None else self.figures.share

    @property
    def gains(self) -> Floats:
        """By how much that is better than today."""
        return -self.judged.change if self.rule.share is None else self.judged.change

    @property
    def is_ever_served(self) -> bool:
        """Whether the stations together have the engines or people that the rule asks for."""
        return not math.isnan(self.figures.mean.value[TOWN])

    @property
    def reaches_goal(self) -> bool:
        """Whether the whole town's figure meets the rule, though its range may hold the goal."""
        if self.rule.is_for_every_place:
            return bool(self.met[TOWN] != 0)
        if self.rule.share is None:
            return bool(self.judged.value[TOWN] <= self.rule.seconds)
        return bool(self.judged.value[TOWN] >= self.rule.share)

    @property
    def districts(self) -> Indices:
        """The rows of the districts that it holds in, and that have a figure."""
        return np.flatnonzero((self.is_shown & np.isfinite(self.figures.share.value))[:PLANNED])


@dataclass(frozen=True)
class Selection:
    """How an option was chosen: among so many `sites`, and for so many `places`.

    No other choice does better by more than `gap`, which is seconds `by_mean` and else a share.
    For each new station, `neighbours` has the station of today that it is next door to, or -1, and
    `alternatives` the points that would do nearly as well.
    """

    add: int
    close: int
    sites: int
    are_lots: bool
    are_all_sites: bool
    places: int
    is_merged: bool
    is_for_calls: bool
    is_busy: bool
    by_mean: bool
    neighbours: Indices
    alternatives: list[Floats] = field(default_factory=list)
    gap: float = 0.0
    was_cut: bool = False


@dataclass(frozen=True)
class Option:
    """Some stations, with a forecast for each rule. A proposal has no `choice`, nor has today.

    The rest is the model's own: `plan` and the buildings' `costs` with every engine at home, and
    the share of the calls in time when they are `replayed`. Without stations there is no `plan`.
    """

    key: str
    crews: Crews
    forecasts: list[Forecast]
    plan: Layout | None
    costs: Floats
    replayed: float = math.nan
    choice: Selection | None = None

    @property
    def layout(self) -> Layout:
        """The plan of an option that has stations."""
        if self.plan is None:
            raise ValueError(self.key)
        return self.plan

    def count(self, status: str) -> int:
        """How many of its stations are new, kept or closed."""
        return int((self.plan.status == status).sum()) if self.plan else 0

    @property
    def changes_anything(self) -> bool:
        return bool(self.count("new") or self.count("closed"))

    @property
    def is_met(self) -> bool:
        """Whether the town clearly meets every rule."""
        return all(each.met[TOWN] == 1 for each in self.forecasts)

    @property
    def reaches_goals(self) -> bool:
        """Whether its figures meet every rule, though their ranges may hold the goal."""
        return all(each.reaches_goal for each in self.forecasts)

    @property
    def is_missed(self) -> bool:
        """Whether the town clearly misses some rule."""
        return any(each.met[TOWN] == 0 for each in self.forecasts)

    @property
    def losses(self) -> Floats:
        """For each district and the planned buildings, the rise of the first engine's mean."""
        first = [each for each in self.forecasts if each.rule.is_first_engine] or self.forecasts
        rises = [np.where(each.is_shown, each.figures.mean.change, np.nan) for each in first]
        return np.nan_to_num(np.fmax.reduce(rises))[:TOWN]

    @property
    def greatest_loss(self) -> float:
        return float(self.losses.max(initial=0))


def least_that_meets(options: list[Option]) -> Option | None:
    """The option with the fewest more stations that reaches every goal, closing aside."""
    meeting = [each for each in options if each.count("new") and each.reaches_goals]
    return min(meeting, key=lambda each: each.count("new") - each.count("closed"), default=None)


class Lever(NamedTuple):
    """What costs no building. `saved` is the seconds that the mean call gains, on any clock.

    Where the first rule's clock does not show it, `unseen` is the share that it brings in time on
    the clock that does.
    """

    lever: str
    station: str | None
    d_mean: float
    d_share: float
    saved: float
    unseen: float | None = None


@dataclass(frozen=True)
class TimedCalls:
    """Each call of the log: its `seconds` and its limit on the first rule's clock, why it is
    `left_out`, and its cause if it is late. Texts are empty where they do not apply.
    """

    clocks: Clocks
    clock: Clock
    seconds: Floats
    limits: Floats
    left_out: Column
    causes: Column

    @property
    def counts(self) -> Mask:
        return self.left_out == ""

    @property
    def is_late(self) -> Mask:
        return self.causes != ""


@dataclass(frozen=True)
class Findings:
    """All that the study found, from which its layers, words and report are made.

    `measure` and `coverage` are on the first rule's clock. Without stations, `coverage` is that of
    the option `shown`. The roads' `faults` are found on demand.
    """

    situation: Situation
    measure: Measure
    today: Option
    options: list[Option]
    shown: Option
    levers: list[Lever]
    timed: TimedCalls | None
    coverage: StationCoverage
    calibration: Calibration | None
    workload: WorkloadStudy | None
    faults: Callable[[], dict[str, Faults]]

    @property
    def given(self) -> Given:
        return self.situation.given

    @property
    def plans(self) -> list[Option]:
        """Today if there are stations, and then the options."""
        return [self.today, *self.options] if self.today.plan else self.options

    @property
    def row_names(self) -> Column:
        """The names of a forecast's rows. The whole town has None."""
        return np.array([*self.situation.districts.names, PLANNED_DISTRICT, None], dtype=object)

    @cached_property
    def outlines(self) -> Shapes:
        """The districts' rings. Each one's owner is its row in a forecast."""
        districts = self.situation.districts
        places = self.situation.places
        rings = geos.shapes_of(districts.outlines or [])
        if districts.outlines is None and len(districts.names):
            rings = self.coverage.areas()
        if not len(places.planned):
            return rings
        estate = geos.shapes_of([geos.hull(places.points[places.planned]).buffer(_PLOT, 2)])
        return Shapes.joined([(rings, len(districts.names)), (estate, 1)])
