"""A second table with a row for each call, joined to the log by the call's number."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ....arrays import Column, Indices
from ....declared import logfields as d
from ....messages import Feedback, listed, tr
from ...source import Source
from ..cells import BLANKS, Cells
from ..fields.columns import Columns
from ..fields.labels import read_labels
from ..fields.names import fits_any, is_sure, rank, squashed
from .rows import cells_at, points_of, shapes_at

_PLACES = "X", "Y", "PLACE"
_OF_CALL = (*_PLACES, "RECEIVED", "DATE", "HANDLING_TIME", "PRIORITY", "CALL_TYPE", "DEPARTMENT")
"""What is taken from the calls' table. Its other times are those of one of the units."""


def join_incidents(columns: Columns, incidents: Source, feedback: Feedback) -> None:
    """Gives each row of the log the columns and the geometry of its call."""
    log = columns.source
    row = _rows(columns, incidents, feedback)
    own = set(map(squashed, log.columns))
    meanings = list(_OF_CALL)
    if not any(is_sure(name, d.DISPATCHED.name) for name in log.columns):
        meanings.append(d.DISPATCHED.name)
    added = {
        name: cells_at(column, row)
        for name, column in incidents.columns.items()
        if squashed(name) not in own and (name in columns.chosen or fits_any(name, meanings))
    }
    log.columns.update(added)
    log = replace(log, names=(*log.names, *added))
    if len(incidents.shapes) and not len(log.shapes):
        shapes = shapes_at(np.where(row[:, None] < 0, np.nan, points_of(incidents)[row]))
        log = replace(
            log, shapes=shapes, crs_definition=incidents.crs_definition, drawn=incidents.drawn
        )
    incidents.columns.clear()
    columns.source = log


def _rows(columns: Columns, incidents: Source, feedback: Feedback) -> Indices:
    """For each row of the log, that of its call in INCIDENTS, or -1."""
    log = columns.source
    calls = read_labels(columns, d.CALL)
    if d.CALL.name not in columns.taken:
        raise columns.refusal(tr("INCIDENTS is joined by the call's number. Choose that as CALL."))
    field = columns.taken[d.CALL.name]
    key, own, other = _best_key(log.columns[field], field, incidents, calls)
    own, other = _told_apart(log, incidents, own, other)
    repeated_keys = (np.bincount(other + 1)[1:] > 1).sum()
    if repeated_keys > 1 and len(np.unique(own)) == len(own):
        text = tr("it has several rows for a call, and the log has one. Swap INPUT and INCIDENTS.")
        raise incidents.error(text)
    row_of_key = np.full(max(own.max(), other.max()) + 2, -1)  # the last is for the key -1
    row_of_key[other[::-1]] = np.arange(len(other))[::-1]  # backwards, so that the first stays
    unclear = np.flatnonzero(_is_elsewhere(incidents, row_of_key[other]) & (other >= 0))
    if len(unclear):
        text = tr(
            "call numbers come again at another place ({features}), so their runs are joined to "
            "neither. If the numbers start anew each year, read one year at a time."
        )
        feedback.warn(incidents.say(text.format(features=incidents.features(unclear, 5))))
    row_of_key[other[unclear]] = -1
    row_of_key[-1] = -1
    text = tr(
        "“{key}” is joined to “{field}”. Of its calls, {count:,} have no run, and are left out.",
        "“{key}” is joined to “{field}”. Of its calls, 1 has no run, and is left out.",
        int((~np.isin(other, own)).sum()),
        key=key,
        field=field,
    )
    feedback.info(incidents.say(text))
    if len(unjoined := np.flatnonzero(~np.isin(own, other) & (own >= 0))):
        text = tr(
            "the calls of {count:,} rows are not in INCIDENTS ({calls}), and lack what that holds.",
            "the call of 1 row is not in INCIDENTS ({calls}), and lacks what that holds.",
            len(unjoined),
            calls=listed([*dict.fromkeys(calls[unjoined])], 5),
        )
        feedback.warn(log.say(text))
    return row_of_key[own]


def _best_key(
    column: Column, field: str, incidents: Source, calls: Column
) -> tuple[str, Indices, Indices]:
    """The field of INCIDENTS that has most of the log's call numbers, and both tables' keys."""
    keys = {
        name: _numbered(column, cells)
        for name, cells in incidents.columns.items()
        if squashed(name) == squashed(field) or rank(name, d.CALL.name) is not None
    }
    matches = {name: np.isin(own[own >= 0], other).sum() for name, (own, other) in keys.items()}
    if not any(matches.values()):
        text = tr(
            "no field has the call numbers of “{field}”, such as “{value}”. Give its field of "
            "call numbers that name, and check that both tables are of the same days."
        )
        raise Columns(incidents).refusal(text.format(field=field, value=max(calls[:100], key=len)))
    best = max(keys, key=lambda name: matches[name])
    return best, *keys[best]


def _numbered(one: Column, other: Column) -> tuple[Indices, Indices]:
    """A number for each cell, which is the same for the same key in both columns; -1 if empty.

    A spreadsheet may have dropped the leading zeros in one of them.
    """
    numbers: dict[str, int] = {}

    def number(text: str) -> int:
        if text.lower() in BLANKS:
            return -1
        return numbers.setdefault(text.casefold().removesuffix(".0").lstrip("0"), len(numbers))

    return Cells.of(one).each(number, int), Cells.of(other).each(number, int)


def _told_apart(
    log: Source, incidents: Source, own: Indices, other: Indices
) -> tuple[Indices, Indices]:
    """The keys, with the department and the date where both tables have them and numbers repeat."""
    theirs = {squashed(name): column for name, column in incidents.columns.items()}
    for meaning in ("DEPARTMENT", "STATE", "DATE"):
        for name in (name for name in log.columns if rank(name, meaning) is not None):
            if squashed(name) in theirs and (np.bincount(other + 1)[1:] > 1).any():
                more = np.concatenate(_numbered(log.columns[name], theirs[squashed(name)]))
                keys = np.r_[own, other]
                joined = np.unique(keys << 32 | more + 1, return_inverse=True)[1]
                own, other = np.split(np.where(keys < 0, -1, joined), [len(own)])
    return own, other


def _is_elsewhere(incidents: Source, first: Indices) -> Column:
    """For each row, whether its place differs from that of the first row with its key."""
    places = [*np.nan_to_num(points_of(incidents)).T]
    for name, column in incidents.columns.items():
        if fits_any(name, _PLACES):
            places.append(column)
    return np.any([column != column[first] for column in places], axis=0)
