"""Whether the town meets its standard today, and where not, in words and tables."""

from __future__ import annotations

import math

import numpy as np

from ...arrays import Indices
from ...inputs.study import situation as s
from ...messages import tr
from ..report.page import Columns
from ..words import series
from . import counting
from . import wording as w
from .answer import PLANNED, TOWN, Findings, Forecast

_NAMED = 3  # districts on the first page


def verdict(study: Findings) -> str:
    """Whether the standard is met, by the best evidence that there is, and why."""
    today = study.today
    is_measured = any(each.basis[TOWN] == s.LOG for each in today.forecasts)
    if not (today.plan or is_measured):
        return ""
    why = _reached(today.forecasts[0], study) if len(today.forecasts) == 1 else _tally(study)
    if today.is_missed:
        return tr("The standard is not met. {why}", why=why)
    if not today.is_met:
        return tr("The standard is too close to call. {why}", why=why)
    if is_measured:
        return tr("The standard is met. {why}", why=why)
    return tr(
        "On paper the standard is met. {why} Only a dispatch log can show that it is met in life.",
        why=why,
    )


def _tally(study: Findings) -> str:
    """How many of several rules are met."""
    verdicts = np.array([each.met[TOWN] for each in study.today.forecasts])
    text = tr("Of its {rules} rules, the town meets {met} and misses {missed}.")
    if (verdicts == 1).all():
        text = tr("The town meets each of its {rules} rules.")
    elif np.isnan(verdicts).any():
        text = tr(
            "Of its {rules} rules, the town meets {met}, misses {missed} and is close on {close}."
        )
    return text.format(
        rules=len(verdicts),
        met=(verdicts == 1).sum(),
        missed=(verdicts == 0).sum(),
        close=np.isnan(verdicts).sum(),
    )


def _reached(forecast: Forecast, study: Findings) -> str:
    """A sentence on what the town reaches by its one rule, and what that asks."""
    rule = forecast.rule
    timed = study.timed if forecast.basis[TOWN] == s.LOG else None
    is_by_farthest = math.isfinite(forecast.farthest.typical) and not rule.has_own_limits
    if timed and rule.share is None:
        text = tr("The log shows a mean of {figure}, and the goal is {limit}.")
    elif timed and not (is_by_farthest and forecast.judged.value[TOWN] == 1):
        text = tr("The log shows {figure} of {of} reached in time, and the goal is {goal}.")
    elif not forecast.is_ever_served:
        text = tr("Today's stations together have too few engines or people.")
    elif rule.share is None:
        text = tr("Today's stations reach a mean of {figure}, and the goal is {limit}.")
    elif is_by_farthest:
        text = tr("The farthest {place} takes {farthest}, and every one must be within {limit}.")
    else:
        text = tr("Today's stations reach {figure} of the {of} in time, and the goal is {goal}.")
    standard = study.measure.standard
    return text.format(
        figure=w.figure(forecast, TOWN),
        limit=w.duration(rule.seconds),
        goal=f"{100 * (rule.share or 0):g}%",
        of=counting.calls_noun(timed) if timed else standard.of,
        place=standard.place,
        farthest=w.duration(forecast.farthest.typical),
    )


def rules_table(study: Findings) -> Columns:
    """A row for each rule: what it asks, what is reached, the verdict, and what that rests on."""
    forecasts = study.today.forecasts
    return w.without_empty(
        {
            tr("Rule"): [*map(_asked, forecasts)],
            tr("Reached"): [*map(w.town_figure, forecasts)],
            tr("Range"): [*map(w.town_range, forecasts)],
            tr("Verdict"): [w.verdict(each, TOWN) for each in forecasts],
            tr("Evidence"): [*map(_evidence, forecasts)],
        }
    )


def _asked(forecast: Forecast) -> str:
    """A rule's name, with what it asks unless the name says that."""
    rule = forecast.rule
    demand = f"{rule.demand} ({rule.zone})" if rule.zone else rule.demand
    return rule.name if rule.demand in rule.name else f"{rule.name}: {demand}"


def _evidence(forecast: Forecast) -> str:
    basis = forecast.basis[TOWN]
    if basis == s.LOG:
        calls = round(forecast.figures.weight[TOWN])
        return tr("measured on {count:,} calls", "measured on 1 call", calls)
    return tr("modelled") if basis == s.MODEL else tr("modelled with typical times")


def rule_lines(study: Findings) -> list[str]:
    """The rows of `rules_table` for the log, which has no tables."""
    return ["; ".join(filter(None, row)) + "." for row in zip(*rules_table(study).values())]


def worst_first(forecast: Forecast) -> Indices:
    """The districts, with those that surely do worst first. A few unlucky calls are not sure."""
    rows = forecast.districts
    judged = forecast.judged
    key = -judged.low[rows] if forecast.rule.share is None else judged.high[rows]
    return rows[np.lexsort((-np.nan_to_num(forecast.figures.mean.value[rows]), key))]


def mapped_rule(study: Findings) -> Forecast | None:
    """Of today's forecasts with several districts, the first that one misses, or else the first."""
    forecasts = [
        each for each in study.today.forecasts if each.is_ever_served and len(each.districts) > 1
    ]
    missed = [each for each in forecasts if (each.met[each.districts] == 0).any()]
    return next(iter(missed or forecasts), None)


def worst_districts(study: Findings) -> str:
    """A sentence or two on the districts that fall short of the `mapped_rule`."""
    forecast = mapped_rule(study)
    if not (forecast and study.today.plan):
        return ""
    rows = worst_first(forecast)
    missed = rows[forecast.met[rows] == 0]
    if len(missed) == len(rows):
        text = tr("Each of the {districts} clearly falls short. The worst are {names}.")
    elif len(missed) > 1:
        text = tr("Of the {districts}, {missed:,} clearly fall short. The worst are {names}.")
    elif len(missed) == 1:
        text = tr("Of the {districts}, one clearly falls short: {names}.")
    elif (forecast.met[rows] == 1).all():
        text = tr("Each of the {districts} meets the goal.")
    elif forecast.rule.is_for_every_place:
        text = tr("None of the {districts} clearly falls short.")
    else:
        text = tr("None of the {districts} clearly falls short. The weakest is {names}.")
    shown = missed[:_NAMED] if len(missed) else rows[:1]
    said = text.format(
        districts=_number_of_districts(study, len(rows)),
        missed=len(missed),
        names=series([f"{study.row_names[row]} ({w.figure(forecast, row)})" for row in shown]),
    )
    return said if len(study.today.forecasts) == 1 else f"{forecast.rule.name}: {said}"


def _number_of_districts(study: Findings, count: int) -> str:
    if study.situation.districts.outlines is None:
        return tr("{count:,} first-due areas", "1 first-due area", count)
    return tr("{count:,} districts", "1 district", count)


def districts_table(study: Findings, forecast: Forecast, rows: Indices) -> Columns:
    """Today's figures of some districts by one rule."""
    figures = forecast.figures
    is_measured = forecast.basis[TOWN] == s.LOG
    weight = tr("Calls") if is_measured else study.measure.standard.of.capitalize()
    return w.without_empty(
        {
            tr("District"): [study.row_names[row] for row in rows],
            weight: [f"{figures.weight[row]:,.0f}" for row in rows],
            tr("Mean time"): [w.duration(figures.mean.value[row]) for row in rows],
            tr("In time"): [w.share(figures.share.value[row]) for row in rows],
            tr("Range"): [w.span(forecast, row) for row in rows],
            tr("Verdict"): [w.verdict(forecast, row) for row in rows],
        }
    )


def planned(study: Findings) -> str:
    """Whether today's stations would reach the buildings that are to come."""
    forecasts = [each for each in study.today.forecasts if each.is_shown[PLANNED]]
    forecasts = [each for each in forecasts if np.isfinite(each.figures.mean.value[PLANNED])]
    if not (forecasts and study.today.plan):
        return ""
    forecast = next((each for each in forecasts if each.met[PLANNED] == 0), forecasts[0])
    count = len(study.situation.places.planned)
    if forecast.met[PLANNED] == 0:
        answer = tr(
            "Today's stations would not reach the {count:,} planned buildings in time.",
            "Today's stations would not reach the planned building in time.",
            count,
        )
    elif all(each.met[PLANNED] == 1 for each in forecasts):
        answer = tr(
            "Today's stations would reach the {count:,} planned buildings in time.",
            "Today's stations would reach the planned building in time.",
            count,
        )
    else:
        answer = tr(
            "It is too close to call whether today's stations would serve the {count:,} planned "
            "buildings.",
            "It is too close to call whether today's stations would serve the planned building.",
            count,
        )
    figures = tr(
        "There, {share} would be within the limit, and the mean would be {mean}.",
        share=w.share(forecast.figures.share.value[PLANNED]),
        mean=w.duration(forecast.figures.mean.value[PLANNED]),
    )
    return f"{answer} {figures}"
