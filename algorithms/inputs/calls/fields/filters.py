"""The rows that TYPES keeps and that URGENT marks, and the columns that could serve for them."""

from __future__ import annotations

import re
from collections import Counter

import numpy as np

from ....arrays import Column, Mask
from ....declared import logfields as d
from ....declared.kinds import Field, Text
from ....messages import CentdianError, Feedback, listed, tr
from ...given import Given
from ..cells import BLANKS, Cells, with_counts
from .columns import Columns
from .names import rank

_MOST_PRIORITIES = 20  # values; a column with more holds something else
_MOST_VALUES_SHOWN = 12
_MOST_NAMED = 3  # columns of one sort
_SCHEDULED = re.compile(
    r"(?i)(?<!un)schedul|(?<!un)planned|transfer|inter.?(?:facility|hospital)|\bift\b|routine"
    r"|non.?(?:emerg|urgent)|patient transport|medical transport|^transport$|discharge$|dialysis"
)


def rows_with_values(
    columns: Columns, field: Field, values: Text, given: Given, feedback: Feedback
) -> Mask:
    """The rows in which the field has one of the values, or all."""

    def plain(text: str) -> str:
        """A list of values without case, spare spaces or leading zeros, and with 3 for 3.0."""
        parts = (re.sub(r"^0*(\d+)(\.0*)?$", r"\1", each.strip()) for each in text.split(","))
        return ",".join(" ".join(each.casefold().split()) for each in parts)

    column = columns[field]
    asked = plain(given[values]).strip(",")
    source = columns.source
    names = {"field": field.name, "values": values.name}
    if column is None and asked:
        raise CentdianError(tr("{values} needs {field}, the field that has those values.", **names))
    if column is None or not asked:
        if column is not None:
            feedback.warn(tr("{field} is not used, since {values} is empty.", **names))
        return np.ones(len(source.ids), dtype=bool)
    cells = Cells.of(column)
    found = [text for text in cells.texts if text and f",{plain(text)}," in f",{asked},"]
    known = {part for text in found for part in plain(text).split(",")}
    if missing := [part for part in asked.split(",") if part and part not in known]:
        text = tr(
            "no row has “{missing}” of {values} in “{name}”. Its values are: {found}.",
            missing=listed(missing),
            values=values.name,
            name=columns.taken[field.name],
            found=listed(sorted(filter(None, cells.texts)), 20),
        )
        if not found:
            raise source.error(text)
        feedback.warn(source.say(text))
    return cells.each(set(found).__contains__, bool)


def hints(columns: Columns, kept: Mask, given: Given) -> list[str]:
    """Sentences that name the columns which could tell runs apart, and are not used for that."""

    def named(meaning: str) -> dict[str, Counter[str]]:
        """The values of each column whose name fits and whose values vary, the best name first."""
        ranks = {name: rank(name, meaning) for name in columns.source.columns}
        names = sorted((n for n in ranks if ranks[n] is not None), key=lambda n: ranks[n] or 0)
        found = {name: _values(columns.source.columns[name][kept]) for name in names}
        return {name: counts for name, counts in found.items() if len(counts) > 1}

    said: list[str] = []
    if not given[d.URGENT].strip():
        text = tr(
            "“{field}” looks like a priority, with the values {values}. To judge only the runs "
            "with lights and siren, choose it as PRIORITY, and give their values as URGENT."
        )
        said += [
            text.format(field=name, values=_shown(counts))
            for name, counts in named("PRIORITY").items()
            if len(counts) <= _MOST_PRIORITIES
        ][:_MOST_NAMED]
    if given[d.TYPES].strip():
        return said
    kinds = columns[d.UNIT_TYPE]
    if kinds is not None and len(counts := _values(kinds[kept])) > 1:
        text = tr(
            "“{field}” holds the units' types: {values}. To keep only some, choose it as TYPE, "
            "and give those as TYPES."
        )
        said.append(text.format(field=columns.taken[d.UNIT_TYPE.name], values=_shown(counts)))
    if not given[d.URGENT].strip():
        text = tr(
            "“{field}” seems to mark scheduled transports or other runs that are no emergency: "
            "{values}. To leave them out, choose it as TYPE, and give the other values as TYPES."
        )
        said += [
            text.format(field=name, values=_shown(marks))
            for name, counts in named("CALL_TYPE").items()
            if (marks := _scheduled(name, counts))
        ][:_MOST_NAMED]
    return said


def _values(column: Column) -> Counter[str]:
    """How many rows hold each value that is not blank."""
    counts = Cells.of(column).counts()
    return Counter({text: count for text, count in counts.items() if text.lower() not in BLANKS})


def _scheduled(name: str, counts: Counter[str]) -> Counter[str]:
    """The values that speak of a scheduled run, or the yes and no of a column that does."""
    if _SCHEDULED.search(name) and len(counts) == 2:
        return counts
    return Counter({text: count for text, count in counts.items() if _SCHEDULED.search(text)})


def _shown(counts: Counter[str]) -> str:
    return with_counts(counts.most_common(), _MOST_VALUES_SHOWN)
