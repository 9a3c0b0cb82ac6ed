"""How much work a run may be asked for. Past a limit it is refused before the work starts."""

from __future__ import annotations

import math

from .messages import CentdianError, tr

DISTRICTS = 50_000
"""Values of DISTRICT, each of which is solved on its own."""
DISTRICTS_IN_REPORT = 500
"""The same with a report, which has a picture for each."""
STUDY_DISTRICTS = 2000
"""Districts of a study, each of which has a forecast for every option and rule."""
RULES = 20
"""Rows in a study's table of rules."""
PLANNED = 10_000_000
"""Buildings in a plan of several stations, each of which takes about a kilobyte."""
TRIPS = 200_000_000
"""Cells in a table of trips, from its sites to the junctions where buildings' streets end."""
SITES = 10_000
"""Sites in a table of trips."""
BANDS = 50
"""Values in coverage's LIMITS."""
ADDED_SITES = 200_000
"""Sites that a short SPACING adds along the roads."""
PAIRS = 20_000_000_000
"""Candidates times buildings, where each candidate takes a pass over the buildings."""


def check_districts(count: int, most: int = DISTRICTS) -> None:
    """Refuse more than `most` values of DISTRICT."""
    if count > most:
        text = tr("DISTRICT has {count:,} values, and the limit is {most:,}.")
        if most == DISTRICTS_IN_REPORT:
            text += " " + tr("That limit is the report's: leave REPORT out, or solve fewer.")
        else:
            text += " " + tr("Choose a field with fewer, or solve the layer in parts.")
        raise CentdianError(text.format(count=count, most=most))


def check_spacing(spacing: float, metres: float, usual: float) -> None:
    """Refuse a SPACING that would add too many sites to `metres` of road.

    The `usual` spacing is always allowed, since its work follows the size of the layer.
    """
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
    """Refuse `count` places if each is measured against too many buildings and road vertices."""
    if count * each > PAIRS:
        text = tr(
            "{name} has {count:,} places, and each is measured against {each:,} buildings and road "
            "vertices. Give at most {most:,}, or run it in parts."
        )
        raise CentdianError(text.format(name=name, count=count, each=each, most=PAIRS // each))


def check_buildings(count: int) -> None:
    """Refuse more buildings than several stations can be planned for."""
    if count > PLANNED:
        text = tr(
            "INPUT has {count:,} features, and several stations are planned for at most {most:,}. "
            "Merge neighbours and give their number as WEIGHT, or plan the region in parts."
        )
        raise CentdianError(text.format(count=count, most=PLANNED))


def room_in_table(junctions: int) -> int:
    """The most sites that a table of trips to so many junctions may have."""
    return min(TRIPS // junctions, SITES)


def check_table(name: str, sites: int, room: int = SITES) -> None:
    """Refuse more sites in the parameter `name` than the table of trips has `room` for."""
    if sites > room:
        text = tr("{name} has {sites:,} sites, which is too many. Give at most {room:,} sites.")
        raise CentdianError(text.format(name=name, sites=sites, room=room))


def check_new(count: int, most: int) -> None:
    """Refuse more new stations than sites can be chosen for."""
    if count > most:
        text = tr(
            "With this many ROADS and EXISTING stations, sites can be chosen for at most {most:,} "
            "new stations, not {count:,}. Ask for fewer, give CANDIDATES, or plan in parts."
        )
        raise CentdianError(text.format(count=count, most=most))


def out_of_time(gap: float, sites: str, is_center_exact: bool) -> str:
    """The warning that TIME_LIMIT cut a search short. `sites` says which the gap is proved over."""
    text = tr("TIME_LIMIT cut the search short. For plans of {sites}, the proved gap is {gap:g}%.")
    if math.isinf(gap):
        text = tr("TIME_LIMIT cut the search short, before any gap was proved.")
    if not is_center_exact:
        text += " " + tr("The least worst is not proved exact.")
    return text.format(gap=gap, sites=sites) + " " + tr("Allow more time, or a larger MAX_GAP.")
