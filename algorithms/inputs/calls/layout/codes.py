"""What the values of a log's status column mean."""

from __future__ import annotations

import re

import numpy as np

from ....arrays import Floats, Indices
from ....declared import logfields as d
from ....messages import CentdianError, Feedback, tr
from ..cells import BLANKS, Cells, quoted, with_counts
from ..fields.columns import Columns
from ..fields.names import rank, squashed
from ..times.steps import ARRIVED, DISPATCHED, EN_ROUTE

STEPS = (*d.TIMES, d.STAGED)
Meanings = dict[str, tuple[int, int]]
"""For each status that is one of `STEPS`, that step and a rank, which is lower for the surer."""
_CODES = (
    "rcv|rec|new",
    "dp|ds|dis|di|dispd|asgn",
    "er|en|enr|enrte|rs|rsp",
    "os|ar|oa|ons|arrvd",
    "av|avl|aor|aiq|aq|ir|iq|is|cl|clrd|cancel+ed|cancel|canc?|cxl",
    "st|stg|stgd",
)
"""The abbreviations of CAD systems, for each of `STEPS`."""
_CODE_RANK = 35  # after “available” and “cleared”, and before “left” and “returned”
_MOST_STATUSES = 50  # values in a sample; a column with so many holds something else
_STATUSES_TRIED = 200  # of a column's values, which are enough to tell whether it holds statuses
_STATUSES_SHOWN = 20
_ELSEWHERE = re.compile("(?i)hosp|patient|destination|transport|^(?:un|not ?)avail|out of serv")


def status_column(columns: Columns, asked: str) -> str | None:
    """The column that is chosen, or else one whose values name an arrival and a step before it."""

    def fits(name: str) -> bool:
        texts = Cells.of(columns.source.columns[name]).texts
        return _can_time_a_run(_meanings(texts[:_STATUSES_TRIED], asked))

    if d.STATUS.name in columns.taken:
        return columns.taken[d.STATUS.name]
    named = columns.candidates(d.STATUS.name, fits)
    others = (name for name in columns.source.columns if _has_few_values(columns, name))
    return named[0] if named else next(filter(fits, others), None)


def _has_few_values(columns: Columns, name: str) -> bool:
    return len(set(columns.sample(name).tolist())) < _MOST_STATUSES


def _can_time_a_run(meanings: Meanings) -> bool:
    """Whether the statuses name the arrival, and the dispatch or the start of the drive."""
    steps = {step for step, _ in meanings.values()}
    return ARRIVED in steps and bool(steps & {DISPATCHED, EN_ROUTE})


def meanings_of(
    columns: Columns,
    statuses: Cells,
    asked: str,
    calls: Indices,
    moment: Floats,
    feedback: Feedback,
) -> Meanings:
    """The meanings of the statuses, which the log then lists. `asked` is STATUSES."""
    meanings = _meanings(statuses.texts, asked)
    field = columns.taken[d.STATUS.name]
    if not _can_time_a_run(meanings):
        text = tr(
            "it is not clear which values of “{field}” mean the dispatch and the arrival. In a "
            "call they usually come in this order: {values}. Give as STATUSES those for received, "
            "dispatched, en route, arrived and cleared, with commas between them."
        )
        values = quoted(_in_order(statuses, calls, moment), _STATUSES_SHOWN)
        raise columns.source.error(text.format(field=field, values=values))
    feedback.info(tr("The log has a row for each change of status, and those of a run are joined."))
    unused = [
        (text, count)
        for text, count in statuses.counts().items()
        if text not in meanings and text.lower() not in BLANKS
    ]
    if unused:
        unused.sort(key=lambda pair: (-pair[1], pair[0]))
        text = tr("These statuses are not used: {values}. If one is a step, give STATUSES.")
        feedback.info(text.format(values=with_counts(unused)))
    return meanings


def _meanings(texts: list[str], asked: str) -> Meanings:
    """What these statuses mean: by the list in STATUSES, or without one by their names."""
    if not asked.strip():
        return {text: found for text in texts if (found := _meaning(text))}
    parts = asked.split(",")
    if len(parts) not in (len(STEPS) - 1, len(STEPS)):
        text = tr(
            "STATUSES needs five values: for received, dispatched, en route, arrived and cleared. "
            "Leave out one that the log lacks but keep its comma, as in “,A,3,4,1”."
        )
        raise CentdianError(text)
    steps = {
        squashed(word): step
        for step, part in enumerate(parts)
        for word in part.split("|")
        if word.strip()
    }
    return {text: (steps[squashed(text)], 0) for text in texts if squashed(text) in steps}


def _meaning(text: str) -> tuple[int, int] | None:
    """The step that a status names, and how surely.

    >>> [_meaning(text)[0] for text in ("DSP", "En route", "OS", "Available on scene")]
    [1, 2, 3, 4]
    """
    if _ELSEWHERE.search(text):
        return None
    if re.search("(?i)avail|in quarters|(?:at|to|in) station|clear", text):
        return STEPS.index(d.CLEARED), rank(text, d.CLEARED.name) or 0
    found = [(step, rank(text, each.name)) for step, each in enumerate(STEPS)]
    for step, codes in enumerate(_CODES):
        if re.fullmatch(codes, squashed(text)):
            found.append((step, _CODE_RANK))
    fitting = [(step, ranked) for step, ranked in found if ranked is not None]
    # Of two steps that fit equally, the later is taken.
    return min(fitting, key=lambda pair: (pair[1], -pair[0]), default=None)


def _in_order(statuses: Cells, calls: Indices, moment: Floats) -> list[str]:
    """The statuses by how long after their call's first row they usually come."""
    start = np.full(calls.max() + 2, np.nan)
    np.fmin.at(start, calls, moment)
    after = moment - start[calls]
    usual = {}
    for code in np.argsort(-np.bincount(statuses.codes), kind="stable")[:_STATUSES_SHOWN]:
        if len(own := after[(statuses.codes == code) & ~np.isnan(after)]):
            usual[statuses.texts[code]] = float(np.median(own))
    return sorted(filter(None, usual), key=usual.__getitem__)
