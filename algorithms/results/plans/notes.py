"""Notes and warnings that go beside a plan's figures, where there is cause for them."""

from __future__ import annotations

from ...inputs.measure import Measure
from ...messages import Feedback, tr
from ..unrouted import unrouted
from ..words import series
from .layout import Layout


def warn_of_idle(plan: Layout, measure: Measure, feedback: Feedback) -> None:
    """Warn of the new stations that would serve nobody."""
    if len(plan.idle):
        text = tr(
            "{names} would be the nearest station to none of the {places}, so {count:,} stations "
            "fewer do as well. Lower ADD, or allow other sites.",
            "{names} would be the nearest station to none of the {places}, so 1 station fewer "
            "does as well. Lower ADD, or allow other sites.",
            len(plan.idle),
            names=series(list(plan.names[plan.idle])),
            places=measure.standard.places,
        )
        feedback.warn(text)


def exempt_note(plan: Layout, measure: Measure) -> list[str]:
    """The sentence on the buildings that do not count in the worst, if there are any."""
    if not len(plan.exempt):
        return []
    town = measure.town
    text = tr(
        "EXEMPT leaves {count:,} {places} out of the worst trip ({features}), but out of no other "
        "figure.",
        "EXEMPT leaves 1 {place} out of the worst trip ({features}), but out of no other figure.",
        len(plan.exempt),
        place=measure.standard.place,
        places=measure.standard.places,
        features=town.source.features(town.rows[plan.exempt]),
    )
    return [text]


def route_note(plan: Layout, measure: Measure) -> list[str]:
    """The sentence on the buildings that no open station reaches by road, if there are any."""
    is_open = plan.status != "closed"
    return unrouted(measure, plan.points[is_open], plan.turnouts[is_open])
