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
from ...messages import Feedback, tr
from ...units import percent
from ..outcome import Outcome, ResultLayer
from ..words import within
from .layout import Layout, stations_layer
from .notes import exempt_note, route_note
from .words import describe_plan, describe_today

_ROUNDING = 1e-9  # a share that is this little under the target meets it
_PER_MILLE = 1000  # shares are shown in tenths of a percent


class CurvePoint(NamedTuple):
    """For one number of new stations: the plans that reach most, the best mean and the best worst.

    No plan has more than `most` of the share that is held against the target.
    """

    cover: Layout
    ontime: Layout | None
    mean: float
    worst: float
    most: float


@dataclass(frozen=True)
class StationNeed:
    """What `stationsneeded` found: `steps` for 1, 2, … new stations, at any of the `sites`.

    `missed` is how much of each building is out of reach even with all of those sites open.
    """

    given: Given
    measure: Measure
    today: Layout | None
    steps: list[CurvePoint]
    sites: str
    missed: Floats

    @property
    def target(self) -> float:
        return self.given[TARGET] / 100

    @property
    def curve(self) -> dict[str, Column]:
        """The columns of CURVE. Its first row is for no new station."""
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
        """For each number of new stations, the share that is held against the target."""
        return self.curve["ontime" if self.given[EXPECTED] else "covered"]

    @property
    def count(self) -> int | None:
        """The fewest new stations that meet the target, or None if no plan does."""
        enough = np.flatnonzero(self.shares >= self.target - _ROUNDING)
        return int(enough[0]) if len(enough) else None


def describe(needed: StationNeed, feedback: Feedback) -> Outcome:
    """The summary, layers, number, report and figure of `stationsneeded`."""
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
    summary = [describe_plan(plan, today, measure, given.units), " ".join(verdict)]
    if today:
        summary.insert(0, describe_today(today, measure, given.units))
    if count is None:
        feedback.warn(_advice(needed))

    def report() -> str:
        from .page import needed_page

        return needed_page(given, measure, needed.curve, needed.target, named, summary, feedback)

    def figure() -> Any:
        from .figures import needed_overview

        return needed_overview(measure, needed.curve, needed.target, plan, given.units)

    layers = {
        "SITES": lambda: stations_layer(NEEDED_SITES, [role], [plan], measure, given.units, role),
        "CURVE": lambda: ResultLayer(CURVE, needed.curve, given.units.symbol),
    }
    return Outcome(summary, layers, {"NEEDED": count}, report, figure)


def _aim(needed: StationNeed) -> str:
    """The target as a figure, such as “90% of the buildings within 4 min”."""
    standard = needed.measure.standard
    if not needed.measure.spread:
        text = tr("{target:g}% of the {of} within {standard}")
    elif needed.given[EXPECTED]:
        text = tr("an expected {target:g}% of the {of} within {standard}")
    else:
        text = tr("{target:g}% of the {of} within {standard} on a typical trip")
    target = round(100 * needed.target, 6)
    return text.format(target=target, of=standard.of, standard=within(standard, needed.given.units))


def _verdict(needed: StationNeed) -> list[str]:
    """How many stations it takes, and what is proved of the largest plans that fall short."""
    count = needed.count
    shares = needed.shares
    aim = _aim(needed)
    too_few = len(needed.steps) if count is None else count - 1
    if count is None:
        best = tr(
            "With {count:,} new stations, the best reaches {share}.",
            "With 1 new station, the best reaches {share}.",
            too_few,
            share=percent(shares[too_few]),
        )
        sentences = [tr("No plan was found that reaches {aim}.", aim=aim), best]
    elif count:
        text = tr(
            "It takes {count:,} new stations to reach {aim}.",
            "It takes 1 new station to reach {aim}.",
            count,
            aim=aim,
        )
        sentences = [text]
        if too_few:
            text = tr("With one fewer, the best plan found reaches {share}.")
            sentences.append(text.format(share=percent(shares[too_few])))
    else:
        sentences = [tr("No new station is needed to reach {aim}.", aim=aim)]
    if too_few > 0:
        sentences += _bound_note(max(needed.steps[too_few - 1].most, shares[too_few]), needed.sites)
    if needed.measure.spread and not needed.given[EXPECTED]:
        sentences.append(tr("Real trips scatter: tick EXPECTED to hold the target against those."))
    return sentences


def _bound_note(most: float, sites: str) -> list[str]:
    """The proved bound on the share, rounded up so that it stays true. One of 100% is left out."""
    shown = math.ceil(round(_PER_MILLE * most, 6)) / _PER_MILLE
    text = tr("It is proved that no such plan of {sites} reaches more than {most}.")
    return [text.format(sites=sites, most=percent(shown))] if shown < 1 else []


def _advice(needed: StationNeed) -> str:
    """Why no plan meets the target, and what to change."""
    town = needed.measure.town
    most = 1 - town.weights.total(needed.missed) / town.weights.sum
    if most >= needed.target - _ROUNDING:
        return tr("MAX_ADD is too few for the target. Raise it.")
    if needed.given[EXPECTED]:
        text = tr(
            "some real trips are slow, so even all the sites together reach only {most}. Lower "
            "TARGET to that, raise STANDARD, or allow more sites."
        )
    else:
        text = tr(
            "none of the sites reaches {features} within the standard, so even all the sites "
            "together reach only {most}. Lower TARGET to that, raise STANDARD, or allow more sites."
        )
    features = town.source.features(town.rows[needed.missed > 0])
    shown = percent(math.floor(most * _PER_MILLE) / _PER_MILLE)
    return town.source.say(text.format(features=features, most=shown))
