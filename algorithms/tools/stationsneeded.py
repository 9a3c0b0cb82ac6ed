"""The fewest new stations that meet a standard."""

from __future__ import annotations

from functools import partial

import numpy as np

from ..declared.planstations import MAX_GAP, TIME_LIMIT
from ..declared.stationsneeded import EXPECTED, MAX_ADD, TARGET
from ..inputs.given import Given
from ..messages import CentdianError, Feedback, tr
from ..results.outcome import Outcome
from ..results.plans.needed import CurvePoint, StationNeed, describe
from ..solvers.plans import curve
from .planning import Setting, start_clock


def run(given: Given, feedback: Feedback) -> Outcome:
    clock = start_clock(given[TIME_LIMIT], feedback)
    target = given[TARGET] / 100
    setting = Setting.read(given, feedback.stage(0, 0.05))
    is_expected = given[EXPECTED]
    most = min(given[MAX_ADD], setting.most_new)
    none_close = np.zeros_like(setting.fixed)
    if is_expected and not setting.measure.spread:
        text = tr(
            "EXPECTED needs times by road, on roads that say how far real trips scatter. Make "
            "such roads with calibrate, or give prepareroads a SPREAD; or else untick EXPECTED."
        )
        raise CentdianError(text)
    if not (most or setting.stations):
        raise CentdianError(tr("There is no station to judge. Raise MAX_ADD, or give EXISTING."))
    if most < given[MAX_ADD]:
        text = tr(
            "With only {count:,} sites to choose from, the curve ends there.",
            "With only 1 site to choose from, the curve ends there.",
            most,
        )
        feedback.info(text)
    pool = setting.pool(none_close, max(most, 1), clock)
    found = curve.solve(pool, most, target, is_expected, clock, given[MAX_GAP] / 100)
    if clock.was_cut:
        text = tr("TIME_LIMIT cut the search short, so some figures may not be the best.")
        feedback.warn(text + " " + tr("Allow more time."))

    layout = partial(setting.layout, none_close)
    steps = [
        CurvePoint(
            layout(each.cover.sites),
            layout(each.ontime.sites) if each.ontime else None,
            layout(each.median).score.mean,
            layout(each.center).score.worst,
            (each.ontime if each.ontime and is_expected else each.cover).most,
        )
        for each in found
    ]
    today = setting.layout() if setting.stations else None
    missed = curve.missed_by_all(pool, is_expected)
    needed = StationNeed(given, setting.measure, today, steps, setting.sites_of(pool), missed)
    return describe(needed, feedback)
