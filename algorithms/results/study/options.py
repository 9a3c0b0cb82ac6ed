"""The options in words: what each does, where, who gains and loses, and which meets the goal."""

from __future__ import annotations

import math

import numpy as np

from ...arrays import Floats, Indices, cross, norm
from ...inputs.study import situation as s
from ...inputs.study.crews import PROPOSAL
from ...messages import listed, tr
from ...units import amount
from ..words import series
from . import explaining, worth
from . import wording as w
from .answer import TOWN, Findings, Option, least_that_meets

_FROM_A_PLACE = (
    tr("{far} north of {name}"),
    tr("{far} north-east of {name}"),
    tr("{far} east of {name}"),
    tr("{far} south-east of {name}"),
    tr("{far} south of {name}"),
    tr("{far} south-west of {name}"),
    tr("{far} west of {name}"),
    tr("{far} north-west of {name}"),
)
_LEAST_CHANGE = 1.0  # seconds of a district's mean, from which the district is listed
_NAMED = 3  # stations, districts or streets in a sentence


def title(option: Option, study: Findings) -> str:
    """Such as “Add 2 stations”."""
    choice = option.choice
    if option is study.today:
        return tr("Today")
    if not choice:
        name = option.key.removeprefix(f"{PROPOSAL} ")
        return tr("The proposal") if option.key == PROPOSAL else tr("Proposal “{name}”", name=name)
    if choice.close:
        return tr("Move 1 station") if choice.add else tr("Close 1 station")
    if study.today.plan:
        return tr("Add {count} stations", "Add 1 station", choice.add)
    return tr("Build {count} stations", "Build 1 station", choice.add)


def _new_sites(option: Option, study: Findings) -> list[str]:
    """Where each new station stands: its own name, or else its street."""
    plan = option.layout
    new = np.flatnonzero(plan.status == "new")
    streets = study.situation.router.addresses(plan.points[new])
    places = [street or _way_to(site, study) for street, site in zip(streets, plan.points[new])]
    numbered = {tr("New {number}", number=number + 1) for number in range(len(new))}
    return [place if name in numbered else name for name, place in zip(plan.names[new], places)]


def where(option: Option, study: Findings) -> str:
    """The stations that an option changes, such as “Company 4, to Elm St near Oak St”."""
    if not option.changes_anything:
        return ""
    plan = option.layout
    closed = listed(list(plan.names[plan.status == "closed"]), _NAMED)
    new = "; ".join(_new_sites(option, study))
    if option.choice:
        return tr("{name}, to {sites}", name=closed, sites=new) if closed and new else closed or new
    text = tr("closes {closed}, and opens {new}") if new else tr("closes {closed}")
    return (text if closed else tr("opens {new}")).format(closed=closed, new=new)


def _way_to(site: Floats, study: Findings) -> str:
    """Where a site is if no street has a name: from the nearest station, or the town's middle."""
    town = study.situation.town
    landmarks = town.points.mean(axis=0)[None]
    names = [tr("the town's middle")]
    if study.today.plan:
        landmarks = study.today.plan.points
        names = list(study.today.plan.names)
    nearest = int(norm(site - landmarks).argmin())
    step = site - landmarks[nearest]
    north = town.frame.north_at(site)
    north = np.array([0.0, 1.0]) if north is None else north
    eighths = round(math.atan2(cross(step, north), step @ north) / (math.pi / 4))
    far = amount(round(float(norm(step)), -1), study.given.units.of_length)
    return _FROM_A_PLACE[eighths % 8].format(far=far, name=names[nearest])


def effect(option: Option, study: Findings) -> str:
    """A sentence on what the first rule's figures would be."""
    forecast = option.forecasts[0]
    today = study.today.forecasts[0]
    if not forecast.is_ever_served:
        return tr("Its stations together have too few engines or people for the first rule.")
    if not study.today.plan or not today.is_ever_served:
        text = tr("It would reach {share} of the {of} in time, with a mean of {mean}.")
    elif forecast.basis[TOWN] == s.LOG:
        text = tr(
            "The log would show {share} in time, against {old_share} today, and a mean of {mean}, "
            "against {old_mean}."
        )
    else:
        text = tr(
            "It would reach {share} of the {of} in time, against {old_share} today, with a mean of "
            "{mean}, against {old_mean}."
        )
    return text.format(
        of=study.measure.standard.of,
        share=w.share(forecast.figures.share.value[TOWN]),
        mean=w.duration(forecast.figures.mean.value[TOWN]),
        old_share=w.share(today.figures.share.value[TOWN]),
        old_mean=w.duration(today.figures.mean.value[TOWN]),
    )


def most_changed(option: Option) -> Indices:
    """The rows of the districts whose mean changes: from the greatest loss to the greatest gain."""
    rows = np.flatnonzero(np.abs(option.losses) >= _LEAST_CHANGE)
    return rows[np.argsort(-option.losses[rows], kind="stable")]


def who_loses(option: Option, study: Findings) -> str:
    """A sentence on the districts that lose, if the option closes or moves a station."""
    if not option.count("closed"):
        return ""
    rows = most_changed(option)
    rows = rows[option.losses[rows] > 0]
    if not len(rows):
        return tr("No district's mean time gets longer.")
    names = [f"{study.row_names[row]} ({w.shift(option.losses[row])})" for row in rows[:_NAMED]]
    if len(rows) <= _NAMED:
        return tr("The mean time gets longer for {names}.", names=series(names))
    return tr(
        "The mean time gets longer in {districts:,} districts, and most for {names}.",
        districts=len(rows),
        names=series(names),
    )


def advice(study: Findings) -> str:
    """What it takes to reach the goal, if today falls short of it."""
    if study.today.reaches_goals:
        return ""
    return " ".join(filter(None, [_by_building(study), explaining.lever_that_meets(study)]))


def _by_building(study: Findings) -> str:
    """A sentence on the least option that meets the goal, or else on the best."""
    building = [each for each in study.options if each.count("new")]
    if not building:
        return ""
    found = least_that_meets(building)
    best = found or max(building, key=_standing)
    forecast = best.forecasts[0]
    if not found and (worth.objection(best, study) or not w.figure(forecast, TOWN)):
        return tr("No option reaches the goal.")
    if not found:
        text = tr("No option reaches the goal. The best is “{option}”, which would reach {figure}.")
    elif not best.is_met:
        text = tr(
            "The least that may meet the goal is “{option}”, which would reach {figure}. That is "
            "too close to call."
        )
    elif forecast.basis[TOWN] == s.LOG:
        text = tr("The least that meets the goal is “{option}”, which would reach {figure}.")
    else:
        text = tr(
            "On paper, the least that meets the goal is “{option}”, which would reach {figure}."
        )
    return text.format(option=title(best, study), figure=w.figure(forecast, TOWN))


def _standing(option: Option) -> float:
    """The first rule's figure, the higher the better."""
    forecast = option.forecasts[0]
    figure = float(forecast.judged.value[TOWN])
    if math.isnan(figure):
        return -math.inf
    return -figure if forecast.rule.share is None else figure


def nearly_as_good(option: Option, study: Findings) -> list[str]:
    """For each new station, a sentence on the streets that would do nearly as well."""
    plan = option.layout
    said = []
    new = np.flatnonzero(plan.status == "new")
    for station, points in zip(new, option.choice.alternatives if option.choice else []):
        if len(points) < 2:
            continue
        streets = study.situation.router.streets_at(points)
        text = tr("{name} would do nearly as well up to {far} away, at the sites on the map.")
        if streets:
            text = tr("{name} would do nearly as well up to {far} away, on parts of {streets}.")
        metres = round(float(norm(points - plan.points[station]).max()), -1)
        far = amount(metres, study.given.units.of_length)
        said.append(text.format(name=plan.names[station], far=far, streets=listed(streets, _NAMED)))
    return said


def line(option: Option, study: Findings) -> str:
    """An option in a few sentences, for the log."""
    name = title(option, study)
    objection = worth.objection(option, study)
    if option.choice and not option.changes_anything:
        return f"{name}: {objection}"
    place = where(option, study)
    heading = f"{name} ({place}):" if place else f"{name}:"
    parts = [heading, effect(option, study), objection, who_loses(option, study)]
    return " ".join(filter(None, parts))
