"""Stations, with their names and turnout times. They may be one plan of an earlier run."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Column, Floats, Indices, Mask, norm
from ..declared.kinds import Field, Layer
from ..declared.parameters import COST, NAME, TURNOUT, TURNOUT_FIELD
from ..declared.schema import ROLE_COLOURS
from ..declared.tool import WHOLE
from ..messages import Feedback, listed, tr
from ..units import Cost
from .buildings import Town
from .given import Given
from .numbers import read_numbers, wrong_value
from .places import Places
from .roads.tags import word, words
from .source import Source

_TRUE = ["true", "yes", "y", "t", "x"]
_FALSE = ["", "false", "no", "n", "f"]
_SAME_PLACE = 25  # metres, which allow for a footprint in one layer and its point in the other
SHORTEST_TURNOUT = 12  # seconds; no crew is quicker, and volunteers may take as many minutes


@dataclass(frozen=True)
class Stations(Places):
    """Places with a name and a turnout in seconds each."""

    names: Column
    turnouts: Floats

    @property
    def ids(self) -> Column:
        return self.source.ids[self.rows]


def read_stations(given: Given, layer: Layer, town: Town, feedback: Feedback) -> Stations:
    """The open stations of a layer, in the town's frame."""
    source = given[layer]
    places = Places.read(source, town, feedback)
    if given.tool.GROUP == WHOLE:
        _refuse_as_buildings(places, town)
    is_plan = _is_one_plan(source, layer.name, feedback)
    is_open = _are_open(places, feedback)
    rows = places.rows[is_open]

    def field(parameter: Field, in_plans: str) -> str | None:
        """The chosen field if this layer has it, or else the one that our own plans have."""
        named = given.get(parameter)
        chosen = named and source.spelling(named)
        return chosen or (source.spelling(in_plans) if is_plan else None)

    name = field(NAME, "name")
    texts = source.columns[name][rows].tolist() if name else [None] * len(rows)
    names = [
        _as_text(text) if word(text) else tr("Station {id}", id=id_)
        for text, id_ in zip(texts, source.ids[rows])
    ]
    usual = given[TURNOUT]
    turnouts: Floats = np.full(len(rows), usual)
    if given[COST] == Cost.SECONDS and (turnout_field := field(TURNOUT_FIELD, "turnout")):
        own = _read_turnouts(source, turnout_field, rows)
        if not is_plan:
            _report_odd_turnouts(source, turnout_field, rows, own, usual, feedback)
        turnouts = np.where(np.isnan(own), turnouts, own)
    elif TURNOUT_FIELD in given:
        text = tr("it has no field “{field}”, so every turnout is {seconds:g} s (TURNOUT).")
        feedback.warn(source.say(text.format(field=given.get(TURNOUT_FIELD), seconds=usual)))
    return Stations(source, rows, places.points[is_open], np.array(names, dtype=object), turnouts)


def _read_turnouts(source: Source, field: str, rows: Indices) -> Floats:
    """Each station's own turnout in seconds, or NaN."""
    turnouts = read_numbers(source, field, rows)
    if (turnouts < 0).any():
        text = tr(
            "the field “{field}” holds “{value}” in feature {id}, but a turnout cannot be negative."
        )
        raise wrong_value(source, field, rows, turnouts < 0, text)
    return turnouts


def _report_odd_turnouts(
    source: Source, field: str, rows: Indices, turnouts: Floats, usual: float, feedback: Feedback
) -> None:
    """Warn of turnouts that look like minutes, and say where the `usual` one stands in."""
    looks_typed = turnouts == turnouts.round(2)
    is_short = (turnouts > 0) & (turnouts <= SHORTEST_TURNOUT) & looks_typed
    if is_short.any():
        text = tr(
            "“{field}” is read as seconds, but is only {values} in {features}. If you meant "
            "minutes, multiply the field by 60.",
            field=field,
            values=listed([f"{value:g}" for value in np.unique(turnouts[is_short])]),
            features=source.features(rows[is_short]),
        )
        feedback.warn(source.say(text))
    if np.isnan(turnouts).any():
        text = tr(
            "“{field}” is empty in {features}, where the turnout is {seconds:g} s (TURNOUT).",
            field=field,
            features=source.features(rows[np.isnan(turnouts)]),
            seconds=usual,
        )
        feedback.info(source.say(text))


def _refuse_as_buildings(stations: Places, town: Town) -> None:
    """Refuse buildings that all lie at stations, since such a study would meet any standard."""
    gaps = (norm(stations.points - building).min() for building in town.points)
    if all(gap <= _SAME_PLACE for gap in gaps):
        text = tr(
            "these are the stations, and not the town's buildings: every feature lies at a "
            "station of “{stations}”. Choose the buildings or addresses as INPUT."
        )
        raise town.source.error(text.format(stations=stations.source.name))


def _as_text(value: object) -> str:
    return word(value) if isinstance(value, float) else str(value).strip()


def _is_one_plan(source: Source, parameter: str, feedback: Feedback) -> bool:
    """Whether the layer is a plan of ours. One that holds several is refused."""
    status = source.column("status")
    is_ours = status is not None and set(words(status)) <= {"new", "kept", "closed"}
    for name in ("role", "step", "option"):
        column = source.column(name)
        values = [] if column is None else list(dict.fromkeys(words(column)))
        if len(values) < 2 or not (is_ours or set(values) <= set(ROLE_COLOURS)):
            continue
        text = tr(
            "it holds several plans, one for each {field} ({values}). Give {parameter} one of "
            "them, by a selection or by a filter such as \"{field}\" = '{value}'.",
            field=name,
            values=listed(values),
            parameter=parameter,
            value="balanced" if "balanced" in values else values[0],
        )
        if is_ours:
            raise source.error(text)
        feedback.warn(source.say(text + " " + tr("Here all its sites count as open at once.")))
    return is_ours


def _are_open(places: Places, feedback: Feedback) -> Mask:
    """Which stations count: all but those whose field `status` is closed."""
    source = places.source
    status = places.source.column("status")
    if status is None:
        return np.ones(len(places.rows), dtype=bool)
    is_closed = words(status)[places.rows] == "closed"
    if is_closed.all():
        raise source.error(tr("the status of every station is closed."))
    if is_closed.any():
        text = tr("the status of {features} is closed, which does not count as a station.")
        feedback.info(source.say(text.format(features=source.features(places.rows[is_closed]))))
    return ~is_closed


def read_flags(stations: Places | Town, field: str) -> Mask:
    """Where the field is true, or a number other than 0."""
    texts = words(stations.source.columns[field][stations.rows])
    is_word = np.isin(texts, _TRUE + _FALSE)
    flags = np.isin(texts, _TRUE)
    flags[~is_word] = read_numbers(stations.source, field, stations.rows[~is_word]) != 0
    return flags
