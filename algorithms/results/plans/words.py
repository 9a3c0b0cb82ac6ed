"""What a plan changes and gives, in words."""

from __future__ import annotations

import numpy as np

from ...arrays import norm
from ...inputs.given import Given
from ...inputs.measure import Measure
from ...messages import tr
from ...units import Units, amount, percent
from ..words import ROLE_NAMES, reached, series, service
from .layout import Layout, moves

_TOLD = "median", "center", "limit", "cover", "ontime", "balanced"


def change(plan: Layout, units: Units) -> str:
    """What is done to today's stations, such as “moving Company 4 by 1.2 km”."""
    pairs = moves(plan)
    parts = []
    for old, new in pairs:
        metres = float(norm(plan.points[old] - plan.points[new]))
        far = (
            f"{metres / 1000:.1f} km"
            if metres >= 1000 and not units.miles
            else amount(metres, units.of_length)
        )
        parts.append(tr("moving {name} by {far}", name=plan.names[old], far=far))
    closed = [
        plan.names[i] for i in np.flatnonzero(plan.status == "closed") if i not in dict(pairs)
    ]
    added = int((plan.status == "new").sum()) - len(pairs)
    parts += [tr("closing {names}", names=series(closed))] * bool(closed)
    parts += [
        tr("adding a station") if added == 1 else tr("adding {count} stations", count=added)
    ] * bool(added)
    return series(parts)


def told(plan: Layout, today: Layout | None, measure: Measure, units: Units) -> str:
    """What the plan gives, against today if there are stations."""
    new = plan.score
    share = reached(plan.score, measure.standard, units)
    if today is None:
        text = tr("It reaches {share}, with a mean trip of {mean} and a worst of {worst}.")
        text = text.format(
            share=share, mean=amount(new.mean, units), worst=amount(new.worst, units)
        )
    elif not (done := change(plan, units)):
        text = tr("Today's stations stay as they are.")
    else:
        before = percent(today.score.share)
        text = tr(
            "{done} {worst}, {mean}, and reaches {share}{instead}.",
            done=done,
            worst=_shift(tr("the worst trip"), today.score.worst, new.worst, units),
            mean=_shift(tr("the mean"), today.score.mean, new.mean, units),
            share=share,
            instead=tr(", as today")
            if percent(new.share) == before
            else tr(" instead of {share}", share=before),
        )
    return text[0].upper() + text[1:]


def _shift(what: str, before: float, after: float, units: Units) -> str:
    old = amount(before, units)
    new = amount(after, units)
    text = (
        tr("cuts {what} from {old} to {new}")
        if after < before
        else tr("raises {what} from {old} to {new}")
    )
    return (tr("leaves {what} at {old}") if old == new else text).format(
        what=what, old=old, new=new
    )


def by_plan(named: dict[str, Layout]) -> list[tuple[str, Layout]]:
    """Each plan once, under the names of all its roles. The balanced plan is the last."""
    roles: dict[int, list[str]] = {}
    for role in (role for role in _TOLD if role in named):
        roles[id(named[role])] = [*roles.pop(id(named[role]), []), role]
    plans = []
    for same in roles.values():
        first, *others = (ROLE_NAMES[role] for role in sorted(same, key="balanced".__ne__))
        title = series([first, *(each[0].lower() + each[1:] for each in others)])
        plans.append((title, named[same[0]]))
    return plans


def finding(named: dict[str, Layout], measure: Measure, given: Given) -> list[str]:
    """Today first, and the balanced plan last."""
    today = named.get("today")
    units = given.units
    said = [f"{title}: {told(plan, today, measure, units)}" for title, plan in by_plan(named)]
    if not today:
        return said
    now = service(today.score, measure.standard, units)
    return [tr("Today's stations give {service}.", service=now), *said]
