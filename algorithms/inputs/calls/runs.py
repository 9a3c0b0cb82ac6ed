"""Runs as they are stored, read back from any format that keeps their fields."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from ...arrays import Column, Floats, Indices, Mask, bounds
from ...declared.kinds import WGS84
from ...declared.readcalls import VERSION
from ...geometry.crs import Crs
from ...geometry.shapes import Shapes
from ...messages import Feedback, listed, tr
from ...solvers.days import DAY
from ...solvers.weights import Weights
from ..buildings import Buildings, Town
from ..framing import Framing, into_frame
from ..numbers import read_numbers, wrong_value
from ..source import Source
from .cells import Cells, text_of
from .files.sheet import packed
from .times.dates import NO_DATE, day_of, settle_order
from .times.false_stamps import false_stamps, still_known
from .times.stamps import Stamps

INTERVALS = "handling", "turnout", "travel", "busy"
DOUBLED = "doubled"
SHARED = "shared times"
_LABELS = "unit", "station", "kind", "priority"
_TELLING_FIELDS = "call", "dispatched", "travel", "first"
_NEEDED_FIELDS = "call", "unit", "dispatched", *INTERVALS, "urgent", "first"


@dataclass(frozen=True)
class RunTable:
    """The runs of a log, with a value in every array for each feature of `source`.

    Unknown is NaN, or empty text.

    `dispatched` is seconds since 1970 on the local wall clock, and `incident` numbers the calls
    from 0. `response` is from dispatched to arrived, which a log with no time en route has too.
    `station` is the one that the unit came from, `kind` is the unit's type, and `priority` is the
    value by which `urgent` was told, all as the log spells them.
    """

    source: Source
    call: Column
    incident: Indices
    unit: Column
    dispatched: Floats
    handling: Floats
    turnout: Floats
    travel: Floats
    busy: Floats
    response: Floats
    urgent: Mask
    first: Mask
    flaw: Column
    station: Column
    kind: Column
    priority: Column

    def __len__(self) -> int:
        return len(self.call)

    @property
    def doubled(self) -> Mask:
        """The rows that only repeat another. They have no intervals, and count as no run."""
        return Cells.of(self.flaw).each(lambda flaw: DOUBLED in flaw, bool)

    @property
    def has_units(self) -> bool:
        return bool((self.unit != "").any())

    @property
    def has_stations(self) -> bool:
        return bool((self.station != "").any())

    @property
    def is_prioritised(self) -> bool:
        """Whether a priority told the urgent runs from the others. If not, all count as urgent."""
        return bool(not self.urgent.all() or (self.priority != "").any())


@dataclass(frozen=True)
class Runs(RunTable):
    """Runs on a map. `town` has those with a place, and `town.rows` says which they are."""

    town: Town

    @property
    def place(self) -> Indices:
        """Each run's number in `town`, or -1."""
        place = np.full(len(self), -1)
        place[self.town.rows] = np.arange(len(self.town.rows))
        return place


def is_runs(source: Source) -> bool:
    """Whether a layer has the fields that tell runs from buildings."""
    return all(source.spelling(name) for name in _TELLING_FIELDS)


def read_runs(
    source: Source, feedback: Feedback, town: Town | None = None, crs: Any = None
) -> Runs:
    """The stored runs, in the frame of `town`; or else in one of their own, or in `crs`."""
    _check(source)
    calls = _cells(source, "call")
    source, xy, rows = _places(source, feedback)
    if town is None:
        framing = Framing(source, crs, 0.0, feedback)
        placed = Buildings(source, rows, xy, None).place(framing, feedback)
        feedback.info(tr("Frame: {name}.", name=placed.frame.name))
    else:
        points = into_frame(source, xy, rows, town.frame, bounds(town.points), feedback)
        weights = Weights.of(None, len(rows))
        placed = Town(source, rows, np.asfortranarray(points), weights, town.frame)
    feedback.progress(0.4)
    dispatched = _dispatched(source, feedback)
    feedback.progress(0.7)
    spans = {name: _interval(source, name) for name in (*INTERVALS, "response")}
    if not source.spelling("response"):
        spans["response"] = spans["turnout"] + spans["travel"]
    spans, flaw = _without_false_stamps(source, spans, feedback)
    is_shared = Cells.of(flaw).each(lambda words: SHARED in words, bool)
    for name in ("turnout", "travel", "response"):  # they are those of the row's first unit
        spans[name][is_shared] = np.nan
    labels = {name: _cells(source, name).each(str) for name in _LABELS}
    if source.spelling("unseen"):  # calibrate's `station` is a feature id, and has moved the log's
        labels["station"] = _cells(source, "station_1").each(str)
    return Runs(
        source=source,
        call=calls.each(str),
        incident=calls.codes,
        dispatched=dispatched,
        urgent=_flags(source, "urgent"),
        first=_flags(source, "first"),
        flaw=flaw,
        town=placed,
        **spans,
        **labels,
    )


def _without_false_stamps(
    source: Source, spans: dict[str, Floats], feedback: Feedback
) -> tuple[dict[str, Floats], Column]:
    """The times taken and the flaws, with the false stamps that version 1 lacks taken out."""
    words = _cells(source, "flaw").each(str)
    is_old = ~(_numbers(source, "centdian") >= 2)
    flaws = {flaw: rows & is_old for flaw, rows in false_stamps(spans).items()}
    for flaw, rows in flaws.items():
        words[rows] = [f"{others}, {flaw}" if others else flaw for others in words[rows]]
    if counts := [f"{rows.sum():,} {flaw}" for flaw, rows in flaws.items() if rows.any()]:
        text = tr("some stamps only repeat another, and what they spoil is left out: {counts}.")
        feedback.info(source.say(text.format(counts=", ".join(counts))))
    return still_known(spans, flaws), words


def _check(source: Source) -> None:
    """Refuses a layer that holds no runs, or runs of a newer format."""
    version = np.nan_to_num(_numbers(source, "centdian")).max(initial=0)
    if version > VERSION and source.spelling("call"):
        text = tr(
            "these runs were written by a newer Centdian, in format {version:g}, and this one "
            "reads format {known}. Update Centdian, or read the log again."
        )
        raise source.error(text.format(version=version, known=VERSION))
    if missing := [name for name in _NEEDED_FIELDS if not source.spelling(name)]:
        text = tr(
            "these are not runs, since they lack the fields {fields}. Give the output RUNS of "
            "“Read a dispatch log” (readcalls)."
        )
        raise source.error(text.format(fields=listed(missing)))
    if not len(source.ids):
        raise source.error(tr("there are no runs. Check its filter and selection."))


def _cells(source: Source, name: str) -> Cells:
    column = source.column(name)
    return Cells.of(np.full(len(source.ids), None) if column is None else column)


def _numbers(source: Source, name: str) -> Floats:
    """A field's numbers, which a CSV holds as text. All are NaN if there is no such field."""
    field = source.spelling(name)
    if field is None:
        return np.full(len(source.ids), np.nan)
    if source.columns[field].dtype != object:
        return source.columns[field].astype(float)
    try:  # we write a decimal point, so 1.250 needs no other value to settle it
        cells = source.columns[field].tolist()
        return np.array([np.nan if cell in (None, "") else float(cell) for cell in cells])
    except (TypeError, ValueError):
        return read_numbers(source, field)


def _interval(source: Source, name: str) -> Floats:
    seconds = _numbers(source, name)
    if (wrong := (seconds < 0) | np.isinf(seconds)).any():
        text = tr(
            "the field “{field}” holds “{value}” in feature {id}, but a time taken must be finite "
            "and not negative. Correct it, or leave it empty."
        )
        raise wrong_value(source, source.spelling(name) or name, np.arange(len(wrong)), wrong, text)
    return seconds


def _flags(source: Source, name: str) -> Mask:
    """A field of 0 and 1, which QGIS may have read from a CSV as true and false."""
    if (column := source.column(name)) is not None and column.dtype != object:
        return column == 1
    return _cells(source, name).each(lambda text: text.lower() in ("1", "1.0", "true"), bool)


def _dispatched(source: Source, feedback: Feedback) -> Floats:
    """The times of dispatch in seconds, however a format or a spreadsheet has respelt them."""
    field = source.spelling("dispatched") or ""
    stamps = Stamps.of(packed([*map(text_of, source.columns[field].tolist())]))
    order = settle_order(stamps.dates.texts, None, source, feedback)
    days = stamps.dates.each(partial(day_of, order=order), float)
    seconds = np.where(days == NO_DATE, np.nan, days * DAY + np.nan_to_num(stamps.clock))
    if (wrong := np.isnan(seconds) & ~stamps.blank).any():
        text = tr(
            "the field “{field}” holds “{value}” in feature {id}, which is not a time such as "
            "2024-12-31 23:59:00. Read the log again."
        )
        raise wrong_value(source, field, np.arange(len(wrong)), wrong, text)
    return seconds


def _places(source: Source, feedback: Feedback) -> tuple[Source, Floats, Indices]:
    """The source with points, and the x and y and the rows of the runs that have a place.

    Places come from the geometry, or from `lon` and `lat` where a format has lost that or its CRS.
    """
    if source.spelling("lon") and not (len(source.shapes) and source.crs):
        xy = np.column_stack([_numbers(source, "lon"), _numbers(source, "lat")])
        rows = np.flatnonzero(np.isfinite(xy).all(axis=1))
        shapes = replace(Shapes.of_points(xy[rows]), owner=rows)
        if source.crs:
            shapes = shapes.moved(Crs(WGS84).convert(shapes.xy, source.crs))
        source = replace(source, shapes=shapes, crs_definition=source.crs_definition or WGS84)
    xy, rows = source.points(Feedback())
    rows, firsts = np.unique(rows, return_index=True)
    if not len(rows):
        raise source.error(tr("no run has a place. Read the log again, with X and Y."))
    if lost := len(source.ids) - len(rows):
        text = tr("{count:,} runs have no place.", "1 run has no place.", lost)
        feedback.info(source.say(text))
    return source, xy[firsts], rows
