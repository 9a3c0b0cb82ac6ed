"""Stations with their engines, and the units of a log that belong to them."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ...arrays import Column, Indices, norm
from ...declared.parameters import NAME
from ...declared.workload import BASELINE_ENGINES, ENGINES, UNITS
from ...messages import Feedback, listed, tr
from ..calls.runs import Runs
from ..calls.units import NO_STATION, homes_by_name
from ..given import Given
from ..numbers import read_numbers, wrong_value
from ..places import Places
from ..roads.tags import words
from ..stations import Stations

MOST_STATIONS = 1000
"""In one replay, whose time and memory grow with their number."""
MOST_ENGINES = 100
"""In one station. More is likelier a field of something else, such as a year or an area."""
_SAME_PLACE = 1.0  # metres that a station may have moved by going through a layer
_OTHER_UNITS = 0.1  # of the runs; reserve engines make fewer


@dataclass(frozen=True)
class Fleet:
    """Stations, and the number of engines in each."""

    stations: Stations
    engines: Indices


def read_fleets(
    given: Given, stations: Stations, baseline: Stations | None, feedback: Feedback
) -> tuple[Fleet, Fleet | None]:
    """The fleet of the stations, and that of the baseline if there is one."""
    field = given.get(ENGINES)
    fleet = _fleet(stations, field, feedback)
    if baseline is None:
        return fleet, None
    before = _fleet(baseline, given.get(BASELINE_ENGINES) or field, feedback)
    if field and not baseline.source.spelling(given.get(BASELINE_ENGINES) or field):
        text = tr("it has no field “{field}”, so each of its stations has one engine.", field=field)
        feedback.warn(baseline.source.say(text))
    if field is None and BASELINE_ENGINES in given:
        match = match_by_place(stations, baseline)
        text = tr(
            "{count:,} stations have the engines of the baseline's at the same place, and any "
            "other has one.",
            "1 station has the engines of the baseline's at the same place, and any other has one.",
            int((match >= 0).sum()),
        )
        feedback.info(stations.source.say(text))
        fleet = _checked_fleet(stations, np.where(match >= 0, before.engines[match], 1))
    return fleet, before


def match_by_place(stations: Places, others: Places, within: float = _SAME_PLACE) -> Indices:
    """For each station, the nearest of the others `within` so many metres, or -1.

    None of the others is matched twice.
    """
    nearby = cKDTree(others.points).query_ball_point(stations.points, within, return_sorted=True)
    found: list[int] = []
    for point, candidates in zip(stations.points, nearby):
        order = np.argsort(norm(others.points[candidates] - point), kind="stable")
        nearest_first = np.take(candidates, order).tolist()
        found.append(next((other for other in nearest_first if other not in found), -1))
    return np.array(found)


def _fleet(stations: Stations, field: str | None, feedback: Feedback) -> Fleet:
    """The stations with the engines that the field gives. Without a value, a station has one."""
    source = stations.source
    rows = stations.rows
    if len(rows) > MOST_STATIONS:
        text = tr("it has {count:,} stations, and the limit is {most:,}. Give one region's.")
        raise source.error(text.format(count=len(rows), most=MOST_STATIONS))
    field = field and source.spelling(field)
    if not field:
        return Fleet(stations, np.ones(len(rows), dtype=np.int64))
    counts = read_numbers(source, field, rows)
    is_empty = np.isnan(counts)
    if (wrong := ~is_empty & ~np.isin(counts, np.arange(MOST_ENGINES + 1))).any():
        text = tr(
            "the field “{field}” holds “{value}” in feature {id}, but a count of engines is a "
            "whole number from 0 to {most}."
        )
        raise wrong_value(source, field, rows, wrong, text.replace("{most}", str(MOST_ENGINES)))
    for chosen, text in [
        (is_empty, tr("“{field}” is empty for {names}, which counts as one engine.")),
        (counts == 0, tr("“{field}” is 0 for {names}, so no call is answered from there.")),
    ]:
        if chosen.any():
            names = listed(stations.names[chosen])
            feedback.info(source.say(text.format(field=field, names=names)))
    return _checked_fleet(stations, np.where(is_empty, 1, counts).astype(np.int64))


def _checked_fleet(stations: Stations, engines: Indices) -> Fleet:
    """The fleet, which is refused if it has no engine at all."""
    if not engines.any():
        raise stations.source.error(tr("no station has an engine. Check the field of engines."))
    return Fleet(stations, engines)


def names_units(given: Given, stations: Stations) -> bool:
    """Whether the layer has the field that units are matched by."""
    named = given.get(UNITS) or given.get(NAME)
    return named in stations.source.columns if named else bool(stations.source.spelling("name"))


def is_proposal(stations: Stations) -> bool:
    """Whether it is a plan that opens or closes a station, and so not what a log was made on."""
    status = stations.source.column("status")
    values = set() if status is None else set(words(status))
    return bool(values - {"kept"}) and values <= {"new", "kept", "closed"}


def homes_of(runs: Runs, stations: Stations, given: Given) -> Indices:
    """The station of each run's unit, or `NO_STATION`."""
    if is_proposal(stations) or not names_units(given, stations):
        return np.full(len(runs), NO_STATION)
    return homes_by_name(runs, stations, given, Feedback())[0]


def warn_of_other_units(units: Column, homes: Indices, fleet: Fleet, feedback: Feedback) -> None:
    """Warns of runs that may not be the engines' work, since all runs are replayed on the engines.

    Those are the runs of units that match no station, and of more units than there are engines.
    """
    cure = tr(
        "All those runs are replayed on the engines. If they are not engines' work, read the log "
        "again with TYPE and TYPES; or else give ENGINES or UNITS."
    )
    source = fleet.stations.source
    is_unmatched = homes == NO_STATION
    if is_proposal(fleet.stations):
        text = tr("it is a plan. To set the replay beside the real runs, give today's as BASELINE.")
        feedback.info(source.say(text))
    elif not any(units):
        feedback.info(tr("The log names no units, so each of its rows takes one engine."))
    elif is_unmatched.all():
        text = tr(
            "no unit of the log is matched with a station, so the replay is not set beside the "
            "real runs. To match them, give NAME or UNITS."
        )
        feedback.info(source.say(text))
    elif is_unmatched.any():
        names, counts = _tally(units[is_unmatched])
        text = tr(
            "{count:,} units of the log ({names}), with {runs}, cannot be matched with one "
            "station.",
            "1 unit of the log ({names}), with {runs}, cannot be matched with one station.",
            len(names),
            names=listed([name or tr("no name") for name in names]),
            runs=tr("{count:,} runs", "1 run", sum(counts)),
        )
        feedback.warn(source.say(f"{text} {cure}"))
    counts = _tally(units if is_unmatched.all() else units[~is_unmatched])[1]
    engines = fleet.engines.sum()
    if sum(counts[engines:]) > _OTHER_UNITS * len(units):
        text = tr(
            "it has {count:,} engines, but the log's runs were made by {units:,} units.",
            "it has 1 engine, but the log's runs were made by {units:,} units.",
            int(engines),
            units=len(counts),
        )
        feedback.warn(source.say(f"{text} {cure}"))


def _tally(units: Column) -> tuple[tuple[str, ...], tuple[int, ...]]:
    """The units' names and their numbers of runs, the busiest first."""
    names, counts = zip(*Counter(units.tolist()).most_common())
    return names, counts
