"""The report of a coverage study."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from ...arrays import Column
from ...messages import Feedback, tr
from ...solvers.coverage.service import POCKET_CELL
from ...units import amount, percent
from ..report.canvas import Map, panel
from ..report.page import covered_heading, figure_columns, picture, table_of, tag, where, whole_page
from ..words import how_measured, terms, within
from . import figures, words
from .tables import StationCoverage

_MOST_ROWS = 200  # of a table in the report


def page(study: StationCoverage, feedback: Feedback) -> str:
    measure = study.measure
    body = chapter(study)
    feedback.progress(0.9)
    title = tr("How well the stations cover “{name}”", name=measure.town.source.name)
    method = [
        terms(measure.standard, study.score.has_scatter),
        how_drawn(study),
        how_measured(measure.metric, study.given),
    ]
    return whole_page(title, body, method, study.given, feedback)


def chapter(study: StationCoverage) -> list[str]:
    """The report's body as pieces of HTML: the finding, and then all that stands behind it."""
    chart = panel(3.4)
    figures.draw_reached(chart, study)
    return [
        tag("p", words.finding(study), "finding"),
        tag("p", " ".join([words.missed(study), *words.caution(study), *words.full_alarm(study)])),
        *(tag("p", text, "warning") for text in study.gaps),
        _map(study, figures.draw_map, tr("Map of the stations, their areas, and what is late")),
        *_pockets(study),
        *_before_and_after(study),
        tag("h2", tr("How many are reached, and how soon")),
        picture(chart.figure, tr("Chart of the share that is reached, against the trip")),
        *_districts(study),
        *_stations(study),
        *_full_alarm(study),
    ]


def how_drawn(study: StationCoverage) -> str:
    """The paragraph that explains the map."""
    lengths = study.given.units.of_length
    standard = study.measure.standard
    return tr(
        "Each {place} is served by the station with the shortest trip, and a station's area (its "
        "first-due area) is where that is so. The map's colours show the trip to each place, and "
        "stop {reach} from the {what}. Late {places} form a pocket where they lie in touching "
        "squares of {cell}.",
        place=standard.place,
        places=standard.places,
        reach=amount(study.reach, lengths),
        what=tr("roads") if study.measure.routes else standard.places,
        cell=amount(POCKET_CELL, lengths),
    )


def _map(
    study: StationCoverage, draw: Callable[[Map, StationCoverage], None], description: str
) -> str:
    on = figures.sheet(study)
    draw(on, study)
    return picture(on.axes.figure, description)


def _counts(study: StationCoverage, counts: Column | Sequence[int]) -> dict[str, list[str]]:
    return {study.measure.standard.places.capitalize(): [f"{count:,}" for count in counts]}


def _shares(values: Column) -> list[str]:
    return ["" if np.isnan(each) else percent(each) for each in values]


def _trips(study: StationCoverage, values: Column) -> list[str]:
    return ["" if np.isnan(each) else amount(each, study.given.units) for each in values]


def _figures(study: StationCoverage, rows: Mapping[str, Column]) -> dict[str, list[str]]:
    """A table's columns of shares and trips. Where trips scatter, they are the expected ones."""
    standard = study.measure.standard
    units = study.given.units
    headings = (covered_heading(standard, units), tr("90% within"))
    share = "covered"
    p90 = "p90"
    if study.score.has_scatter:
        expected = tr("Expected within {standard}", standard=within(standard, units))
        headings = (expected, tr("90% expected within"))
        share = "ontime"
        p90 = "p90_exp"
    return {
        **dict(zip(headings, [_shares(rows[share]), _trips(study, rows[p90])])),
        tr("Mean trip"): _trips(study, rows["mean"]),
        tr("Worst trip"): _trips(study, rows["worst"]),
    }


def _long_table(columns: Mapping[str, Sequence[object]]) -> str:
    """A table that is cut short if it is long. Its last row, the whole, is always shown."""
    more = len(next(iter(columns.values()))) - _MOST_ROWS
    if more <= 0:
        return table_of(columns)
    shown = {name: [*cells[: _MOST_ROWS - 1], cells[-1]] for name, cells in columns.items()}
    note = tr("{count:,} more rows are in the layers.", "1 more row is in the layers.", more)
    return table_of(shown) + tag("p", note, "small")


def _pockets(study: StationCoverage) -> list[str]:
    pockets = study.pockets()
    measure = study.measure
    costs, nearest, *_ = study.service
    if not pockets:
        return []
    columns = {
        tr("On the map"): list(figures.LETTERS[: len(pockets)]),
        **where(measure.town, study.pocket_middles, measure.routes),
        **_counts(study, [len(each) for each in pockets]),
        tr("Share of the {of}", of=measure.standard.of): [
            percent(study.shares[each].sum()) for each in pockets
        ],
        tr("Worst trip"): [amount(costs[each].max(), study.given.units) for each in pockets],
        tr("Nearest station"): [
            study.stations.names[np.bincount(nearest[each]).argmax()] for each in pockets
        ],
    }
    return [tag("h2", tr("The largest pockets beyond the standard")), table_of(columns)]


def _before_and_after(study: StationCoverage) -> list[str]:
    if not study.score_before:
        return []
    scores = [study.score_before, study.score]
    columns = figure_columns(scores, study.measure.standard, study.given.units)
    return [
        tag("h2", tr("Before and after")),
        tag("p", words.changes(study)),
        table_of({"": [tr("Before"), tr("After")], **columns}),
        _map(study, figures.draw_change, tr("Map of who gains and who loses")),
    ]


def _districts(study: StationCoverage) -> list[str]:
    rows = study.by_district
    has_scatter = study.score.has_scatter
    columns = {
        tr("District") if study.districts else "": [*rows["district"][:-1], tr("All")],
        **_counts(study, rows["buildings"]),
        **_figures(study, rows),
    }
    if len(study.stations.rows) > 1:
        second = rows["ontime2" if has_scatter else "covered2"]
        columns[tr("Second station meets the standard")] = _shares(second)
    if study.alarm and study.districts:
        columns[tr("Full alarm in time")] = _shares(rows["full_share"])
    return [_long_table(columns)]


def _stations(study: StationCoverage) -> list[str]:
    rows = study.by_station
    standard = study.measure.standard
    if len(study.stations.rows) == 1:
        return []
    columns = {
        tr("Station"): list(rows["name"]),
        **_counts(study, rows["buildings"]),
        tr("Share of the {of}", of=standard.of): _shares(rows["load"]),
        **_figures(study, rows),
        tr("Whole town without it"): _shares(
            rows["closed_exp" if study.score.has_scatter else "if_closed"]
        ),
    }
    text = tr(
        "Each row is for the {places} that the station is nearest to. The last column is the "
        "whole town's share in time if that station alone were closed. With all, it is {share}.",
        places=standard.places,
        share=percent(study.score.share),
    )
    return [tag("h2", tr("The stations")), tag("p", text), _long_table(columns)]


def _full_alarm(study: StationCoverage) -> list[str]:
    alarm = study.alarm
    if not alarm or words.too_few(study):
        return []
    text = tr(
        "A serious fire needs more people than one engine brings. Here every station sends all of "
        "its people, whose number is beside its name, and the alarm is full once {force:g} have "
        "come. Crews that are busy elsewhere are not allowed for.",
        force=alarm.force,
    )
    on = figures.sheet(study)
    figures.draw_alarm(on, study, alarm.staff)
    the_map = picture(on.axes.figure, tr("Map of where the full alarm is late"))
    return [tag("h2", tr("The full alarm")), tag("p", text), the_map]
