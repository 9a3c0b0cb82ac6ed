"""Stations, with their names and turnout times. They may be one plan of an earlier run."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Column, Floats, Mask, norm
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
_SHORTEST_TURNOUT = 12  # seconds; no crew is quicker, and volunteers may take as many minutes


@dataclass(frozen=True)
class Stations(Places):
    """`turnouts` are seconds."""

    names: Column
    turnouts: Floats

    @property
    def ids(self) -> Column:
        return self.source.ids[self.rows]


def read_stations(given: Given, layer: Layer, town: Town, feedback: Feedback) -> Stations:
    source = given[layer]
    places = Places.read(source, town, feedback)
    if given.tool.GROUP == WHOLE:
        _refuse_as_buildings(places, town)
    is_plan = _is_one_plan(source, layer.name, feedback)
    is_open = _are_open(places, feedback)
    rows = places.rows[is_open]

    def field(parameter: Field, usual: str) -> str | None:
        """The layer to compare with may lack the field, and a plan has fields of its own."""
        named = given.get(parameter)
        return (named and source.spelling(named)) or (source.spelling(usual) if is_plan else None)

    name = field(NAME, "name")
    texts = source.columns[name][rows].tolist() if name else [None] * len(rows)
    names = [
        _as_text(text) if word(text) else tr("Station {id}", id=id_)
        for text, id_ in zip(texts, source.ids[rows])
    ]
    turnouts: Floats = np.full(len(rows), given[TURNOUT])
    if given[COST] == Cost.SECONDS and (timed := field(TURNOUT_FIELD, "turnout")):
        own = read_numbers(source, timed, rows)
        if (own < 0).any():
            text = tr(
                "the field “{field}” holds “{value}” in feature {id}, but a turnout cannot be "
                "negative."
            )
            raise wrong_value(source, timed, rows, own < 0, text)
        is_short = (own > 0) & (own <= _SHORTEST_TURNOUT) & (own == own.round(2))  # as if typed
        if is_short.any() and not is_plan:
            text = tr(
                "“{field}” is read as seconds, but is only {values} in {features}. If you meant "
                "minutes, multiply the field by 60.",
                field=timed,
                values=listed([f"{value:g}" for value in np.unique(own[is_short])]),
                features=source.features(rows[is_short]),
            )
            feedback.warn(source.say(text))
        if np.isnan(own).any() and not is_plan:
            text = tr(
                "“{field}” is empty in {features}, where the turnout is {seconds:g} s (TURNOUT)."
            )
            empty = source.features(rows[np.isnan(own)])
            feedback.info(
                source.say(text.format(field=timed, features=empty, seconds=given[TURNOUT]))
            )
        turnouts = np.where(np.isnan(own), turnouts, own)
    elif TURNOUT_FIELD in given:
        text = tr("it has no field “{field}”, so every turnout is {seconds:g} s (TURNOUT).")
        feedback.warn(
            source.say(text.format(field=given.get(TURNOUT_FIELD), seconds=given[TURNOUT]))
        )
    return Stations(source, rows, places.points[is_open], np.array(names, dtype=object), turnouts)


def _refuse_as_buildings(stations: Places, town: Town) -> None:
    """A study of the stations themselves would meet any standard."""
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
