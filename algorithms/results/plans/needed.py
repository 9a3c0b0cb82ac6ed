"""How many stations are needed, as layers and in words."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Column, Floats
from ...declared.stationsneeded import CURVE, EXPECTED, NEEDED_SITES, TARGET
from ...inputs.given import Given
from ...inputs.measure import Measure
from ...messages import Feedback, counted, tr
from ...units import percent
from ..outcome import Layer, Outcome
from ..words import service, within
from .layout import Layout, stations_layer
from .notes import exempt_note, none_over, route_note
from .words import told

_ROUNDING = 1e-9


class Step(NamedTuple):
    """For one number of new stations: the plans that reach most, the best mean and the best worst.

    No plan has more than `most` of the share that is held against the target.
    """

    cover: Layout
    ontime: Layout | None
    mean: float
    worst: float
    most: float


@dataclass(frozen=True)
class Needed:
    """`steps` are for 1, 2, … new stations, at any of the `sites`. With all of those open, so much
    of each building is still `missed`.
    """

    given: Given
    measure: Measure
    today: Layout | None
    steps: list[Step]
    sites: str
    missed: Floats

    @property
    def target(self) -> float:
        return self.given[TARGET] / 100

    @property
    def curve(self) -> dict[str, Column]:
        rows = [(0.0, np.nan, np.nan, 0.0 if self.measure.spread else np.nan, np.nan)]
        if self.today:
            now = self.today.score
            rows = [(now.covered, now.mean, now.worst, now.ontime, now.p90_exp)]
        for each in self.steps:
            expected = (each.ontime or each.cover).score
            best = each.cover.score.covered, each.mean, each.worst
            rows.append((*best, expected.ontime, expected.p90_exp))
        return dict(zip(CURVE.fields, [np.arange(len(rows)), *np.transpose(rows)]))

    @property
    def shares(self) -> Floats:
        return self.curve["ontime" if self.given[EXPECTED] else "covered"]

    @property
    def count(self) -> int | None:
        enough = np.flatnonzero(self.shares >= self.target - _ROUNDING)
        return int(enough[0]) if len(enough) else None


def describe(needed: Needed, feedback: Feedback) -> Outcome:
    given = needed.given
    measure = needed.measure
    today = needed.today
    count = needed.count
    role = "ontime" if given[EXPECTED] else "cover"
    # Where the target is out of reach, the best that can be done is shown.
    size = len(needed.steps) if count is None else count
    plan: Layout = today if today and not size else getattr(needed.steps[max(size, 1) - 1], role)
    named = {"cover": plan, **({"today": today} if today else {})}
    verdict = [*_verdict(needed), *exempt_note(plan, measure), *route_note(plan, measure)]
    summary = [told(plan, today, measure, given.units), " ".join(filter(None, verdict))]
    if today:
        now = service(today.score, measure.standard, given.units)
        summary.insert(0, tr("Today's stations give {service}.", service=now))
    if count is None:
        feedback.warn(_cure(needed))

    def report() -> str:
        from .page import needed_page

        return needed_page(given, measure, needed.curve, needed.target, named, summary, feedback)

    def figure() -> Any:
        from .figures import needed_overview

        return needed_overview(measure, needed.curve, needed.target, plan, given.units)

    layers = {
        "SITES": lambda: stations_layer(NEEDED_SITES, [role], [plan], measure, given.units, role),
        "CURVE": lambda: Layer(CURVE, needed.curve, given.units.symbol),
    }
    return Outcome(summary, layers, {"NEEDED": count}, report, figure)


def _verdict(needed: Needed) -> list[str]:
    count = needed.count
    shares = needed.shares
    measure = needed.measure
    text = tr("{target:g}% of the {of} within {standard}")
    aim = text.format(
        target=round(100 * needed.target, 6),
        of=measure.standard.of,
        standard=within(measure.standard, needed.given.units),
    )
    if measure.spread:
        text = tr("an expected {aim}") if needed.given[EXPECTED] else tr("{aim} on a typical trip")
        aim = text.format(aim=aim)
    size = len(needed.steps) if count is None else count
    stations = counted(size, tr("new station"), tr("new stations"))
    if count is None:
        text = tr("No plan was found that reaches {aim}. With {stations}, the best reaches {best}.")
        said = [text.format(aim=aim, stations=stations, best=percent(shares[-1]))]
    elif count:
        said = [tr("It takes {stations} to reach {aim}.", stations=stations, aim=aim)]
        text = tr("With one fewer, the best plan found reaches {share}.")
        size = size - 1
        said += [text.format(share=percent(shares[size]))] * bool(size)
    else:
        said = [tr("No new station is needed to reach {aim}.", aim=aim)]
    if size:
        said.append(none_over(max(needed.steps[size - 1].most, shares[size]), needed.sites))
    if measure.spread and not needed.given[EXPECTED]:
        said.append(tr("Real trips scatter: tick EXPECTED to hold the target against those."))
    return said


def _cure(needed: Needed) -> str:
    town = needed.measure.town
    most = 1 - town.weights.total(needed.missed) / town.weights.sum
    if most >= needed.target - _ROUNDING:
        return tr("MAX_ADD is too few for the target. Raise it.")
    text = tr("none of the sites reaches {features} within the standard, so even")
    if needed.given[EXPECTED]:
        text = tr("some real trips are slow, so even")
    text += tr(
        " all the sites together reach only {most}. Lower TARGET to that, raise STANDARD, or allow "
        "more sites."
    )
    features = town.source.features(town.rows[needed.missed > 0])
    return town.source.say(
        text.format(features=features, most=percent(math.floor(most * 1000) / 1000))
    )
