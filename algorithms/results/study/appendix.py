"""The report's appendix: the tables, the single tools' chapters, the faults and the method."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from ...declared.readcalls import Clock
from ...inputs.calls.units import NO_STATION
from ...inputs.measure import bare_notice
from ...inputs.study import situation as s
from ...messages import Feedback, tr
from ...solvers.calibration.check import medians
from ...units import amount
from ..calibration import page as calibration
from ..calls import page as calls
from ..calls import words as calls_words
from ..calls.figures import Performance
from ..coverage import page as coverage
from ..plans.page import plans_table
from ..report.page import inputs, table_of, tag, where
from ..words import terms
from ..workload import page as workload
from . import judging, options, timing
from . import wording as w
from .answer import NEARLY_ALL, Findings, TimedCalls

Chapter = tuple[str, Callable[[], list[str]]]
"""A title, and what makes the chapter's parts as HTML."""
_GRAVEST = 5  # faults of the roads that are listed
_MOST_ROWS = 200  # districts in a table
_FEWEST = 5  # runs, from which a station's turnout by day or by night is shown
_FAULTS = {
    "island": tr("Roads that are cut off from the rest"),
    "near miss": tr("A road that just misses another"),
    "crossing": tr("Roads that cross without joining"),
    "one-way trap": tr("One-way roads with no way in, or none out"),
}


def appendices(study: Findings, feedback: Feedback) -> Iterator[Chapter]:
    """The chapters of the appendix."""
    timed = study.timed
    if study.today.plan and (timed or len(study.situation.districts.names) > 1):
        yield tr("All districts and stations"), partial(_tables, study)
    if timed and len(timed.clocks.count.in_town):
        yield tr("What the dispatch log shows"), partial(_log, study, timed)
    if study.calibration:
        yield tr("How well the model fits the log"), partial(calibration.chapter, study.calibration)
    if study.today.plan:
        yield tr("Who is within reach today"), partial(coverage.chapter, study.coverage)
    if study.workload:
        yield tr("How busy the engines are"), partial(workload.chapter, study.workload)
    yield tr("Faults in the data, and the method"), partial(_method, study, feedback)


def _tables(study: Findings) -> list[str]:
    """All districts by each rule, and the stations' turnouts."""
    body = []
    for forecast in study.today.forecasts:
        if len(rows := judging.worst_first(forecast)[:_MOST_ROWS]):
            body += [tag("h2", forecast.rule.name)]
            body += [table_of(judging.districts_table(study, forecast, rows))]
    if any(len(each.districts) > _MOST_ROWS for each in study.today.forecasts):
        body.append(tag("p", tr("The layer of the districts has the rest."), "small"))
    if study.timed and study.situation.delays.turnout_source == s.MEASURED:
        body += _turnouts(study, study.timed)
    return body


def _turnouts(study: Findings, timed: TimedCalls) -> list[str]:
    count = timed.clocks.count
    today = study.situation.today
    runs = count.runs
    rows = count.to_fit
    rows = rows[runs.urgent[rows] & np.isfinite(runs.turnout[rows])]
    rows = rows[count.homes.station[rows] != NO_STATION]
    home = count.homes.station[rows]
    columns = {
        tr("Station"): list(today.names),
        tr("Runs"): [f"{each:,}" for each in np.bincount(home, minlength=len(today))],
        tr("Usual turnout"): [*map(w.duration, today.turnouts.usual)],
        tr("Slow turnout"): [*map(w.duration, today.turnouts.steps[:, -1])],
    }
    when = timing.is_night(runs.dispatched[rows])
    for value, heading in [(0, tr("By day")), (1, tr("At night"))] if timing.night(timed) else []:
        own = np.r_[home[when == value], len(today)]
        usual = medians(own, np.r_[runs.turnout[rows][when == value], 0])
        is_known = np.bincount(own) >= _FEWEST
        columns[heading] = [*map(w.duration, np.where(is_known, usual, np.nan)[:-1])]
    text = tr(
        "A station with few runs is drawn towards the others. One run in sixteen takes longer than "
        "the slow turnout."
    )
    return [tag("h2", tr("Turnout")), tag("p", text), table_of(columns)]


def _log(study: Findings, timed: TimedCalls) -> list[str]:
    """The chapter of `readcalls`, for the runs that count."""
    count = timed.clocks.count
    runs = count.take(count.in_town)
    standard = study.measure.standard
    town = runs.town if len(runs.town.rows) else None
    found = Performance(runs, standard.usual, town, 100 * standard.goal, study.situation.clock)
    text = tr("These are the runs of the units that stop the clock, to the town's own calls.")
    roads = study.measure.routes.segments if study.measure.routes else None
    return [tag("p", text), *calls.chapter(found, roads)]


def _method(study: Findings, feedback: Feedback) -> list[str]:
    measure = study.measure
    plans = [(options.title(each, study), each.layout) for each in study.plans]
    method = [
        bare_notice(feedback),
        *_how(study),
        terms(measure.standard, bool(measure.spread)),
        coverage.how_drawn(study.coverage) if study.today.plan else "",
        *(calls_words.terms() if study.timed else []),
        *(calibration.method() if study.calibration else []),
        *(workload.method(study.workload) if study.workload else []),
    ]
    text = tr("These are for the buildings, with every engine at home. They are no forecast.")
    return [
        tag("h2", tr("Points to check")),
        *(tag("p", text, "warning") for text in feedback.warnings),
        *w.paragraph("" if feedback.warnings else tr("The data gave no warning.")),
        *_faults(study),
        tag("h2", tr("The model's own figures")),
        tag("p", text),
        plans_table(plans, None, measure, study.given.units),
        tag("h2", tr("Method")),
        *(tag("p", text) for text in method if text),
        tag("h2", tr("Inputs")),
        inputs(study.given),
    ]


def _how(study: Findings) -> Iterator[str]:
    """Paragraphs on the study's own method."""
    yield tr(
        "Trips follow the roads from the station to the point nearest the building, and then go "
        "straight to it. Turns and traffic are not modelled."
    )
    if study.situation.clock != Clock.TRAVEL:
        yield tr("In this appendix a trip holds all that is on the first rule's clock.")
    if study.timed and study.today.plan:
        yield tr(
            "A forecast is what the log measured, plus the modelled change on the same calls. In "
            "a district with few calls, the change also draws the figure towards the model's. The "
            "range allows for the luck of the calls and for the model's error, but not for changes "
            "in traffic, in the town or in the way that calls are handled."
        )
        if not study.workload:
            yield tr("Every engine is taken to be at home, since the log's runs were not replayed.")
    if any(each.choice for each in study.options):
        yield tr(
            "Each option is the plan of its size that does best by the rules on the first engine; "
            "or the one with the least mean time, if that has {nearly_all:.0%} in time. Each is "
            "found on its own, so a larger option need not keep the sites of a smaller one. A new "
            "station has one engine, and the town's usual turnout and people. What it would cost "
            "is not looked at.",
            nearly_all=NEARLY_ALL,
        )


def _faults(study: Findings) -> list[str]:
    """The gravest faults of the roads."""
    faults = study.faults()
    kinds = [kind for kind, found in faults.items() for _ in found.metres]
    if not kinds:
        return [tag("p", tr("No fault was found in the way that the roads join."))]
    points, _, metres = map(np.concatenate, zip(*faults.values()))
    order = np.argsort(-metres, kind="stable")[:_GRAVEST]
    columns = {
        tr("Fault"): [_FAULTS.get(kinds[each], kinds[each]) for each in order],
        **where(study.measure.town, points[order], study.measure.routes),
        tr("Road affected"): [amount(each, study.given.units.of_length) for each in metres[order]],
    }
    text = tr(
        "The roads have {count:,} possible faults, and these are the gravest. Some may be true to "
        "life, or lie at the map's edge. The tool “Prepare and check roads” maps them all.",
        "The roads have one possible fault. It may be true to life, or lie at the map's edge.",
        len(kinds),
    )
    return [tag("h2", tr("The roads")), tag("p", text), table_of(columns)]
