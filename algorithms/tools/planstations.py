"""The front of plans for several stations."""

from __future__ import annotations

from dataclasses import replace

from .. import limits
from ..arrays import Mask
from ..declared import parameters as p
from ..declared.planstations import ADD, CLOSE, MAX_GAP, TIME_LIMIT
from ..inputs.given import Given
from ..messages import CentdianError, Feedback, tr
from ..results.outcome import Outcome
from ..results.plans.front import GapProof, PlanFindings, describe, name_plans
from ..solvers.plans import solve
from ..solvers.plans.sites.locations import OnRoads
from ..solvers.plans.table.plan import Quota
from .planning import Setting, start_clock


def run(given: Given, feedback: Feedback) -> Outcome:
    clock = start_clock(given[TIME_LIMIT], feedback)
    limit = given.get(p.MAX_WORST)
    setting = Setting.read(given, feedback.stage(0, 0.05))
    may_close, quota = _quota(setting, given[ADD], given[CLOSE])
    measure = setting.measure
    today = setting.layout() if setting.stations else None
    if not quota.size:  # only the stations that must stay are left
        only = setting.layout(may_close)
        gap_anywhere = 0.0 if isinstance(setting.problem.locations, OnRoads) else None
        named = name_plans([only], [], today, measure, limit)
        sites = setting.sites_of(None)
        proof = GapProof(0.0, sites, gap_anywhere, sites)
        return describe(given, PlanFindings(measure, [only], named, proof), feedback)

    pool = setting.pool(may_close, quota.most_new, clock)
    found = solve.front(pool, quota, clock, given[MAX_GAP] / 100, limit)
    sites = setting.sites_of(pool)
    all_sites = setting.all_sites if quota.most_new else sites
    proof = GapProof(found.plans.gap, sites, found.gap_anywhere, all_sites)
    if setting.problem.locations and found.gap_anywhere is None and quota.most_new:
        text = tr(
            "There are no CANDIDATES, so {count:,} sites were chosen and tried. The proof holds "
            "for plans of those sites."
        )
        feedback.info(text.format(count=len(pool.numbers)))
    if clock.was_cut:
        feedback.warn(limits.out_of_time(proof.gap, proof.sites, found.plans.is_center_exact))

    rows = [setting.layout(may_close, each) for each in found.plans.sites]
    rows[-1] = replace(rows[-1], remote=found.remote.buildings)
    others = [setting.layout(may_close, each) for each in found.shares]
    named = name_plans(rows, others, today, measure, limit)
    return describe(given, PlanFindings(measure, rows, named, proof, found.remote.worst), feedback)


def _quota(setting: Setting, add: int, close: int) -> tuple[Mask, Quota]:
    """Which stations may close, and what counts as a plan."""
    free = int((~setting.fixed).sum())
    if close > free:
        raise CentdianError(
            _too_many_closed(setting).format(close=close, most=free, all=setting.existing)
        )
    if add > setting.most_new:
        text = tr(
            "ADD is {count:,}, but there are only {most:,} sites. Lower it to {most:,}, or give "
            "more."
        )
        raise CentdianError(text.format(count=add, most=setting.most_new))
    if not setting.existing + add - close:
        raise CentdianError(tr("A plan would have no station. Raise ADD, or lower CLOSE."))
    old = free if close else 0
    return ~setting.fixed & (close > 0), Quota(old + add - close, add, old)


def _too_many_closed(setting: Setting) -> str:
    """The template of the error for a CLOSE that is over the number of stations that may close."""
    if not setting.stations:
        return tr(
            "CLOSE is {close:,}, but there are no EXISTING stations. Give them, or set it to 0."
        )
    if setting.fixed.any():
        return tr(
            "CLOSE is {close:,}, but only {most:,} of the {all:,} stations may close. Lower it to "
            "{most:,}, or free more in FIXED."
        )
    return tr(
        "CLOSE is {close:,}, but only {most:,} of the {all:,} stations may close. Lower it to "
        "{most:,}."
    )
