"""The options in words: what each does, whether it is worth a page, and who gains and loses."""

from __future__ import annotations

import math

import numpy as np

from ...arrays import Floats, Indices, cross, norm
from ...declared.study import MAX_LOSS
from ...inputs.study import situation as s
from ...inputs.study.crews import PROPOSAL
from ...messages import counted, listed, tr
from ...units import amount
from ..words import series
from . import wording as w
from .answer import NEARLY_ALL, PLANNED, TOWN, Forecast, Option, Study, least_that_meets

_COMPASS = tr("north north-east east south-east south south-west west north-west").split()
_WORTH_SHARE = 0.03  # of an average station's calls, that a new one must bring in time
_WORTH_SECONDS = 10.0  # that it must save an average station's calls, for a rule on the mean
_LEAST_SHARE = 0.001
_WORTH_FARTHEST = 30.0  # seconds off the farthest place, for a rule on every place
_FELT = 1.0  # seconds of a district's mean
_NAMED = 3


def title(option: Option, study: Study) -> str:
    choice = option.choice
    if option is study.today:
        return tr("Today")
    if not choice:
        name = option.key.removeprefix(f"{PROPOSAL} ")
        return tr("The proposal") if option.key == PROPOSAL else tr("Proposal “{name}”", name=name)
    stations = counted(choice.add or choice.close, tr("station"), tr("stations"))
    text = tr("Add {stations}") if study.today.plan else tr("Build {stations}")
    if choice.close:
        text = tr("Move {stations}") if choice.add else tr("Close {stations}")
    return text.format(stations=stations)


def changes_anything(option: Option) -> bool:
    return bool(option.count("new") or option.count("closed"))


def sites(option: Option, study: Study) -> list[str]:
    """Where each new station stands: its own name, or else its street."""
    plan = option.layout
    new = np.flatnonzero(plan.status == "new")
    streets = study.situation.ramps.addresses(plan.points[new])
    places = [street or _way_to(site, study) for street, site in zip(streets, plan.points[new])]
    numbered = {tr("New {number}", number=number + 1) for number in range(len(new))}
    return [place if name in numbered else name for name, place in zip(plan.names[new], places)]


def where(option: Option, study: Study) -> str:
    """Such as “Company 4, to Elm St near Oak St”."""
    if not changes_anything(option):
        return ""
    plan = option.layout
    closed = listed(list(plan.names[plan.status == "closed"]), _NAMED)
    new = "; ".join(sites(option, study))
    if option.choice:
        return tr("{name}, to {sites}", name=closed, sites=new) if closed and new else closed or new
    text = tr("closes {closed}, and opens {new}") if new else tr("closes {closed}")
    return (text if closed else tr("opens {new}")).format(closed=closed, new=new)


def _way_to(site: Floats, study: Study) -> str:
    """Where the roads have no names: from the nearest station, or else from the town's middle."""
    town = study.situation.town
    known = town.points.mean(axis=0)[None]
    names = [tr("the town's middle")]
    if study.today.plan:
        known = study.today.plan.points
        names = list(study.today.plan.names)
    nearest = int(norm(site - known).argmin())
    step = site - known[nearest]
    north = town.frame.north_at(site)
    north = np.array([0.0, 1.0]) if north is None else north
    eighths = round(math.atan2(cross(step, north), step @ north) / (math.pi / 4))
    return tr(
        "{far} {side} of {name}",
        far=amount(round(float(norm(step)), -1), study.given.units.of_length),
        side=_COMPASS[eighths % 8],
        name=names[nearest],
    )


def objection(option: Option, study: Study) -> str:
    """Why an option gets one line and no page, or empty text if it is worth one."""
    choice = option.choice
    if not choice:
        return ""
    limit = w.duration(study.given[MAX_LOSS])
    if not changes_anything(option):
        text = tr("No move does better than today and costs no district over {limit}.")
        if not choice.add:
            text = tr("No station can close without costing some district over {limit}.")
        return text.format(limit=limit)
    before = next((each for each in study.options if each.key == f"add {choice.add - 1}"), None)
    before = study.today if choice.close or not before else before
    if not choice.add or not before.plan:
        return ""
    next_door = [each for each in choice.neighbours if each >= 0 and option.crews.is_open[each]]
    if next_door and len(next_door) == choice.add:
        text = tr("That is next door to {names}, so what helps is more engines there.")
        return text.format(names=series(sorted({*option.crews.names[next_door]})))
    pairs = list(zip(option.forecasts, before.forecasts))
    if not any(_matters(new, old, int(before.crews.is_open.sum())) for new, old in pairs):
        text = tr("The gain is too small to matter.")
        return text if before is study.today else tr("The last station gains too little to matter.")
    if study.today.plan and not any(_gain(each) > _error(each) for each in option.forecasts):
        return tr("The gain is within its own range, and may be none.")
    return ""


def _with_planned(forecast: Forecast, values: Floats) -> float:
    """The town's value and the planned buildings', as a part of the town."""
    weights = forecast.figures.weight
    return float(np.nan_to_num(values[PLANNED:]) @ weights[PLANNED:] / max(weights[TOWN], 1e-9))


def _gain(forecast: Forecast) -> float:
    return _with_planned(forecast, forecast.gains)


def _error(forecast: Forecast) -> float:
    return _with_planned(forecast, forecast.judged.change_error)


def _matters(new: Forecast, old: Forecast, stations: int) -> bool:
    """Whether one more station, or a move, does enough for this rule to be weighed."""
    gain = _with_planned(new, new.judged.value - old.judged.value)
    if new.rule.share is None:
        return -gain >= _WORTH_SECONDS / stations
    if new.rule.is_for_every_place and old.met[TOWN] == 0:
        if new.met[TOWN] == 1 or old.farthest - new.farthest >= _WORTH_FARTHEST:
            return gain > 0
    elif (
        np.nan_to_num(old.judged.value[PLANNED:], nan=1) >= max(NEARLY_ALL, new.rule.share)
    ).all():
        return False
    return gain >= max(_WORTH_SHARE / stations, _LEAST_SHARE)


def effect(option: Option, study: Study) -> str:
    """What the first rule's figure would be."""
    forecast = option.forecasts[0]
    today = study.today.forecasts[0]
    is_measured = forecast.basis[TOWN] == s.LOG
    if not study.today.plan:
        text = tr("It would reach {share} of the {of} in time, with a mean of {mean}.")
    elif is_measured:
        text = tr(
            "The log would show {share} in time, against {old_share} today, and a mean of {mean}, "
            "against {old_mean}."
        )
    else:
        text = tr(
            "It would reach {share} of the {of} in time, against {old_share} today, with a mean of "
            "{mean}, against {old_mean}."
        )
    if math.isnan(forecast.figures.mean.value[TOWN]):
        return tr("Its stations together have too few engines or people for the first rule.")
    return text.format(
        of=study.measure.standard.of,
        share=w.share(forecast.figures.share.value[TOWN]),
        mean=w.duration(forecast.figures.mean.value[TOWN]),
        old_share=w.share(today.figures.share.value[TOWN]),
        old_mean=w.duration(today.figures.mean.value[TOWN]) or tr("none"),
    )


def most_changed(option: Option) -> Indices:
    """The rows of the districts whose mean changes: from the greatest loss to the greatest gain."""
    rows = np.flatnonzero(np.abs(option.losses) >= _FELT)
    return rows[np.argsort(-option.losses[rows], kind="stable")]


def who_loses(option: Option, study: Study) -> str:
    """For an option that closes or moves a station."""
    if not option.count("closed"):
        return ""
    rows = most_changed(option)
    rows = rows[option.losses[rows] > 0]
    if not len(rows):
        return tr("No district's mean time gets longer.")
    names = [f"{study.row_names[row]} ({w.shift(option.losses[row])})" for row in rows[:_NAMED]]
    text = tr("The mean time gets longer for {names}.")
    if len(rows) > _NAMED:
        text = tr("The mean time gets longer in {count:,} districts, and most for {names}.")
    return text.format(count=len(rows), names=series(names))


def advice(study: Study) -> str:
    """What it takes to reach the goal, if today falls short of it."""
    gaining = [each for each in study.options if each.count("new")]
    if not gaining or study.today.reaches_goals:
        return ""
    found = least_that_meets(gaining)
    best = found or max(gaining, key=lambda each: float(np.nan_to_num(_standing(each))))
    forecast = best.forecasts[0]
    if not found:
        text = tr("No option reaches the goal. The best is to {do}, which would reach {figure}.")
    elif not best.is_met:
        text = tr(
            "The least that may meet the goal is to {do}, which would reach {figure}. That is too "
            "close to call."
        )
    elif forecast.basis[TOWN] == s.LOG:
        text = tr("The least that meets the goal is to {do}, which would reach {figure}.")
    else:
        text = tr("On paper, the least that meets the goal is to {do}, which would reach {figure}.")
    name = title(best, study)
    name = name[0].lower() + name[1:]
    do = name if best.choice else tr("follow {name}", name=name)
    return text.format(do=do, figure=w.figure(forecast, TOWN) or tr("nobody"))


def _standing(option: Option) -> float:
    """The first rule's figure, the higher the better."""
    forecast = option.forecasts[0]
    return float(forecast.judged.value[TOWN]) * (-1 if forecast.rule.share is None else 1)


def more_engines(study: Study) -> str:
    """That one more engine would do as much as a new station, if it would."""
    lever = next((each for each in study.levers if each.lever == "engine"), None)
    station = next((each for each in study.options if each.key == "add 1" and each.choice), None)
    if not (lever and station):
        return ""
    forecast = station.forecasts[0]
    gain = -lever.d_mean if forecast.rule.share is None else lever.d_share
    if gain < max(0.9 * forecast.gains[TOWN], _LEAST_SHARE):
        return ""
    text = tr("More engines at one place help as much as a new station: give {name} one more.")
    return text.format(name=lever.station)


def nearly_as_good(option: Option, study: Study) -> list[str]:
    """For each new station, the streets that would do nearly as well."""
    plan = option.layout
    said = []
    new = np.flatnonzero(plan.status == "new")
    for station, points in zip(new, option.choice.alternatives if option.choice else []):
        if len(points) < 2:
            continue
        streets = study.situation.ramps.streets_at(points)
        text = tr("{name} would do nearly as well up to {far} away, at the sites on the map.")
        if streets:
            text = tr("{name} would do nearly as well up to {far} away, on parts of {streets}.")
        far = round(float(norm(points - plan.points[station]).max()), -1)
        said.append(
            text.format(
                name=plan.names[station],
                far=amount(far, study.given.units.of_length),
                streets=listed(streets, 5),
            )
        )
    return said


def proof(option: Option, study: Study) -> str:
    """What an option is proved best for, and among which sites."""
    choice = option.choice
    if not choice:
        return ""
    text = tr("It is proved that no such plan of {sites} does better for {demand}.")
    if choice.gap > 1e-9:
        text = tr("It is proved that no such plan of {sites} does over {gap} better for {demand}.")
    gap = tr("{count:g} points", count=math.ceil(10_000 * choice.gap) / 100)
    is_in_seconds = choice.by_mean or study.situation.first_engine_rules[0].share is None
    if is_in_seconds:
        seconds = choice.gap * (
            1 if choice.by_mean else study.situation.first_engine_rules[0].seconds
        )
        gap = f"{math.ceil(100 * seconds) / 100:g} s"
    count = {"count": choice.sites}
    among = tr("the {count:,} sites that were tried", **count)
    if choice.are_all_sites:
        among = (
            tr("the {count:,} lots")
            if choice.are_lots
            else tr("the {count:,} sites along the roads")
        )
    demand = (
        tr("the smoothed calls and the buildings") if choice.is_for_calls else tr("the buildings")
    )
    said = [
        text.format(
            sites=among.format(**count) if choice.add else tr("today's stations"),
            gap=gap,
            demand=demand,
        )
    ]
    if choice.is_merged:
        said.append(
            tr("Neighbours are merged into {count:,} places for that.", count=choice.places)
        )
    said.append(tr("Engines may be busy.") if choice.is_busy else tr("Every engine is at home."))
    if choice.by_mean:
        said.append(tr("Since nearly all are in time, better means a shorter mean time."))
    if choice.close:
        text = tr("Plans that cost a district over {limit} are not among them.")
        said.append(text.format(limit=w.duration(study.given[MAX_LOSS])))
    elif not choice.are_lots and study.today.plan:
        said.append(tr("Sites next door to a station are left out."))
    return " ".join(said)


def line(option: Option, study: Study) -> str:
    """An option for the log, or for the report if it gets no page."""
    name = title(option, study)
    if option.choice and not changes_anything(option):
        return f"{name}: {objection(option, study)}"
    place = where(option, study)
    parts = [effect(option, study), objection(option, study), who_loses(option, study)]
    return " ".join(filter(None, [f"{name} ({place}):" if place else f"{name}:", *parts]))
