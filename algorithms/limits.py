"""How much work a run may be asked for. Past a limit it is refused before the work starts."""

from __future__ import annotations

import math

from .messages import CentdianError, tr

DISTRICTS = 50_000
DISTRICTS_IN_REPORT = 500
TRIPS = 200_000_000
SITES = 10_000
BANDS = 50
ADDED_SITES = 200_000
PAIRS = 20_000_000_000
"""Of a candidate and a building, where each candidate takes a pass over the buildings."""


def check_districts(count: int, most: int = DISTRICTS) -> None:
    if count > most:
        text = tr("DISTRICT has {count:,} values, and the limit is {most:,}.")
        if most == DISTRICTS_IN_REPORT:
            text += " " + tr("That limit is the report's: leave REPORT out, or solve fewer.")
        else:
            text += " " + tr("Choose a field with fewer, or solve the layer in parts.")
        raise CentdianError(text.format(count=count, most=most))


def check_spacing(spacing: float, metres: float, usual: float) -> None:
    """The `usual` spacing is always allowed, since its work follows the size of the layer."""
    least = min(math.ceil(metres / ADDED_SITES * 10) / 10, usual)
    if spacing < least:
        text = tr(
            "SPACING {spacing:g} would put about {count:,.0f} sites on {km:,.0f} km of road, and "
            "the limit is {most:,}. Set it to {least:g} or more.",
            spacing=spacing,
            count=metres / spacing,
            km=metres / 1000,
            most=ADDED_SITES,
            least=least,
        )
        raise CentdianError(text)


def check_pairs(name: str, count: int, each: int) -> None:
    """`each` is the buildings, and the road vertices, that each of `count` places is tried on."""
    if count * each > PAIRS:
        text = tr(
            "{name} has {count:,} places, and each is measured against {each:,} buildings and road "
            "vertices. Give at most {most:,}, or run it in parts."
        )
        raise CentdianError(text.format(name=name, count=count, each=each, most=PAIRS // each))


def check_table(name: str, sites: int, buildings: int) -> None:
    most = min(TRIPS // buildings, SITES)
    if sites > most:
        text = tr(
            "{name}: {sites:,} sites and {buildings:,} buildings are too many. The table of trips "
            "holds {trips:,}, from at most {limit:,} sites. Give at most {most:,} sites, or fewer "
            "buildings with weights.",
            name=name,
            sites=sites,
            buildings=buildings,
            trips=TRIPS,
            limit=SITES,
            most=most,
        )
        raise CentdianError(text)


def out_of_time(gap: float, is_center_exact: bool) -> str:
    text = tr("TIME_LIMIT cut the search short. The proved gap is {gap:.3g}%.", gap=gap)
    if math.isinf(gap):
        text = tr("TIME_LIMIT cut the search short, before any gap was proved.")
    if not is_center_exact:
        text += " " + tr("The least worst is not proved exact.")
    return text + " " + tr("Allow more time, or a larger MAX_GAP.")
