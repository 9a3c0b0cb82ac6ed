"""Figures in a planner's words."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from ..arrays import Floats
from ..declared.parameters import TURNOUT, TURNOUT_FIELD
from ..inputs.given import Given
from ..inputs.measure import Standard
from ..messages import tr
from ..solvers.scores import Score
from ..units import Metric, Units, amount, percent

ROLE_NAMES = {
    "today": tr("Today"),
    "median": tr("Least mean trip (median)"),
    "balanced": tr("Balanced"),
    "center": tr("Least worst trip (center)"),
    "limit": tr("Best within the limit"),
    "cover": tr("Most covered (cover)"),
    "ontime": tr("Most expected in time"),
}


def at_least(value: float, units: Units) -> str:
    """A value to be typed into a parameter, rounded up so that it works."""
    rounded_up = math.ceil(value * 100 - 1e-6) / 100
    number = f"{rounded_up:,.2f}".rstrip("0").rstrip(".")
    return f"{number} {units.symbol}"


def within(standard: Standard, units: Units) -> str:
    """The standard as it follows the word “within”, such as “4 min”."""
    return tr("each building's own standard") if standard.varies else amount(standard.usual, units)


def loss(value: float, best: float, units: Units) -> str:
    """By how much a value is above the best, such as “21 m (2.0%)”."""
    lost = max(value - best, 0)
    return amount(lost, units) + (f" ({lost / best:.1%})" if best > 0 else "")


def figures(score: Score, units: Units) -> str:
    """A score's mean and worst, such as “a mean of 1,050 m and a worst of 2,195 m”."""
    text = tr("a mean of {mean} and a worst of {worst}")
    return text.format(mean=amount(score.mean, units), worst=amount(score.worst, units))


def service(lead: str, score: Score, standard: Standard, units: Units, **more: str) -> str:
    """Two sentences with all of a score's figures.

    `lead` is the first, whose field `service` takes the main figures. `more` fill its other fields.
    """
    if score.has_scatter:
        main = tr("an expected {ontime} of the {of} within {standard}, and 90% within {p90_exp}")
        rest = tr("Typical trips have {figures}, and {covered} of them meet the standard.")
    else:
        main = "{figures}"
        rest = tr("90% of the {of} are within {p90}, and {covered} within {standard}.")
    values = {
        "figures": figures(score, units),
        "of": standard.of,
        "p90": amount(score.p90, units),
        "covered": percent(score.covered),
        "standard": within(standard, units),
        "ontime": percent(score.ontime) if score.has_scatter else "",
        "p90_exp": amount(score.p90_exp, units) if score.has_scatter else "",
    }
    first = lead.format(service=main.format(**values), **more)
    return f"{first} {rest.format(**values)}"


def reached(score: Score, standard: Standard, units: Units) -> str:
    """The headline, such as “88.1% of the calls within 4 min”."""
    if score.has_scatter:
        text = tr("an expected {share} of the {of} within {standard}")
    else:
        text = tr("{share} of the {of} within {standard}")
    return text.format(share=percent(score.share), of=standard.of, standard=within(standard, units))


def terms(standard: Standard, has_scatter: bool) -> str:
    """The paragraph of every report that explains its mean, its worst and its shares."""
    text = tr(
        "The mean is the average trip, and the worst is the longest trip to any of the {places}.",
        places=standard.places,
    )
    if standard.of != standard.places:
        more = tr("Means and shares count each of them by its {of}; the worst does not.")
        text += " " + more.format(of=standard.of)
    if has_scatter:
        text += " " + tr(
            "These are typical trips: a real one is as often slower as quicker. The expected "
            "figures allow for that, and are the ones to compare with a dispatch log or a standard."
        )
    return text


def how_measured(metric: Metric, given: Given) -> str:
    """What a reader must know of the trips in a report."""
    if metric == Metric.MANHATTAN:
        return tr(
            "Distances are Manhattan distances: along one axis of the frame, then along the other. "
            "That only approximates roads, and knows no rivers, hills or one-way streets. Before "
            "deciding, score these sites by road."
        )
    if metric == Metric.STRAIGHT:
        return tr(
            "Distances are straight lines, as a helicopter flies or a siren carries. By road every "
            "trip is longer, and the best site may be elsewhere."
        )
    text = tr(
        "Trips follow the roads from the station to the point nearest the building, and then go "
        "straight to it. Turns and traffic are not modelled. Except in a figure for busy engines, "
        "every engine is taken to be at home."
    )
    if given[TURNOUT] or TURNOUT_FIELD in given:
        return text + " " + tr("Every time includes the station's turnout.")
    return text


def series(items: Sequence[str]) -> str:
    """The items as a list in a sentence.

    >>> series(["a", "b", "c"]), series(["a"])
    ('a, b and c', 'a')
    """
    if len(items) < 2:
        return "".join(items)
    return tr("{some} and {last}", some=", ".join(items[:-1]), last=items[-1])


def band_names(limits: Floats, units: Units) -> list[str]:
    """A label for each band between the ascending limits."""
    ends = [amount(limit, units) for limit in limits]
    rest = (tr("{start} to {end}", start=start, end=end) for start, end in zip(ends, ends[1:]))
    return [tr("up to {end}", end=ends[0]), *rest]


def district_name(value: Any) -> str:
    return "NULL" if value is None else str(value)


def of_district(value: Any) -> str:
    """What stands before a message about one district."""
    return tr("District “{name}”: ", name=district_name(value))
