"""Whether the town meets its standard today, and where not, in words and tables."""

from __future__ import annotations

import math

import numpy as np

from ...arrays import Floats, Indices
from ...declared.readcalls import Clock
from ...inputs.count.clocks import picked
from ...inputs.study import situation as s
from ...messages import counted, tr
from ...solvers.days import hour_of
from ...solvers.scatter import width_of
from ...solvers.weights import Weights
from ..report.page import Columns
from ..words import series
from . import counting
from . import wording as w
from .answer import PLANNED, TOWN, Forecast, Study, Timed

NIGHT = 0, 7
"""From and to this hour."""
_DIFFERS = 10.0  # seconds between the medians of day and night
_SURE = 3.0  # standard errors, likewise
_FEWEST = 20  # calls of each, likewise
_NAMED = 3  # districts on the first page


def verdict(study: Study) -> str:
    """Whether the standard is met, by the best evidence that there is."""
    forecasts = study.today.forecasts
    first = forecasts[0]
    is_measured = any(each.basis[TOWN] == s.LOG for each in forecasts)
    if not (study.today.plan or is_measured):
        return ""
    text = tr("The standard is too close to call: {why}.")
    if study.today.is_missed:
        text = tr("The standard is not met: {why}.")
    elif study.today.is_met:
        text = tr("The standard is met: {why}.")
        if not is_measured:
            text = tr(
                "On paper the standard is met: {why}. Only a dispatch log can show that it is met "
                "in life."
            )
    if len(forecasts) == 1:
        return text.format(why=_reached(first, study))
    verdicts = np.array([each.met[TOWN] for each in forecasts])
    why = tr("of its {count} rules, the town meets {met} and misses {missed}")
    if np.isnan(verdicts).any():
        why = tr(
            "of its {count} rules, the town meets {met}, misses {missed} and is close on {close}"
        )
    counts = {"met": verdicts == 1, "missed": verdicts == 0, "close": np.isnan(verdicts)}
    return text.format(
        why=why.format(count=len(verdicts), **{k: v.sum() for k, v in counts.items()})
    )


def _reached(forecast: Forecast, study: Study) -> str:
    """What follows the verdict on one rule."""
    rule = forecast.rule
    is_measured = forecast.basis[TOWN] == s.LOG and study.timed
    if is_measured and rule.share is None:
        text = tr("the log shows a mean of {figure}, and the goal is {limit}")
    elif is_measured:
        text = tr("the log shows {figure} of {of} reached in time, and the goal is {goal}")
    elif math.isnan(forecast.figures.mean.value[TOWN]):
        text = tr("today's stations together have too few engines or people")
    elif rule.share is None:
        text = tr("today's stations reach a mean of {figure}, and the goal is {limit}")
    elif rule.is_for_every_place and not rule.has_own_limits:
        text = tr("the farthest {place} takes {farthest}, and every one must be within {limit}")
    else:
        text = tr("today's stations reach {figure} of the {of} in time, and the goal is {goal}")
    standard = study.measure.standard
    return text.format(
        figure=w.figure(forecast, TOWN),
        limit=w.duration(rule.seconds),
        goal=f"{100 * (rule.share or 0):g}%",
        of=counting.calls_noun(study.timed) if is_measured and study.timed else standard.of,
        place=standard.place,
        farthest=w.duration(forecast.farthest),
    )


def rules_table(study: Study) -> Columns:
    """A row for each rule: what it asks, what is reached, the verdict, and what that rests on."""
    forecasts = study.today.forecasts

    def asks(forecast: Forecast) -> str:
        rule = forecast.rule
        demand = f"{rule.demand} ({rule.zone})" if rule.zone else rule.demand
        return rule.name if rule.demand in rule.name else f"{rule.name}: {demand}"

    def reached(forecast: Forecast) -> str:
        if not (forecast.rule.is_for_every_place and math.isfinite(forecast.farthest)):
            return w.figure(forecast, TOWN) or tr("never")
        text = tr("{share}; the farthest in {time}")
        return text.format(share=w.figure(forecast, TOWN), time=w.duration(forecast.farthest))

    def evidence(forecast: Forecast) -> str:
        calls = counted(round(forecast.figures.weight[TOWN]), tr("call"), tr("calls"))
        return {
            s.LOG: tr("measured on {calls}", calls=calls),
            s.MODEL: tr("modelled"),
            s.TYPICAL: tr("modelled with typical times"),
        }[forecast.basis[TOWN]]

    columns = {
        tr("Rule"): [*map(asks, forecasts)],
        tr("Reached"): [*map(reached, forecasts)],
        tr("Range"): [w.span(each, TOWN) for each in forecasts],
        tr("Verdict"): [w.verdict(each, TOWN) for each in forecasts],
        tr("Evidence"): [*map(evidence, forecasts)],
    }
    return {heading: cells for heading, cells in columns.items() if any(cells)}


def rule_lines(study: Study) -> list[str]:
    """That table for the log, which has no tables."""
    return ["; ".join(filter(None, row)) + "." for row in zip(*rules_table(study).values())]


def worst_first(forecast: Forecast) -> Indices:
    """The districts, with those that surely do worst first. A few unlucky calls are not sure."""
    rows = forecast.districts
    judged = forecast.judged
    key = -judged.low[rows] if forecast.rule.share is None else judged.high[rows]
    return rows[np.lexsort((-np.nan_to_num(forecast.figures.mean.value[rows]), key))]


def worst_districts(study: Study) -> str:
    """Of the first rule that some district misses, or else of the first rule."""
    forecasts = [each for each in study.today.forecasts if len(each.districts) > 1]
    if not (forecasts and study.today.plan):
        return ""
    forecast = next((f for f in forecasts if (f.met[f.districts] == 0).any()), forecasts[0])
    rows = worst_first(forecast)
    missed = rows[forecast.met[rows] == 0]
    text = tr("Of the {all}, {count:,} clearly fall short. The worst are {names}.")
    if len(missed) == 1:
        text = tr("Of the {all}, one clearly falls short: {names}.")
    elif not len(missed):
        text = tr("None of the {all} clearly falls short. The weakest is {names}.")
    shown = missed[:_NAMED] if len(missed) else rows[:1]
    said = text.format(
        all=district_count(study, len(rows)),
        count=len(missed),
        names=series([f"{study.row_names[row]} ({w.figure(forecast, row)})" for row in shown]),
    )
    return said if len(study.today.forecasts) == 1 else f"{forecast.rule.name}: {said}"


def district_count(study: Study, count: int) -> str:
    if study.situation.districts.outlines is None:
        return counted(count, tr("first-due area"), tr("first-due areas"))
    return counted(count, tr("district"), tr("districts"))


def districts_table(study: Study, forecast: Forecast, rows: Indices) -> Columns:
    figures = forecast.figures
    is_measured = forecast.basis[TOWN] == s.LOG
    weight = tr("Calls") if is_measured else study.measure.standard.of.capitalize()
    columns = {
        tr("District"): [study.row_names[row] for row in rows],
        weight: [f"{figures.weight[row]:,.0f}" for row in rows],
        tr("Mean time"): [w.duration(figures.mean.value[row]) for row in rows],
        tr("In time"): [w.share(figures.share.value[row]) for row in rows],
        tr("Range"): [w.span(forecast, row) for row in rows],
        tr("Verdict"): [w.verdict(forecast, row) for row in rows],
    }
    return {heading: cells for heading, cells in columns.items() if any(cells)}


def planned(study: Study) -> str:
    """Whether today's stations would reach the buildings that are to come."""
    forecasts = [each for each in study.today.forecasts if each.is_shown[PLANNED]]
    if not (forecasts and study.today.plan):
        return ""
    forecast = next((each for each in forecasts if each.met[PLANNED] == 0), forecasts[0])
    text = tr("It is too close to call whether today's stations would serve the {planned}: {why}.")
    if forecast.met[PLANNED] == 0:
        text = tr("Today's stations would not reach the {planned} in time: {why}.")
    elif all(each.met[PLANNED] == 1 for each in forecasts):
        text = tr("Today's stations would reach the {planned} in time: {why}.")
    count = len(study.situation.places.planned)
    why = tr(
        "{share} would be within the limit, and the mean would be {mean}",
        share=w.share(forecast.figures.share.value[PLANNED]),
        mean=w.duration(forecast.figures.mean.value[PLANNED]),
    )
    return text.format(
        planned=counted(count, tr("planned building"), tr("planned buildings")), why=why
    )


def whole_wait(study: Study, timed: Timed) -> str:
    """From the call until the first engine is there, whatever the rule."""
    clocks = timed.clocks
    seconds = clocks.of_calls(Clock.CALL if clocks.has_handling else Clock.DISPATCH)
    seconds = seconds[(clocks.count.left_out == "") & np.isfinite(seconds)]
    if not len(seconds):
        return ""
    text = tr(
        "The whole wait, from the call until the first engine arrives, is {mean} on average, and "
        "at most {time} in {goal:g}% of calls."
    )
    if not clocks.has_handling:
        text = tr(
            "The wait from the dispatch until the first engine arrives is {mean} on average, and "
            "at most {time} in {goal:g}% of calls. The whole wait from the call is longer, but the "
            "log does not time the call's handling."
        )
    goal = study.situation.rules[0].share or 0.5
    time = Weights.of(None, len(seconds)).quantile(seconds, goal)
    return text.format(mean=w.duration(seconds.mean()), time=w.duration(time), goal=100 * goal)


def times_in_use(study: Study) -> str:
    """What the modelled times rest on, if that is no log."""
    ramps = study.situation.ramps
    facts = {"startup": w.duration(ramps.startup), "spread": width_of(ramps.spread)}
    if study.situation.basis == s.TYPICAL:
        return tr(
            "No log is behind the modelled times. They are typical times of two big cities, with a "
            "start-up of {startup} and a spread of {spread:g}, and the share in time may be ten "
            "points out.",
            **facts,
        )
    if not ramps.startup:
        return tr(
            "The times here are those of bare driving, and real ones are longer. They are good for "
            "comparing the options, but flatter them all."
        )
    return ""


def delays(study: Study) -> list[str]:
    """Where turnout and call handling come from, as far as a rule's clock has them."""
    situation = study.situation
    found = situation.delays
    clocks = {rule.clock for rule in situation.rules}
    is_unsplit = study.timed and not study.timed.clocks.is_split
    said = []
    if clocks != {Clock.TRAVEL} or is_unsplit:
        text = {
            s.MEASURED: tr(
                "Turnout is measured for each station. A new one gets the usual {time}."
            ),
            s.INFERRED: tr(
                "The log has no time en route, so it is judged from the dispatch, with no turnout "
                "assumed."
            ),
            s.FIELD: tr("Turnout is each station's own (TURNOUT_FIELD), and else {time}."),
            s.GIVEN: tr("Turnout is taken to be {time} (TURNOUT)."),
            s.USUAL: tr("Turnout is taken to be {time}, which is what NFPA 1710 allows."),
        }[found.turnout_source]
        said.append(text.format(time=w.duration(found.turnouts.usual[-1])))
    if is_unsplit and Clock.TRAVEL in clocks:
        said.append(
            tr(
                "The log has no time en route, so travel is what that leaves of the time from the "
                "dispatch. A standard on the clock from the dispatch would be judged exactly."
            )
        )
    if Clock.CALL in clocks:
        text = {
            s.MEASURED: tr("Call handling is measured, and usually takes {time}."),
            s.GIVEN: tr("Call handling is taken to be {time} (HANDLING)."),
            s.USUAL: tr("Call handling is taken to be {time}, which is what NFPA 1710 allows."),
        }[found.handling_source]
        said.append(text.format(time=w.duration(found.handling.usual[0])))
    return said


def new_turnout(study: Study) -> list[str]:
    """What a new station's turnout is taken to be, if that is on a clock and stations differ."""
    turnouts = study.situation.delays.turnouts.usual
    is_on_clock = any(rule.clock != Clock.TRAVEL for rule in study.situation.rules)
    if not is_on_clock or np.ptp(turnouts) < _DIFFERS:
        return []
    if study.situation.delays.turnout_source == s.INFERRED:
        return [tr("A new station is taken to turn out as quickly as the town's usual one.")]
    return [tr("A new station is taken to turn out in {time}.", time=w.duration(turnouts[-1]))]


def is_night(times: Floats) -> Floats:
    """1 for the times at night, 0 by day, and NaN for those that are not known."""
    hour = hour_of(np.nan_to_num(times))
    return np.where(np.isnan(times), np.nan, (hour >= NIGHT[0]) & (hour < NIGHT[1]))


def night(timed: Timed) -> str:
    """How the first engine's turnout, or else its whole time, differs at night, if it does."""
    count = timed.clocks.count
    is_split = timed.clocks.is_split
    seconds = picked(count.runs.turnout if is_split else count.runs.response, count.first)
    when = is_night(count.runs.dispatched[count.leading])
    halves = [timed.counts & (when == each) for each in (0, 1)]
    by_day, by_night = (seconds[half & np.isfinite(seconds)] for half in halves)
    if min(len(by_day), len(by_night)) < _FEWEST:
        return ""
    gap = float(np.median(by_night) - np.median(by_day))
    scatter = np.ptp(np.quantile(np.r_[by_day, by_night], [0.25, 0.75]))
    if abs(gap) < max(
        _DIFFERS, _SURE * scatter * np.hypot(len(by_day) ** -0.5, len(by_night) ** -0.5)
    ):
        return ""
    text = tr(
        "At night, from {start}:00 to {end}:00, the usual turnout is {night}, and by day {day}."
    )
    if not is_split:
        text = tr(
            "At night, from {start}:00 to {end}:00, the usual time from the dispatch is {night}, "
            "and by day {day}."
        )
    said = text.format(
        start=NIGHT[0],
        end=NIGHT[1],
        night=w.duration(float(np.median(by_night))),
        day=w.duration(float(np.median(by_day))),
    )
    shares = [w.share(counting.share_in_time(timed, half)) for half in halves]
    return f"{said} " + tr("In time are {1} at night, and {0} by day.").format(*shares)
