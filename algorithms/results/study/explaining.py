"""Why calls are late, and what would help without building, in words and tables."""

from __future__ import annotations

import numpy as np

from ...arrays import Floats, Indices
from ...declared.readcalls import HANDLING, TURNOUT
from ...inputs.study import situation as s
from ...messages import tr
from ...solvers.front import TIE
from ...units import percent
from . import wording as w
from .answer import CAUSES, TOWN, Findings, Lever, TimedCalls
from .judging import worst_first

CAUSE_NAMES = {
    "far": tr("Far from a station"),
    "busy": tr("Nearest engine busy"),
    "turnout": tr("Long turnout"),
    "handling": tr("Long call handling"),
    "slow": tr("Slow trip"),
}
MEANINGS = {
    "far": tr(
        "Even the nearest station is too far to be sure of the limit. Only building mends it."
    ),
    "busy": tr("The nearest engine did not come, or had to finish another call first."),
    "turnout": tr("The crew took longer than usual standards allow to drive off."),
    "handling": tr("The call took longer than usual standards allow to be dispatched."),
    "slow": tr("The trip took longer than that route usually does, or a stamp was late."),
}
_WORST = 6  # districts whose causes are shown


def causes(study: Findings, timed: TimedCalls) -> tuple[list[str], Floats]:
    """The names of the town and of its worst districts, and (those, CAUSES): their late calls."""
    places = study.situation.places
    late = np.flatnonzero(timed.is_late)
    is_cause = np.array([timed.causes[late] == cause for cause in CAUSES], dtype=float).T
    place = timed.clocks.count.place[late]
    members = places.members[:, places.first_run + place[place >= 0]]
    by_district = members @ is_cause[place >= 0]
    rows: Indices = worst_first(study.today.forecasts[0])
    rows = rows[by_district[rows].any(axis=1)][: _WORST * (len(rows) > 1)]
    names = [tr("The whole town"), *study.row_names[rows]]
    return names, np.vstack([is_cause.sum(axis=0), by_district[rows]])


def main_cause(timed: TimedCalls) -> str:
    """A sentence or two on the commonest cause, and on what building could mend."""
    late = timed.causes[timed.is_late]
    if not len(late):
        return ""
    counts = {cause: int((late == cause).sum()) for cause in CAUSES}
    commonest = max(counts, key=counts.__getitem__)
    far = percent(counts["far"] / len(late))
    if commonest == "far":
        return tr(
            "Of the {count:,} late calls, {far} were too far from a station. That is the commonest "
            "cause, and the only one that building mends.",
            "The one late call was too far from a station, which only building mends.",
            len(late),
            far=far,
        )
    return tr(
        "The commonest cause of the {count:,} late calls is “{cause}”, at {share}. Building mends "
        "only those that were too far from a station, which are {far}.",
        "The cause of the one late call is “{cause}”, which building does not mend.",
        len(late),
        cause=CAUSE_NAMES[commonest],
        share=percent(counts[commonest] / len(late)),
        far=far,
    )


def lever_title(lever: Lever, study: Findings) -> str:
    if lever.lever == "engine":
        return tr("One more engine")
    if lever.lever == "handling":
        return tr("Call handling held to {time}", time=w.duration(HANDLING))
    if study.situation.delays.turnout_source == s.INFERRED:
        return tr("Turnout as at the quickest station")
    return tr("Turnout held to {time}", time=w.duration(TURNOUT))


def lever_place(lever: Lever) -> str:
    return lever.station or (tr("every station") if lever.lever == "turnout" else tr("every call"))


def lever_figure(lever: Lever, study: Findings) -> str:
    """The first rule's figure with this lever."""
    today = study.today.forecasts[0]
    if today.rule.share is None:
        return w.duration(today.judged.value[TOWN] + lever.d_mean)
    return w.share(today.judged.value[TOWN] + lever.d_share)


def lever_that_meets(study: Findings) -> str:
    """A sentence on the best lever, if that alone would reach the goal of the town's one rule."""
    today, *others = study.today.forecasts
    levers = best_levers(study)
    if others or not levers or today.rule.is_for_every_place:
        return ""
    best = levers[0]
    figure = today.judged.value[TOWN]
    if today.rule.share is None:
        is_enough = figure + best.d_mean <= today.rule.seconds
    else:
        is_enough = figure + best.d_share >= today.rule.share
    if not is_enough:
        return ""
    return tr(
        "With no building, “{lever}” ({place}) would reach {figure}.",
        lever=lever_title(best, study),
        place=lever_place(best),
        figure=lever_figure(best, study),
    )


def best_levers(study: Findings) -> list[Lever]:
    """The best of each kind on the rule's clock, for the town and for one station."""
    best: dict[tuple[str, bool], Lever] = {}
    for lever in study.levers:
        if lever.unseen is None:
            best.setdefault((lever.lever, lever.station is None), lever)
    everywhere = best.get(("turnout", True))
    at_one = best.get(("turnout", False))
    if everywhere and at_one and everywhere.saved <= at_one.saved + TIE:  # only that one is slow
        del best["turnout", True]
    return list(best.values())


def unseen_levers(study: Findings) -> list[str]:
    """What the levers would gain that are not on the rule's clock."""
    texts = {
        "turnout": tr(
            "Turnout is not on this standard's clock. Holding it to {limit} would still cut the "
            "mean wait by {saved}, and gain {gain} points in time on a clock from the dispatch."
        ),
        "handling": tr(
            "Call handling is not on this standard's clock. Holding it to {limit} would still cut "
            "the mean wait by {saved}, and gain {gain} points in time on a clock from the call."
        ),
    }
    return [
        texts[each.lever].format(
            limit=w.duration(TURNOUT if each.lever == "turnout" else HANDLING),
            saved=w.duration(each.saved),
            gain=f"{100 * each.unseen:.1f}",
        )
        for each in study.levers
        if each.unseen is not None and each.station is None and each.saved >= 1
    ]


def lever_lines(study: Findings) -> list[str]:
    """The best levers for the log, which has no tables."""
    text = tr("{title} ({place}): {points} points in time, and {mean} on the mean.")
    return [
        text.format(
            title=lever_title(each, study),
            place=lever_place(each),
            points=w.points(each.d_share),
            mean=w.shift(each.d_mean),
        )
        for each in best_levers(study)
    ]
