"""Stations with their engines, and the units of a log that belong to them."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ...arrays import Column, Indices, norm
from ...declared.parameters import NAME
from ...declared.workload import BASELINE_ENGINES, ENGINES, UNITS
from ...messages import Feedback, counted, listed, tr
from ..calls.runs import Runs
from ..calls.units import NO_STATION, homes_by_name
from ..given import Given
from ..numbers import read_numbers, refusal
from ..places import Places
from ..roads.tags import words
from ..stations import Stations

MOST_STATIONS = 1000
MOST_ENGINES = 100
"""In one station. More is likelier a field of something else, such as a year or an area."""
_SAME_PLACE = 1.0  # metres that a station may have moved by going through a layer
_OTHER_UNITS = 0.1  # of the runs; reserve engines make fewer


@dataclass(frozen=True)
class Fleet:
    stations: Stations
    engines: Indices


def read_fleets(
    given: Given, stations: Stations, baseline: Stations | None, feedback: Feedback
) -> tuple[Fleet, Fleet | None]:
    field = given.get(ENGINES)
    fleet = _fleet(stations, field, feedback)
    if baseline is None:
        return fleet, None
    before = _fleet(baseline, given.get(BASELINE_ENGINES) or field, feedback)
    if field and not baseline.source.spelling(given.get(BASELINE_ENGINES) or field):
        text = tr("it has no field “{field}”, so each of its stations has one engine.", field=field)
        feedback.warn(baseline.source.say(text))
    if field is None and BASELINE_ENGINES in given:
        twin = twins(stations, baseline)
        text = tr("{kept} the engines of the baseline's at the same place, and any other has one.")
        kept = counted(int((twin >= 0).sum()), tr("station has"), tr("stations have"))
        feedback.info(stations.source.say(text.format(kept=kept)))
        fleet = _manned(stations, np.where(twin >= 0, before.engines[twin], 1))
    return fleet, before


def twins(stations: Places, others: Places, within: float = _SAME_PLACE) -> Indices:
    """For each station, another `within` so many metres of it, or -1. None is taken twice."""
    near = cKDTree(others.points).query_ball_point(stations.points, within, return_sorted=True)
    found: list[int] = []
    for point, each in zip(stations.points, near):
        each = np.take(each, np.argsort(norm(others.points[each] - point), kind="stable")).tolist()
        found.append(next((other for other in each if other not in found), -1))
    return np.array(found)


def _fleet(stations: Stations, field: str | None, feedback: Feedback) -> Fleet:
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
        why = tr("but a count of engines is a whole number from 0 to {most}.", most=MOST_ENGINES)
        raise refusal(source, field, rows, wrong, why)
    for chosen, text in [
        (is_empty, tr("“{field}” is empty for {names}, which counts as one engine.")),
        (counts == 0, tr("“{field}” is 0 for {names}, so no call is answered from there.")),
    ]:
        if chosen.any():
            names = listed(stations.names[chosen])
            feedback.info(source.say(text.format(field=field, names=names)))
    return _manned(stations, np.where(is_empty, 1, counts).astype(np.int64))


def _manned(stations: Stations, engines: Indices) -> Fleet:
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


def say_of_units(units: Column, homes: Indices, fleet: Fleet, feedback: Feedback) -> None:
    """All runs are replayed on the engines, so the user must hear of those that were others'."""
    cure = tr(
        "All those runs are replayed on the engines. If they are not engines' work, read the log "
        "again with TYPE and TYPES; or else give ENGINES or UNITS."
    )
    source = fleet.stations.source
    is_lost = homes == NO_STATION
    if is_proposal(fleet.stations):
        text = tr("it is a plan. To set the replay beside the real runs, give today's as BASELINE.")
        feedback.info(source.say(text))
    elif not any(units):
        feedback.info(tr("The log names no units, so each of its rows takes one engine."))
    elif is_lost.all():
        text = tr(
            "no unit of the log is matched with a station, so the replay is not set beside the "
            "real runs. To match them, give NAME or UNITS."
        )
        feedback.info(source.say(text))
    elif is_lost.any():
        names, counts = _tally(units[is_lost])
        text = tr(
            "{units} of the log ({names}), with {runs}, cannot be matched with one station.",
            units=counted(len(names), tr("unit"), tr("units")),
            names=listed([name or tr("no name") for name in names]),
            runs=counted(sum(counts), tr("run"), tr("runs")),
        )
        feedback.warn(source.say(f"{text} {cure}"))
    counts = _tally(units if is_lost.all() else units[~is_lost])[1]
    engines = fleet.engines.sum()
    if sum(counts[engines:]) > _OTHER_UNITS * len(units):
        text = tr(
            "it has {engines}, but the log's runs were made by {count:,} units.",
            engines=counted(int(engines), tr("engine"), tr("engines")),
            count=len(counts),
        )
        feedback.warn(source.say(f"{text} {cure}"))


def _tally(units: Column) -> tuple[tuple[str, ...], tuple[int, ...]]:
    """The busiest first."""
    names, counts = zip(*Counter(units.tolist()).most_common())
    return names, counts
