"""Figures in a planner's words."""

from __future__ import annotations

from typing import Any

from ..messages import tr
from ..solvers.front import TIE
from ..solvers.scores import Score
from ..units import UNIT, Cost
from .answer import Answer, Site, Today


def amount(value: float, cost: Cost = Cost.METRES, digits: int | None = None) -> str:
    """A distance or a time, with the decimals that matter.

    >>> amount(2414.4), amount(7.25), amount(30.0, Cost.SECONDS)
    ('2,414 m', '7.25 m', '30 s')
    """
    if digits is None:
        digits = 0 if value >= 100 else 1 if value >= 10 else 2
    text = f"{max(value, 0):,.{digits}f}"
    return f"{text.rstrip('0').rstrip('.') if digits else text} {UNIT[cost]}"


def loss(value: float, best: float, cost: Cost = Cost.METRES) -> str:
    """By how much a value is above the best."""
    lost = max(value - best, 0)
    return amount(lost, cost) + (f" ({lost / best:.1%})" if best > 0 else "")


def figures(score: Score, cost: Cost) -> str:
    text = tr("a mean of {mean} and a worst of {worst}")
    return text.format(mean=amount(score.mean, cost), worst=amount(score.worst, cost))


def service(score: Score, standard: float, cost: Cost) -> str:
    return tr(
        "{figures}; 90% of the weight is within {p90}, and {covered:.1%} within {standard}",
        figures=figures(score, cost),
        p90=amount(score.p90, cost),
        covered=score.covered,
        standard=amount(standard, cost),
    )


def district_name(value: Any) -> str:
    return "NULL" if value is None else str(value)


def of_district(value: Any) -> str:
    return tr("District “{name}”: ", name=district_name(value))


def finding(answer: Answer) -> list[str]:
    """What the two ends cost, and what the balanced site gives up."""
    roles, cost = answer.roles, answer.cost
    median, balanced, center = (roles[role] for role in ("median", "balanced", "center"))

    def described(text: str, site: Site) -> str:
        return text.format(
            figures=figures(site.score, cost),
            mean=loss(site.score.mean, median.score.mean, cost),
            worst=loss(site.score.worst, center.score.worst, cost),
        )

    said = []
    if today := answer.find(Today):
        said.append(tr("The existing stations give {figures}.", figures=figures(today.score, cost)))
    if median.score.worst <= center.score.worst + TIE:
        text = tr("There is no trade-off: median, balanced and center site all have {figures}.")
        said.append(described(text, median))
    else:
        said += [
            described(tr("The site with the least mean (median) has {figures}."), median),
            described(tr("The site with the least worst (center) has {figures}."), center),
        ]
    if "limit" in roles:
        said.append(described(tr("The best site within the limit has {figures}."), roles["limit"]))
    if median.score.worst > center.score.worst + TIE:
        text = tr(
            "The balanced site has {figures}: it gives up {mean} against the best mean and "
            "{worst} against the best worst."
        )
        said.append(described(text, balanced))
    return said
