"""Which call each row belongs to, by its number, its department and its time."""

from __future__ import annotations

import numpy as np

from ...arrays import Column, Floats, Mask
from ...messages import Feedback, tr
from ...solvers.days import DAY, HOUR
from .cells import Cells
from .fields.columns import Columns
from .fields.names import is_sure

# A call's number that comes again after so many seconds is another call's.
_REUSED_ELSEWHERE = DAY / 2
_REUSED_IN_PLACE = 30 * DAY  # a large fire may take weeks of watching


def with_departments(
    columns: Columns, kept: Mask, names: Column, sent: Floats, feedback: Feedback
) -> Column:
    """The calls' numbers, each with its department's before it where departments number their own.

    They do in NFIRS. Departments that share a dispatch centre share its numbers too, which shows in
    their units being sent to one number at about one time.
    """

    def varies(name: str) -> bool:
        cells = columns.source.columns[name][kept]
        return bool((cells != cells[0]).any())

    fields = columns.candidates("DEPARTMENT", varies)[:1]
    is_nfirs = bool(columns.candidates("DEPARTMENT", lambda name: is_sure(name, "DEPARTMENT")))
    if is_nfirs:  # its FDID is unique only within a state
        fields = columns.candidates("STATE", varies)[:1] + fields
    if not fields:
        return names
    parts = [Cells.of(columns.source.columns[name][kept]).each(str) for name in fields]
    department = parts[0] if len(parts) == 1 else parts[0] + "-" + parts[1]
    codes = Cells.of(department).codes
    calls = Cells.of(names).codes
    order = np.lexsort((codes, calls))
    is_shared = (
        (np.diff(calls[order]) == 0) & (np.diff(codes[order]) != 0) & (names[order[1:]] != "")
    )
    is_apart = np.abs(np.diff(sent[order]))[is_shared] > HOUR
    if not is_shared.any() or not (is_nfirs or is_apart.mean() > 0.5):
        return names
    text = tr("Each department of “{field}” numbers its own calls, so a call is named by both.")
    feedback.info(text.format(field=fields[-1]))
    return np.where(names == "", names, department + "-" + names)


def calls_of(names: Column, ids: Column, sent: Floats, xy: Floats, feedback: Feedback) -> Column:
    """A name for each row's call that no other call has. It changes `names` in place.

    A row without a number is a call of its own, and so is each later use of a number.
    """
    for row in np.flatnonzero(names == ""):
        names[row] = f"row {ids[row]}"
    codes = Cells.of(names).codes
    order = np.lexsort((sent, codes))
    gaps = np.diff(sent[order])
    has_moved = np.abs(np.diff(xy[order], axis=0)).sum(axis=1) > 0
    is_same = np.diff(codes[order]) == 0
    again = np.r_[
        False, is_same & (gaps > np.where(has_moved, _REUSED_ELSEWHERE, _REUSED_IN_PLACE))
    ]
    if not again.any():
        return names
    text = tr(
        "Call numbers such as “{name}” are used again, much later. Each use counts as a call of "
        "its own."
    )
    feedback.warn(text.format(name=names[order[np.argmax(again)]]))
    uses = np.cumsum(again)
    uses -= np.maximum.accumulate(uses * np.r_[True, ~is_same])
    for row, use in zip(order[uses > 0], uses[uses > 0]):
        names[row] = f"{names[row]} ({use + 1})"
    return names
