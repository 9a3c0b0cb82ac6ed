"""What a plan changes and gives, in words."""

from __future__ import annotations

import numpy as np

from ...arrays import norm
from ...inputs.measure import Measure
from ...messages import tr
from ...solvers.scores import Score
from ...units import Units, amount, percent
from ..words import ROLE_NAMES, reached, series, service
from .layout import Layout, moves

_ROLES_IN_ORDER = "median", "center", "limit", "cover", "ontime", "balanced"
_KILOMETRE = 1000  # metres


def describe_today(today: Layout, measure: Measure, units: Units) -> str:
    """The sentence on what today's stations give."""
    return service(tr("Today's stations give {service}."), today.score, measure.standard, units)


def describe_plan(plan: Layout, today: Layout | None, measure: Measure, units: Units) -> str:
    """What the plan gives. If there are stations today, also what it changes."""
    share = reached(plan.score, measure.standard, units)
    if today is None:
        return tr(
            "It reaches {share}, with a mean trip of {mean} and a worst of {worst}.",
            share=share,
            mean=amount(plan.score.mean, units),
            worst=amount(plan.score.worst, units),
        )
    changes = _changes(plan, units)
    if not changes:
        return tr("Today's stations stay as they are.")
    before = percent(today.score.share)
    if percent(plan.score.share) == before:
        reach = tr("The plan reaches {share}, as today.", share=share)
    else:
        reach = tr("The plan reaches {share} instead of {before}.", share=share, before=before)
    worst = _worst_change(today.score, plan.score, units)
    mean = _mean_change(today.score, plan.score, units)
    return " ".join([*changes, worst, mean, reach])


def _changes(plan: Layout, units: Units) -> list[str]:
    """A sentence for each move, one for the closures and one for the additions."""
    pairs = dict(moves(plan))
    sentences = []
    for old, new in pairs.items():
        distance = _distance(float(norm(plan.points[old] - plan.points[new])), units)
        sentences.append(tr("Move {name} by {distance}.", name=plan.names[old], distance=distance))
    closed = [
        station for station in np.flatnonzero(plan.status == "closed") if station not in pairs
    ]
    if closed:
        sentences.append(tr("Close {names}.", names=series(list(plan.names[closed]))))
    added = int((plan.status == "new").sum()) - len(pairs)
    if added:
        sentences.append(tr("Add {count:,} stations.", "Add a station.", added))
    return sentences


def _distance(metres: float, units: Units) -> str:
    if metres >= _KILOMETRE and not units.miles:
        return f"{metres / _KILOMETRE:.1f} km"
    return amount(metres, units.of_length)


def _worst_change(before: Score, after: Score, units: Units) -> str:
    old = amount(before.worst, units)
    new = amount(after.worst, units)
    if old == new:
        return tr("The worst trip stays at {old}.", old=old)
    if after.worst < before.worst:
        return tr("The worst trip falls from {old} to {new}.", old=old, new=new)
    return tr("The worst trip rises from {old} to {new}.", old=old, new=new)


def _mean_change(before: Score, after: Score, units: Units) -> str:
    old = amount(before.mean, units)
    new = amount(after.mean, units)
    if old == new:
        return tr("The mean stays at {old}.", old=old)
    if after.mean < before.mean:
        return tr("The mean falls from {old} to {new}.", old=old, new=new)
    return tr("The mean rises from {old} to {new}.", old=old, new=new)


def titled_plans(named: dict[str, Layout]) -> list[tuple[str, Layout]]:
    """Each plan once, with a title that names all its roles. The balanced plan is the last."""
    roles_of_plan: dict[int, list[str]] = {}
    for role in _ROLES_IN_ORDER:
        if role in named:
            # Taking the plan out and putting it back moves it to the place of its last role.
            earlier = roles_of_plan.pop(id(named[role]), [])
            roles_of_plan[id(named[role])] = [*earlier, role]
    plans = []
    for roles in roles_of_plan.values():
        balanced_first = sorted(roles, key=lambda role: role != "balanced")
        first, *others = (ROLE_NAMES[role] for role in balanced_first)
        title = series([first, *(name[0].lower() + name[1:] for name in others)])
        plans.append((title, named[roles[0]]))
    return plans


def findings(named: dict[str, Layout], measure: Measure, units: Units) -> list[str]:
    """A paragraph for each named plan: today's first, and the balanced plan last."""
    today = named.get("today")
    paragraphs = [describe_today(today, measure, units)] if today else []
    for title, plan in titled_plans(named):
        paragraphs.append(f"{title}: {describe_plan(plan, today, measure, units)}")
    return paragraphs
