"""The report of a calibration."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from ...arrays import sums
from ...inputs.calls.usable import REASONS, left_out
from ...inputs.given import Given
from ...messages import Feedback, listed, tr
from ...solvers.calibration.check import medians
from ...units import Units, percent
from ..report.canvas import Map, panel
from ..report.page import picture, table, table_of, tag, whole_page
from . import drawings, words
from .answer import Calibration
from .words import speed, time


def page(answer: Calibration, given: Given, feedback: Feedback) -> str:
    onward = tr(
        "To plan with these times, give the calibrated roads to the other tools, by road and in "
        "seconds. Their share “expected in time” is the one that was checked here."
    )
    title = tr("How well the modelled times match “{name}”", name=answer.runs.source.name)
    return whole_page(title, chapter(answer), [*method(), onward], given, feedback)


def method() -> list[str]:
    """The paragraphs that explain the report's terms."""
    return [
        tr(
            "A run is one unit sent to one call. Its travel time is from setting out to arriving, "
            "so it leaves out the handling of the call and the turnout. The calibration drives "
            "each run from its own unit's station, along the fastest route."
        ),
        tr(
            "The start-up is what every trip takes beyond the bare driving, such as getting up to "
            "speed and finding the door. The spread says how much real trips differ from the "
            "typical one. The median miss is the error that half of the runs stay within."
        ),
    ]


def chapter(answer: Calibration) -> list[str]:
    """The report's body as pieces of HTML, which the whole study includes too."""
    reached = panel(3.8)
    times = panel(5)
    drawings.draw_reached(reached, answer)
    drawings.draw_times(times, answer)
    on = Map.sheet(drawings.map_extent(answer), Units(miles=answer.miles))
    drawings.draw_map(on, answer)
    return [
        tag("p", words.finding(answer), "finding"),
        tag("p", words.trust(answer), "" if answer.is_useful else "warning"),
        *(tag("p", text, "warning") for text in words.assumed(answer)),
        *(tag("p", text) for text in [words.first_on_scene(answer)] if text),
        picture(reached.figure, tr("Chart of the share of runs that have arrived, by the time")),
        tag("h2", tr("What the runs show")),
        tag("p", words.model(answer)),
        *_classes(answer),
        tag("h2", tr("The check")),
        tag("p", f"{words.how_checked(answer)} {words.checked(answer)}"),
        _figures(answer),
        picture(times.figure, tr("Chart of each run's real time against its modelled time")),
        tag("p", tr("Runs that lie beyond the chart are drawn at its edge."), "small"),
        tag("h2", tr("Where the model is too quick or too slow")),
        tag(
            "p",
            tr(
                "In a red square real runs are slower than the model, so plans look better there "
                "than they are. The colour is pale where luck could explain the difference, and "
                "a square with too few runs to tell is left blank."
            ),
        ),
        picture(on.axes.figure, tr("Map of where real runs are slower or quicker than the model")),
        *_hours(answer),
        tag("h2", tr("By station")),
        *_stations(answer),
        tag("h2", tr("Runs that were left out")),
        *_left_out(answer),
    ]


def _classes(answer: Calibration) -> list[str]:
    classes = answer.classes
    if len(classes.names) == 1:
        return [
            tag("p", tr("The roads have no classes, so all speeds were changed in proportion."))
        ]
    if not classes.differ:
        text = tr(
            "The runs do not show that any class of road needs a correction of its own, so all "
            "speeds were changed in proportion."
        )
        return [tag("p", text)]
    columns = {
        tr("Class of road"): classes.names,
        tr("Share of the driving"): [percent(round(each, 6)) for each in classes.share],
        tr("Speed before"): [speed(each, answer.miles) for each in classes.before],
        tr("Calibrated speed"): [speed(each, answer.miles) for each in classes.after],
    }
    note = tr("A class that few runs drive on is corrected like the roads as a whole.")
    return [table_of(columns), tag("p", note, "small")]


def _figures(answer: Calibration) -> str:
    check = answer.check
    limit = answer.standard
    rows = [
        (tr("The real runs"), check.real, answer.real(limit)),
        (tr("The calibrated roads"), check.unseen, answer.expected(limit)),
        (tr("The roads before"), answer.before, answer.expected_before(limit)),
    ]
    return table(
        ["", tr("Within {limit}", limit=time(limit)), tr("Middle run"), tr("Median miss")],
        [
            [
                name,
                percent(chances.mean()),
                time(float(np.median(times))),
                "" if times is check.real else time(check.miss(times)),
            ]
            for name, times, chances in rows
        ],
    )


def _hours(answer: Calibration) -> list[str]:
    hours = answer.by_hour
    if hours is None or not hours.is_known.any():
        return [tag("p", tr("Too few runs have a time of day to judge the model by the hour."))]
    axes = panel(3.2)
    drawings.draw_hours(axes, hours)
    text = tr("The model has one speed for the whole day.") + " "
    if hours.side.any():
        text += tr("In the coloured hours, the middle run clearly differs from it.")
    else:
        text += tr("In no hour does the middle run clearly differ from it.")
    return [
        tag("h2", tr("By hour of the day")),
        tag("p", text),
        picture(axes.figure, tr("Chart of the real less the modelled time, by hour")),
    ]


def _stations(answer: Calibration) -> list[str]:
    bias = answer.by_station
    home = answer.home[answer.counted]
    limit = answer.standard
    used = np.flatnonzero(bias.count)
    names = answer.stations.names
    real, expected = (sums(home, f(limit))[used] for f in (answer.real, answer.expected))
    units = answer.runs.unit[answer.counted]
    sides = {1: tr("slower"), -1: tr("quicker"), 0: ""}
    columns: dict[str, Iterable[object]] = {
        tr("Station"): names[used],
        tr("Units"): [listed(sorted(set(units[home == each])), 4) for each in used],
        tr("Runs"): [f"{each:,}" for each in bias.count[used]],
        tr("Within {limit}", limit=time(limit)): map(percent, real / bias.count[used]),
        tr("Expected"): map(percent, expected / bias.count[used]),
        tr("Median miss"): map(time, medians(home, np.abs(answer.misses))[used]),
        tr("Real less modelled"): [
            f"{round(each):+,} s".replace("+0", "0") for each in bias.miss[used]
        ],
        tr("Clearly"): [sides[each] for each in bias.side[used]],
    }
    text = tr(
        "With few runs a station's figures swing by luck. The last column says where its real runs "
        "are clearly slower or quicker than the model."
    )
    if len(idle := np.delete(names, used)):
        text += " " + tr("No run checks these stations: {names}.", names=listed(idle))
    return [tag("p", text), table_of(columns)]


def _left_out(answer: Calibration) -> list[str]:
    rows = [[REASONS[reason], f"{count:,}"] for reason, count in left_out(answer.why).items()]
    rows.append([tr("Used"), f"{int(answer.is_sound.sum()):,}"])
    return [table([tr("Reason"), tr("Runs")], rows), tag("p", words.spoiled(answer))]
