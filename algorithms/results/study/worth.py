"""Whether an option is worth a page of the report, and what it is proved best for."""

from __future__ import annotations

import math

import numpy as np

from ...arrays import Floats
from ...declared.study import MAX_LOSS
from ...messages import tr
from ..words import series
from . import wording as w
from .answer import NEARLY_ALL, PLANNED, TOWN, Findings, Forecast, Option, Selection

_WORTH_SHARE = 0.03  # of an average station's calls, that a new one must bring in time
_WORTH_SECONDS = 10.0  # that it must save an average station's calls, for a rule on the mean
_WORTH_FARTHEST = 30.0  # seconds off the farthest place, for a rule on every place
_LEAST_SHARE = 0.001  # of the town's calls, however many stations it has
_AS_MUCH = 0.9  # of a new station's gain, from which one more engine does as much


def objection(option: Option, study: Findings) -> str:
    """Why an option gets one line and no page, or empty text if it is worth one."""
    choice = option.choice
    if not choice:
        return ""
    if not option.changes_anything:
        text = tr("No move does better than today and costs no district over {limit}.")
        if not choice.add:
            text = tr("No station can close without costing some district over {limit}.")
        return text.format(limit=w.duration(study.given[MAX_LOSS]))
    smaller = next((each for each in study.options if each.key == f"add {choice.add - 1}"), None)
    before = study.today if choice.close or not smaller else smaller
    if not choice.add or not before.plan:
        return ""
    next_door = [each for each in choice.neighbours if each >= 0 and option.crews.is_open[each]]
    if len(next_door) == choice.add:
        text = tr("That is next door to {names}, so what helps is more engines there.")
        return text.format(names=series(sorted({*option.crews.names[next_door]})))
    stations = int(before.crews.is_open.sum())
    if not any(_matters(*pair, stations) for pair in zip(option.forecasts, before.forecasts)):
        if all(map(_serves_nearly_all, before.forecasts)):
            return tr("Nearly all are in time without it, so the gain is too small to matter.")
        if before is study.today:
            return tr("The gain is too small to matter.")
        return tr("The last station gains too little to matter.")
    if study.today.plan and not any(map(_is_sure_gain, option.forecasts)):
        return tr("The gain is within its own range, and may be none.")
    return ""


def _with_planned(forecast: Forecast, values: Floats) -> float:
    """The town's value plus that of the planned buildings, weighed as a part of the town."""
    weights = forecast.figures.weight
    return float(np.nan_to_num(values[PLANNED:]) @ weights[PLANNED:] / max(weights[TOWN], 1e-9))


def _is_sure_gain(forecast: Forecast) -> bool:
    """Whether the gain is larger than its own error. That of a rule on every place has none."""
    if forecast.rule.is_for_every_place:
        return True
    gain = _with_planned(forecast, forecast.gains)
    return gain > _with_planned(forecast, forecast.judged.change_error)


def _serves_nearly_all(forecast: Forecast) -> bool:
    """Whether a rule on a share leaves next to nothing to gain, among planned buildings either."""
    goal = forecast.rule.share
    if goal is None or forecast.met[TOWN] != 1:
        return False
    shares = np.nan_to_num(forecast.judged.value[PLANNED:], nan=1)
    return bool((shares >= max(NEARLY_ALL, goal)).all())


def _matters(new: Forecast, old: Forecast, stations: int) -> bool:
    """Whether one more station, or a move, does enough for this rule to be weighed."""
    gain = _with_planned(new, new.judged.value - old.judged.value)
    if new.rule.share is None:
        return -gain >= _WORTH_SECONDS / stations
    if new.rule.is_for_every_place and old.met[TOWN] != 1:
        is_nearer = old.farthest.typical - new.farthest.typical >= _WORTH_FARTHEST
        if gain >= 0 and (new.met[TOWN] == 1 or is_nearer):
            return True
    return not _serves_nearly_all(old) and gain >= max(_WORTH_SHARE / stations, _LEAST_SHARE)


def more_engines(study: Findings) -> str:
    """That one more engine would do as much as a new station, if it would."""
    lever = next((each for each in study.levers if each.lever == "engine"), None)
    station = next((each for each in study.options if each.key == "add 1" and each.choice), None)
    if not (lever and station):
        return ""
    forecast = station.forecasts[0]
    gain = -lever.d_mean if forecast.rule.share is None else lever.d_share
    if gain < max(_AS_MUCH * forecast.gains[TOWN], _LEAST_SHARE):
        return ""
    text = tr("More engines at one place help as much as a new station: give {name} one more.")
    return text.format(name=lever.station)


def proof(option: Option, study: Findings) -> str:
    """What an option is proved best for, and among which sites."""
    choice = option.choice
    if not choice:
        return ""
    said = [_claim(choice, study)]
    if choice.is_for_calls:
        said.append(tr("Plans are compared on the smoothed calls and the buildings."))
    else:
        said.append(tr("Plans are compared on the buildings."))
    if choice.is_merged:
        text = tr("Neighbours are merged into {places:,} places for that.", places=choice.places)
        said.append(text)
    said.append(tr("Engines may be busy.") if choice.is_busy else tr("Every engine is at home."))
    if choice.by_mean:
        said.append(tr("Since nearly all are in time, better means a shorter mean time."))
    if choice.close:
        text = tr("Plans that cost a district over {limit} are not among them.")
        said.append(text.format(limit=w.duration(study.given[MAX_LOSS])))
    elif not choice.are_lots and study.today.plan:
        said.append(tr("Sites next door to a station are left out."))
    return " ".join(said)


def _claim(choice: Selection, study: Findings) -> str:
    if not choice.add:
        return tr("It is proved that no other closure loses less.")
    if choice.are_lots:
        sites = tr("the {count:,} lots", "the one lot", choice.sites)
    elif choice.are_all_sites:
        sites = tr("the {count:,} sites along the roads", "the one site", choice.sites)
    else:
        sites = tr("the {count:,} sites that were tried", "the one site tried", choice.sites)
    if choice.gap <= 1e-9:
        return tr("It is proved that no such plan of {sites} does better.", sites=sites)
    return tr(
        "It is proved that no such plan of {sites} does over {gap} better.",
        sites=sites,
        gap=_gap(choice, study),
    )


def _gap(choice: Selection, study: Findings) -> str:
    """The gap in seconds or in points, rounded up so that the claim stays true."""
    rule = study.situation.first_engine_rules[0]
    if not choice.by_mean and rule.share is not None:
        return tr("{points:g} points", points=math.ceil(10_000 * choice.gap) / 100)
    seconds = choice.gap * (1 if choice.by_mean else rule.seconds)
    return f"{math.ceil(100 * seconds) / 100:g} s"
