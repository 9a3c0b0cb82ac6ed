"""The front of plans, as layers and in words."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ...declared.parameters import MAX_WORST
from ...declared.planstations import FRONT, PLANS, SITES
from ...inputs.given import Given
from ...inputs.measure import Measure
from ...messages import Feedback, tr
from ...solvers.front import Front
from ...solvers.scores import Scores
from ...units import Units, amount
from ..outcome import Outcome, ResultLayer
from ..site.drawings import rates
from ..words import at_least
from .layout import Layout, stations_layer
from .notes import exempt_note, route_note, warn_of_idle
from .words import findings

_SAME_SHARE = 1e-9  # shares that differ by less are a tie


class GapProof(NamedTuple):
    """The proved gaps in percent, each with the words for the sites that it holds for.

    `gap` holds for plans of the `sites`. By road, `anywhere` holds for those of `all_sites`.
    """

    gap: float
    sites: str
    anywhere: float | None
    all_sites: str


class PlanFindings(NamedTuple):
    """What `planstations` found: the `rows` of the front, and the plans that are `named` by role.

    Without the last row's `remote` buildings, some plan has the worst `without_remote`.
    """

    measure: Measure
    rows: list[Layout]
    named: dict[str, Layout]
    proof: GapProof
    without_remote: float = np.nan


def describe(given: Given, found: PlanFindings, feedback: Feedback) -> Outcome:
    """The summary, layers, numbers, report and figure of `planstations`."""
    measure, rows, named, proof, _ = found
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
        *_proof_note(len(rows), proof),
        *exempt_note(rows[0], measure),
        *_remote_note(found, units),
        *route_note(named["balanced"], measure),
    ]
    summary = [*findings(named, measure, units), " ".join(notes)]

    def table() -> ResultLayer:
        scores = Scores(*np.array([row.score for row in rows]).T)._asdict()
        columns = {
            "step": np.arange(len(rows)),
            "total": front.total,
            "rate": rates(front),
            **scores,
        }
        return ResultLayer(FRONT, {name: columns[name] for name in FRONT.fields}, units.symbol)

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
    """The plans' figures as a front, on which there is nothing between one plan and the next."""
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
    """The plan for each role, from the front's `rows` and the `others` that were found for a share.

    Of the plans with the highest share, the one with the least mean gets the role.
    """
    front = front_of(rows, measure)
    plans = [*rows, *others]
    named = {"median": rows[0], "balanced": rows[int(front.balanced())], "center": rows[-1]}
    if limit is not None and (step := front.within(limit)) is not None:
        named["limit"] = rows[int(step)]
    figure_of_role = {"cover": "covered"}
    if measure.spread:
        figure_of_role["ontime"] = "ontime"
    for role, figure in figure_of_role.items():
        shares = np.array([getattr(plan.score, figure) for plan in plans])
        best = np.flatnonzero(shares >= shares.max() - _SAME_SHARE)
        named[role] = min((plans[each] for each in best), key=lambda plan: plan.score.mean)
    return {**named, "today": today} if today else named


def _proof_note(rows: int, proof: GapProof) -> list[str]:
    """How many plans were found, and each gap in one sentence with the sites that it holds for."""
    sites_of_gap = {proof.gap: proof.sites}
    if proof.anywhere is not None:
        sites_of_gap[proof.anywhere] = proof.all_sites
    count = tr("{count:,} unbeaten plans were found.", "1 unbeaten plan was found.", rows)
    return [count, *(_gap_sentence(rows, gap, sites) for gap, sites in sites_of_gap.items())]


def _gap_sentence(rows: int, gap: float, sites: str) -> str:
    if np.isinf(gap):
        return tr("Nothing is proved about other plans of {sites}.", sites=sites)
    if not gap:
        return tr(
            "It is proved that every plan of {sites} is matched or beaten by one of them, on both "
            "the mean and the worst trip.",
            "It is proved that every plan of {sites} is matched or beaten by it, on both the mean "
            "and the worst trip.",
            rows,
            sites=sites,
        )
    return tr(
        "It is proved that every plan of {sites} is matched or beaten by one of them to within "
        "{gap:g}%, on both the mean and the worst trip.",
        "It is proved that every plan of {sites} is matched or beaten by it to within {gap:g}%, "
        "on both the mean and the worst trip.",
        rows,
        sites=sites,
        gap=gap,
    )


def _remote_note(found: PlanFindings, units: Units) -> list[str]:
    """The advice on the few buildings that decide the worst, if there are any."""
    center = found.rows[-1]
    town = found.measure.town
    if not len(center.remote):
        return []
    cause = tr(
        "The worst trip is decided by {count:,} remote {places} ({features}), and the center and "
        "balanced plans lean that way.",
        "The worst trip is decided by 1 remote {place} ({features}), and the center and balanced "
        "plans lean that way.",
        len(center.remote),
        place=found.measure.standard.place,
        places=found.measure.standard.places,
        features=town.source.features(town.rows[center.remote], len(center.remote)),
    )
    advice = tr(
        "For all others, a plan could bring it from {least} down to {without}. To plan for those, "
        "mark the remote ones in a field and give it as EXEMPT.",
        least=amount(center.score.worst, units),
        without=amount(found.without_remote, units),
    )
    return [cause, advice]
