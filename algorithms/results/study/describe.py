"""The whole study as layers, and in words for the log."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ...arrays import Column, with_nulls
from ...declared.readcalls import Clock
from ...declared.schema import Output
from ...declared.study import CALLS, FORECAST, LATE, LEVERS, OPTIONS, SITES
from ...geometry.export import export
from ...geometry.shapes import Shapes
from ...inputs.count.count import OUTSIDE
from ...inputs.study.crews import TODAY
from ...messages import Feedback
from ...solvers.scores import Score
from ..coverage import describe as coverage
from ..outcome import Legend, Outcome, ResultLayer
from ..plans.layout import stations_layer
from ..plans.notes import route_note
from . import counting, explaining, judging, options, timing, worth
from .answer import TOWN, Findings, Option


def describe(study: Findings, whole: Feedback, feedback: Feedback) -> Outcome:
    """The study's layers, words and report, each made on demand.

    `whole` has all that the run said, and `feedback` the rest of its progress bar.
    """

    def report() -> str:
        from .page import page

        return page(study, whole, feedback.progress)

    def figure() -> Any:
        from ..coverage.figures import overview

        return overview(study.coverage)

    of_coverage = coverage.describe(study.coverage, feedback).layers
    layers: dict[str, Callable[[], ResultLayer]] = {
        "SITES": partial(_sites, study),
        "CALLS": partial(_calls, study),
        "LATE": partial(_late, study),
        "FORECAST": partial(_forecast, study),
        "AREAS": of_coverage["AREAS"],
        "BANDS": of_coverage["BANDS"],
        "OPTIONS": partial(_options, study),
        "LEVERS": partial(_levers, study),
    }
    share = float(study.today.forecasts[0].figures.share.value[TOWN])
    numbers = {"SHARE": None if np.isnan(share) else share}
    return Outcome(summary(study), layers, numbers, report, figure)


def summary(study: Findings) -> list[str]:
    """The findings for the log, which has no tables. The answer comes last."""
    timed = study.timed
    said = []
    if timed:
        said += [
            " ".join(counting.headlines(timed)),
            *counting.notes(timed, [*study.situation.today.names]),
        ]
    said += [timing.times_in_use(study), *timing.delays(study)]
    if study.today.plan or timed:
        said += [*judging.rule_lines(study), judging.worst_districts(study), judging.planned(study)]
    if timed:
        said += [
            timing.whole_wait(study, timed),
            timing.night(timed),
            explaining.main_cause(timed),
        ]
    said += [*explaining.lever_lines(study), *explaining.unseen_levers(study)]
    said += [options.line(option, study) for option in study.options]
    said += [worth.more_engines(study), *route_note(study.shown.layout, study.measure)]
    said.append(" ".join(filter(None, [judging.verdict(study), options.advice(study)])))
    return [text for text in said if text]


def _table(output: Output, rows: list[tuple[Any, ...]]) -> dict[str, Column]:
    """Rows that have the output's fields in order, as columns."""
    columns = zip(output.fields, zip(*rows) if rows else [()] * len(output.fields))
    kinds = {name: output.described(name)[0] for name in output.fields}
    return {n: np.array(cells, object if kinds[n] is str else kinds[n]) for n, cells in columns}


def _sites(study: Findings) -> ResultLayer:
    """Every option's stations. A turnout is given only if on the clock, as other tools add it."""
    keys = [each.key for each in study.plans]
    plans = [each.layout for each in study.plans]
    layer = stations_layer(SITES, keys, plans, study.measure, study.given.units, study.shown.key)
    turnouts = np.concatenate([each.crews.turnouts.usual for each in study.plans])
    is_on_clock = study.situation.clock != Clock.TRAVEL
    columns = {**layer.columns, "turnout": np.where(is_on_clock, turnouts, np.nan)}
    return replace(layer, columns=columns, legend=_legend(study, study.plans, study.shown.key))


def _legend(study: Findings, shown: list[Option], ticked: str) -> Legend:
    return Legend("option", {each.key: options.title(each, study) for each in shown}, ticked)


def _calls(study: Findings) -> ResultLayer:
    """A point for each call of the log. One in several districts has the first."""
    timed = study.timed
    if not timed:
        return ResultLayer(CALLS, _table(CALLS, []), "s", [])
    count = timed.clocks.count
    places = study.situation.places
    placed = np.flatnonzero(count.place >= 0)
    own = places.first_run + count.place[placed]
    pairs = places.members[:, own].tocoo()
    district = np.full(len(count.place), TOWN)
    district[placed[pairs.col[::-1]]] = pairs.row[::-1]
    units = np.r_[count.runs.unit, [""]][count.first]
    columns = {
        "call": count.runs.call[count.leading],
        "unit": with_nulls(units, units == ""),
        "seconds": timed.seconds,
        "late": with_nulls(timed.is_late.astype(int), ~timed.counts),
        "cause": with_nulls(timed.causes, ~timed.is_late),
        "district": with_nulls(study.row_names[district], timed.left_out == OUTSIDE),
        "left_out": with_nulls(timed.left_out, timed.counts),
    }
    blobs = np.full(len(count.place), b"", dtype=object)
    blobs[placed] = export(
        Shapes.of_points(places.points[own]), study.situation.town.frame, "Point"
    )
    return ResultLayer(CALLS, columns, "s", blobs.tolist())


def _late(study: Findings) -> ResultLayer:
    town = study.measure.town
    costs = study.coverage.service.cost
    late = np.flatnonzero(~study.coverage.meets(costs))
    blobs = export(Shapes.of_points(town.points[late]), town.frame, "Point")
    return ResultLayer(LATE, {"site_fid": town.ids(late), "cost": costs[late]}, "s", blobs)


def _forecast(study: Findings) -> ResultLayer:
    """A row for each option, rule and district. The whole town's rows have no geometry."""
    rings = study.outlines
    drawn, owner = np.unique(rings.owner, return_inverse=True)
    outlines = np.full(len(study.row_names), b"", dtype=object)
    outlines[drawn] = export(
        replace(rings, owner=owner), study.situation.town.frame, "MultiPolygon"
    )
    parts = []
    for option in [study.today, *study.options]:
        for each in option.forecasts:
            weight, mean, share = each.figures
            count = len(weight)
            columns = [
                *(np.full(count, text, dtype=object) for text in (option.key, each.rule.name)),
                *(study.row_names, weight, mean.value, share.value, mean.change, share.change),
                *(mean.low, mean.high, share.low, share.high),
                with_nulls(np.nan_to_num(each.met).astype(int), np.isnan(each.met)),
                each.basis,
                outlines,
            ]
            parts.append([column[each.is_shown] for column in columns])
    *joined, blobs = map(np.concatenate, zip(*parts))
    legend = _legend(study, [study.today, *study.options], study.shown.key)
    return ResultLayer(
        FORECAST, dict(zip(FORECAST.fields, joined)), "s", blobs.tolist(), legend=legend
    )


def _options(study: Findings) -> ResultLayer:
    """The model's own figures. A town without stations reaches nobody today, and has no trips."""
    nobody = Score(np.nan, np.nan, np.nan, 0.0, 0.0 if study.measure.spread else np.nan)
    rows = [] if study.today.plan else [(TODAY, 0, 0, *_in_order(nobody), np.nan)]
    for each in study.plans:
        counts = each.count("new"), each.count("closed")
        rows.append((each.key, *counts, *_in_order(each.layout.score), each.replayed))
    return ResultLayer(OPTIONS, _table(OPTIONS, rows), "s")


def _in_order(score: Score) -> tuple[float, ...]:
    return tuple(getattr(score, name) for name in OPTIONS.fields if name in Score._fields)


def _levers(study: Findings) -> ResultLayer:
    return ResultLayer(
        LEVERS, _table(LEVERS, [each[: len(LEVERS.fields)] for each in study.levers]), "s"
    )
