"""How much work a run may be asked for. Past a limit it is refused before the work starts."""

from __future__ import annotations

import math

from .messages import CentdianError, tr

DISTRICTS = 50_000
DISTRICTS_IN_REPORT = 500
STUDY_DISTRICTS = 2000
RULES = 20
PLANNED = 10_000_000
"""Buildings in a plan of several stations, each of which takes about a kilobyte."""
TRIPS = 200_000_000
"""From the sites of a table to the junctions where buildings' streets end."""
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


def check_buildings(count: int) -> None:
    if count > PLANNED:
        text = tr(
            "INPUT has {count:,} features, and several stations are planned for at most {most:,}. "
            "Merge neighbours and give their number as WEIGHT, or plan the region in parts."
        )
        raise CentdianError(text.format(count=count, most=PLANNED))


def room_in_table(junctions: int) -> int:
    return min(TRIPS // junctions, SITES)


def check_table(name: str, sites: int, room: int = SITES) -> None:
    if sites > room:
        text = tr("{name} has {sites:,} sites, which is too many. Give at most {room:,} sites.")
        raise CentdianError(text.format(name=name, sites=sites, room=room))


def check_new(count: int, most: int) -> None:
    if count > most:
        text = tr(
            "With this many ROADS and EXISTING stations, sites can be chosen for at most {most:,} "
            "new stations, not {count:,}. Ask for fewer, give CANDIDATES, or plan in parts."
        )
        raise CentdianError(text.format(count=count, most=most))


def out_of_time(gap: float, sites: str, is_center_exact: bool) -> str:
    text = tr("TIME_LIMIT cut the search short. For plans of {sites}, the proved gap is {gap:g}%.")
    if math.isinf(gap):
        text = tr("TIME_LIMIT cut the search short, before any gap was proved.")
    if not is_center_exact:
        text += " " + tr("The least worst is not proved exact.")
    return text.format(gap=gap, sites=sites) + " " + tr("Allow more time, or a larger MAX_GAP.")
