"""What both tools say beside a plan's figures, if there is cause."""

from __future__ import annotations

import math

from ...inputs.measure import Measure
from ...messages import Feedback, counted, tr
from ...units import percent
from ..unrouted import unrouted
from ..words import series
from .layout import Layout


def none_over(most: float, sites: str) -> str:
    """A bound on the share, rounded up so that it stays true; or nothing, if that says nothing."""
    text = tr("It is proved that no such plan of {sites} reaches more than {most}.")
    shown = math.ceil(round(1000 * most, 6)) / 1000
    return text.format(sites=sites, most=percent(shown)) if shown < 1 else ""


def warn_of_idle(plan: Layout, measure: Measure, feedback: Feedback) -> None:
    if len(plan.idle):
        text = tr(
            "{names} would be the nearest station to none of the {places}, so {fewer} as well. "
            "Lower ADD, or allow other sites.",
            names=series(list(plan.names[plan.idle])),
            places=measure.standard.places,
            fewer=counted(len(plan.idle), tr("station fewer does"), tr("stations fewer do")),
        )
        feedback.warn(text)


def exempt_note(plan: Layout, measure: Measure) -> list[str]:
    if not len(plan.exempt):
        return []
    town = measure.town
    standard = measure.standard
    text = tr(
        "EXEMPT leaves {places} out of the worst trip ({features}), but out of no other figure.",
        places=counted(len(plan.exempt), standard.place, standard.places),
        features=town.source.features(town.rows[plan.exempt]),
    )
    return [text]


def route_note(plan: Layout, measure: Measure) -> list[str]:
    is_open = plan.status != "closed"
    return unrouted(measure, plan.points[is_open], plan.turnouts[is_open])
