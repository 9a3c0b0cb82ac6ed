"""Stations with their engines, people and turnouts: today's, an option's, or a proposal's."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Column, Floats, Indices, Mask
from ...declared import study as d
from ...messages import Feedback, listed, tr
from ...solvers.forecast.turnout import Turnouts
from ..buildings import Town
from ..calls.cells import Cells, text_of
from ..given import Given
from ..numbers import read_numbers, wrong_value
from ..places import Places
from ..roads.tags import words
from ..stations import Stations
from ..workload.fleets import MOST_ENGINES, MOST_STATIONS, match_by_place

TODAY = "today"
PROPOSAL = "proposal"
_SAME_PLACE = 25.0  # metres by which a station of a proposal may miss today's, and be the same
_MOST_PROPOSALS = 20
_MOST_STAFF = 10_000  # people at one station


@dataclass(frozen=True)
class Crews:
    """Some stations with their crews: today's first, open or not, and then any new ones."""

    points: Floats
    names: Column
    engines: Indices
    staff: Floats
    turnouts: Turnouts
    is_open: Mask

    def __len__(self) -> int:
        return len(self.points)

    def take(self, stations: Indices | Mask) -> Crews:
        return Crews(
            self.points[stations],
            self.names[stations],
            self.engines[stations],
            self.staff[stations],
            self.turnouts.take(stations),
            self.is_open[stations],
        )

    def followed_by(self, other: Crews) -> Crews:
        return Crews(
            np.vstack([self.points, other.points]),
            np.r_[self.names, other.names],
            np.r_[self.engines, other.engines],
            np.r_[self.staff, other.staff],
            self.turnouts.followed_by(other.turnouts),
            np.r_[self.is_open, other.is_open],
        )

    def at(self, points: Floats, names: Column | None = None) -> Crews:
        """Copies of the first crew at these points. Unless named, they are numbered eastwards."""
        order = np.lexsort(points.T[::-1])
        numbers = [tr("New {number}", number=number + 1) for number in range(len(points))]
        names = np.array(numbers, dtype=object) if names is None else names[order]
        return replace(self.take(0 * order), points=points[order], names=names)

    def without(self, station: int) -> Crews:
        """These crews, with that station closed."""
        return replace(self, is_open=self.is_open & (np.arange(len(self)) != station))


def read_proposals(
    given: Given,
    town: Town,
    stations: Stations | None,
    today: Crews,
    new: Crews,
    taken: set[str],
    feedback: Feedback,
) -> dict[str, Crews]:
    """Each proposal by its key, which is none of those that are `taken`.

    `new` is the crew of a new station.
    """
    source = given[d.PROPOSAL]
    places = Places.read(source, town, feedback)
    status = source.column("status")
    option = source.column("option")
    is_open = np.ones(len(places.rows), dtype=bool)
    if status is not None:
        is_open = words(status)[places.rows] != "closed"
    options = Cells.of(np.full(len(places.rows), "") if option is None else option[places.rows])
    if "" in options.texts and len(options.texts) > 1:
        text = tr(
            "“option” is empty in {features}. Give each station its proposal's name, or empty the "
            "field everywhere for one proposal."
        )
        rows = places.rows[options.codes == options.texts.index("")]
        raise source.error(text.format(features=source.features(rows)))
    if len(options.texts) > _MOST_PROPOSALS or np.bincount(options.codes).max() > MOST_STATIONS:
        text = tr("the limits are {plans} proposals, and {stations:,} stations in each.")
        raise source.error(text.format(plans=_MOST_PROPOSALS, stations=MOST_STATIONS))

    found = {}
    for code, name in enumerate(options.texts):
        chosen = is_open & (options.codes == code)
        if not chosen.any():
            text = tr("the status of every station is closed in “{name}”.", name=name or PROPOSAL)
            raise source.error(text)
        own = Places(source, places.rows[chosen], places.points[chosen])
        crews = _proposed(given, own, stations, today, new)
        is_today = len(crews) == len(today) and crews.is_open.all()
        if name == TODAY and is_today and len(options.texts) > 1:
            continue
        found[name] = crews
        if len(today) and not crews.is_open[: len(today)].any():
            text = tr(
                "“{name}” keeps none of today's stations. A proposal lists all the stations as "
                "they would be, so add those that stay."
            )
            feedback.warn(source.say(text.format(name=name or PROPOSAL)))
    if len(found) == 1:
        return {PROPOSAL: next(iter(found.values()))}
    return {f"{PROPOSAL} {name}" if name in taken else name: each for name, each in found.items()}


def _proposed(
    given: Given, places: Places, stations: Stations | None, today: Crews, new: Crews
) -> Crews:
    """One proposal. A station at today's place keeps its crew, but for what its fields change."""
    source = places.source
    twin = (
        match_by_place(places, stations, _SAME_PLACE) if stations else np.full(len(places.rows), -1)
    )
    is_new = twin < 0
    added = new.at(places.points[is_new])
    row = twin.copy()
    eastwards = np.lexsort(places.points[is_new].T[::-1])
    row[np.flatnonzero(is_new)[eastwards]] = len(today) + np.arange(len(added))
    crews = replace(today, is_open=np.isin(np.arange(len(today)), twin)).followed_by(added)

    field = source.spelling(given.get(d.NAME) or "name") or source.spelling("name")
    if field:
        names = np.array([*map(text_of, source.columns[field][places.rows].tolist())], dtype=object)
        is_named = is_new & (names != "")
        crews.names[row[is_named]] = names[is_named]

    def changed(parameter: d.Field, old: Floats | Indices, most: float) -> Floats:
        """The old values, with the proposal's own where they are not those of today's layer."""
        name = given.get(parameter)
        values = np.array(old, dtype=float)
        if not (name and (own := source.spelling(name))):
            return values
        proposed = read_numbers(source, own, places.rows)
        is_wrong = (proposed < 0) | (proposed > most)
        if parameter == d.ENGINES:
            is_wrong |= proposed % 1 > 0
        if is_wrong.any():
            text = tr(
                "the field “{field}” holds “{value}” in feature {id}, which a station cannot have."
            )
            raise wrong_value(source, own, places.rows, is_wrong, text)
        before = read_numbers(stations.source, name, stations.rows) if stations else np.zeros(0)
        is_own = ~np.isnan(proposed) & (proposed != np.r_[before, np.nan][twin])
        values[row[is_own]] = proposed[is_own]
        return values

    turnouts = changed(d.TURNOUT_FIELD, crews.turnouts.usual, d.TURNOUT.most)
    engines = changed(d.ENGINES, crews.engines, MOST_ENGINES).astype(np.int64)
    if not engines[crews.is_open].any():
        raise source.error(tr("no station has an engine: {names}.", names=listed(crews.names[row])))
    return replace(
        crews,
        engines=engines,
        staff=changed(d.STAFF, crews.staff, _MOST_STAFF),
        turnouts=crews.turnouts.where(turnouts != crews.turnouts.usual, Turnouts.fixed(turnouts)),
    )
