"""The forecast for any stations in the terms of an earlier study, as `study` gives a proposal's."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Column, Floats, Mask, norm
from ..declared import parameters as p
from ..declared import study as d
from ..geometry.shapes import Shapes
from ..inputs.buildings import read_town
from ..inputs.calls.cells import text_of
from ..inputs.given import Given
from ..inputs.numbers import read_numbers
from ..inputs.places import Places
from ..inputs.roads.tags import words
from ..inputs.source import Source
from ..inputs.study.crews import PROPOSAL, TODAY, read_proposals
from ..messages import Feedback, tr
from ..results.curves import MapStation
from ..results.forecasts import CrewValues, ForecastRow, StudyOption, StudyOptions
from ..results.study.answer import Option
from ..solvers.front import TIE
from .steps.forecast import Forecaster
from .steps.read import read_situation
from .study import forecaster_for
from .whatif import SAME_SHARE, in_frame, inputs_changed, open_stations, road_warnings

_SAME_SECONDS = 0.01
"""By so much a mean may differ from the stored one, through rounding and other libraries."""


class TrialForecast(NamedTuple):
    """`is_beyond` marks the buildings whose typical trip is over the standard."""

    stations: list[MapStation]
    rows: dict[str, list[ForecastRow]]
    is_beyond: Mask


@dataclass(frozen=True)
class StudyWhatIf:
    """`buildings` are in their layer's CRS, which is also that of the stations."""

    forecaster: Forecaster
    values: Mapping[str, Any]
    buildings: Floats

    @classmethod
    def read(
        cls, values: Mapping[str, Any], study: StudyOptions, feedback: Feedback
    ) -> StudyWhatIf:
        """`values` are the study's parameters. They are refused if they give other figures now."""
        values = {**values, d.CANDIDATES_NAME.name: None}  # no site is chosen, so no lot is read
        situation, routes, _ = read_situation(Given(d.Study, values), feedback.stage(0, 0.8))
        forecaster = forecaster_for(situation, routes, feedback.stage(0.8, 0.95))
        what_if = cls(forecaster, values, situation.town.frame.back(situation.town.points))
        today, *options = study.options
        if not _agree(what_if._rows(forecaster.option(TODAY, situation.today)), today.rows):
            raise inputs_changed()
        # With a log, today's figures are measured, and only an option's show that roads changed.
        others = [each for each in options if each.stations != today.stations]
        same = (_agree(what_if.tried(o.stations, o.crews).rows, o.rows) for o in others)
        if others and not any(same):
            raise inputs_changed()
        return what_if

    def tried(self, stations: list[MapStation], crews: CrewValues) -> TrialForecast:
        """The stations are read as a layer PROPOSAL, so that `study` gives the same figures."""
        situation = self.forecaster.situation
        in_frame(stations, situation.town)
        buildings = situation.given[p.INPUT]
        layer = Source(
            tr("What if"),
            buildings.crs_definition,
            np.arange(len(stations)) + 1,
            Shapes.of_points(np.array([each[:2] for each in stations], dtype=float)),
            _columns(stations, crews),
            buildings.drawn,
        )
        proposed = read_proposals(
            Given(d.Study, {**self.values, d.PROPOSAL.name: layer}),
            situation.town,
            situation.stations,
            situation.today,
            situation.new,
            set(),
            Feedback(),
        )
        option = self.forecaster.option(PROPOSAL, proposed[PROPOSAL])
        is_beyond = option.costs > self.forecaster.measure.standard.each + TIE
        return TrialForecast(stations, self._rows(option), is_beyond)

    def notes(self, stations: list[MapStation]) -> list[str]:
        """Warnings of the new stations that join the roads badly."""
        situation = self.forecaster.situation
        new = [each for each in open_stations(stations) if each.status == "new"]
        if not new:
            return []
        access, is_cut_off = situation.router.access(in_frame(new, situation.town), True)
        legs = access.locations.leg / situation.router.pace
        return road_warnings(new, legs, is_cut_off, situation.given.units)

    def _rows(self, option: Option) -> dict[str, list[ForecastRow]]:
        """The option's rows of FORECAST, by rule."""
        districts = [*self.forecaster.situation.districts.names, d.PLANNED_DISTRICT, None]
        rows: dict[str, list[ForecastRow]] = {}
        for forecast in option.forecasts:
            mean = forecast.figures.mean
            share = forecast.figures.share
            figures = mean.value, share.value, mean.change, share.change
            ranges = mean.low, mean.high, share.low, share.high
            cells = zip(districts, *figures, *ranges, forecast.met)
            shown = [ForecastRow.of(*row) for row, is_so in zip(cells, forecast.is_shown) if is_so]
            rows.setdefault(forecast.rule.name, []).extend(shown)
        return rows


def _columns(stations: list[MapStation], crews: CrewValues) -> dict[str, Column]:
    """The fields of a proposal of these stations."""
    columns: dict[str, Column] = {
        "status": np.array([each.status for each in stations], dtype=object),
        "name": np.array([each.name for each in stations], dtype=object),
    }
    for field in {field for values in crews.values() for field in values}:
        columns[field] = np.array([crews.get(s.name, {}).get(field, np.nan) for s in stations])
    return columns


def _agree(now: dict[str, list[ForecastRow]], then: dict[str, list[ForecastRow]]) -> bool:
    """Whether two forecasts have the same districts, means and shares."""
    rows = [[row for rule in each.values() for row in rule] for each in (now, then)]
    if len(rows[0]) != len(rows[1]):
        return False
    new, old = (np.array([(row.mean, row.share) for row in each], dtype=float) for each in rows)
    same_means = np.allclose(new[:, 0], old[:, 0], 0, _SAME_SECONDS, equal_nan=True)
    same_shares = np.allclose(new[:, 1], old[:, 1], 0, SAME_SHARE, equal_nan=True)
    return bool(same_means and same_shares)


def with_crews(options: list[StudyOption], given: Given) -> list[StudyOption]:
    """The options, each proposal with the engines, people and turnouts of its own fields.

    SITES does not have those, and what-if must start from the proposal as it was judged.
    """
    source = given.get(d.PROPOSAL)
    asked = filter(None, map(given.get, (d.ENGINES, d.STAFF, d.TURNOUT_FIELD)))
    fields = {name: own for name in asked if source and (own := source.spelling(name))}
    if not (source and fields):
        return options
    town = read_town(given, Feedback())
    places = Places.read(source, town, Feedback())
    numbers = {name: read_numbers(source, own, places.rows) for name, own in fields.items()}
    owners = _option_keys(places, {each.key for each in options})

    def crews(option: StudyOption) -> CrewValues:
        own = np.flatnonzero(owners == option.key)
        stations = open_stations(option.stations) if len(own) else []
        found = {}
        for station in stations:
            row = own[norm(places.points[own] - in_frame([station], town)).argmin()]
            values = {name: float(column[row]) for name, column in numbers.items()}
            found[station.name] = {n: value for n, value in values.items() if not np.isnan(value)}
        return found

    return [each._replace(crews=crews(each)) for each in options]


def _option_keys(places: Places, keys: set[str]) -> Column:
    """For each station of PROPOSAL, the one of the study's `keys` that it is open in, or ""."""
    option = places.source.column("option")
    status = places.source.column("status")
    cells = [""] * len(places.rows) if option is None else option[places.rows].tolist()
    names = [text_of(cell) for cell in cells]
    has_several = len(set(names)) > 1

    def key_of(name: str) -> str:
        if f"{PROPOSAL} {name}" in keys:
            return f"{PROPOSAL} {name}"
        if name == TODAY and has_several:
            return ""
        return name if name in keys and PROPOSAL not in keys else PROPOSAL

    found = np.array([key_of(name) for name in names], dtype=object)
    if status is not None:
        found[words(status)[places.rows] == "closed"] = ""
    return found
