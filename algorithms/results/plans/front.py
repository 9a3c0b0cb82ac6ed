"""The front of plans, as layers and in words."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ...declared.parameters import MAX_WORST
from ...declared.planstations import FRONT, PLANS, SITES
from ...inputs.given import Given
from ...inputs.measure import Measure
from ...messages import Feedback, counted, tr
from ...solvers.front import Front
from ...solvers.scores import Scores
from ...units import Units, amount
from ..outcome import Layer, Outcome
from ..site.drawings import rates
from ..words import at_least
from .layout import Layout, stations_layer
from .notes import exempt_note, route_note, warn_of_idle
from .words import finding

_SAME_SHARE = 1e-9


class Proof(NamedTuple):
    """`gap` holds for plans of the `sites`, and `anywhere` for those of `all_sites` by road."""

    gap: float
    sites: str
    anywhere: float | None
    all_sites: str


class Planned(NamedTuple):
    """Without the last row's `remote` buildings, some plan has the worst `without_remote`."""

    measure: Measure
    rows: list[Layout]
    named: dict[str, Layout]
    proof: Proof
    without_remote: float = np.nan


def describe(given: Given, planned: Planned, feedback: Feedback) -> Outcome:
    measure, rows, named, proof, _ = planned
    units = given.units
    front = front_of(rows, measure)
    if MAX_WORST in given and "limit" not in named:
        text = tr(
            "No plan has its worst within the limit of {limit}. The smallest possible limit is "
            "{least}, with the center plan. A lower one takes more stations.",
            limit=at_least(given[MAX_WORST], units),
            least=at_least(rows[-1].score.worst, units),
        )
        feedback.warn(text)
    warn_of_idle(named["balanced"], measure, feedback)
    notes = [
        *_proved(len(rows), proof),
        *exempt_note(rows[0], measure),
        *_remote(planned, units),
        *route_note(named["balanced"], measure),
    ]
    summary = [*finding(named, measure, given), " ".join(notes)]

    def table() -> Layer:
        scores = Scores(*np.array([row.score for row in rows]).T)._asdict()
        columns = {
            "step": np.arange(len(rows)),
            "total": front.total,
            "rate": rates(front),
            **scores,
        }
        return Layer(FRONT, {name: columns[name] for name in FRONT.fields}, units.symbol)

    def report() -> str:
        from .page import page

        return page(given, measure, front, named, summary, feedback)

    def figure() -> Any:
        from .figures import overview

        return overview(measure, front, named, units)

    layers = {
        "SITES": lambda: stations_layer(
            SITES, list(named), list(named.values()), measure, units, "balanced"
        ),
        "PLANS": lambda: stations_layer(
            PLANS, range(len(rows)), rows, measure, units, int(front.balanced())
        ),
        "FRONT": table,
    }
    numbers = {"GAP": proof.gap, "GAP_ANYWHERE": proof.anywhere}
    return Outcome(summary, layers, numbers, report, figure)


def front_of(rows: list[Layout], measure: Measure) -> Front:
    worst, mean = np.array([row.score[:2] for row in rows]).T
    steps = np.arange(len(rows))
    weight = measure.town.weights.sum
    return Front(steps, worst, mean * weight, steps < len(rows) - 1, weight)


def name_plans(
    rows: list[Layout],
    others: list[Layout],
    today: Layout | None,
    measure: Measure,
    limit: float | None,
) -> dict[str, Layout]:
    """By role. Of the plans with the highest share, the one with the least mean gets the role."""
    front = front_of(rows, measure)
    plans = [*rows, *others]
    named = {"median": rows[0], "balanced": rows[int(front.balanced())], "center": rows[-1]}
    if limit is not None and (step := front.within(limit)) is not None:
        named["limit"] = rows[int(step)]
    for role, figure in [("cover", "covered"), ("ontime", "ontime")][: 1 + bool(measure.spread)]:
        shares = np.array([getattr(plan.score, figure) for plan in plans])
        best = np.flatnonzero(shares >= shares.max() - _SAME_SHARE)
        named[role] = min((plans[each] for each in best), key=lambda plan: plan.score.mean)
    return {**named, "today": today} if today else named


def _proved(rows: int, proof: Proof) -> list[str]:
    """Each gap, in one sentence with the sites that it holds for."""

    def sentence(gap: float, sites: str) -> str:
        if np.isinf(gap):
            return tr("Nothing is proved about other plans of {sites}.", sites=sites)
        text = tr("It is proved that every plan of {sites} is matched or beaten by {one}")
        if gap:
            text += tr(" to within {gap:g}%")
        text += tr(", on both the mean and the worst trip.")
        return text.format(sites=sites, gap=gap, one=tr("it") if rows == 1 else tr("one of them"))

    found = counted(rows, tr("unbeaten plan was"), tr("unbeaten plans were"))
    gaps = {proof.gap: proof.sites}
    if proof.anywhere is not None:
        gaps[proof.anywhere] = proof.all_sites
    return [tr("{count} found.", count=found), *(sentence(*each) for each in gaps.items())]


def _remote(planned: Planned, units: Units) -> list[str]:
    center = planned.rows[-1]
    town = planned.measure.town
    standard = planned.measure.standard
    if not len(center.remote):
        return []
    text = tr(
        "The worst trip is decided by {places} ({features}), and the center and balanced plans "
        "lean that way. For all others, a plan could bring it from {least} down to {without}. To "
        "plan for those, mark the remote ones in a field and give it as EXEMPT.",
        places=counted(
            len(center.remote), *(tr("remote {n}", n=n) for n in (standard.place, standard.places))
        ),
        features=town.source.features(town.rows[center.remote], len(center.remote)),
        least=amount(center.score.worst, units),
        without=amount(planned.without_remote, units),
    )
    return [text]
