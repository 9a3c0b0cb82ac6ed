"""A column as its distinct values, so that each is looked at once however long the log is."""

from __future__ import annotations

from collections.abc import Callable
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Column, Indices

BLANKS = frozenset(
    ["", "-", "--", ".", "?", "\\n", "na", "n/a", "#n/a", "nan", "nat", "none", "null", "(null)"]
)
"""What exports write in a cell that has no value, in lower case."""


class Cells(NamedTuple):
    """Row i holds `texts[codes[i]]`. An empty cell is empty text."""

    texts: list[str]
    codes: Indices

    @classmethod
    def of(cls, column: Column) -> Cells:
        is_packed = column.dtype.kind == "S"
        cells = column.tolist()
        if not (is_packed or set(map(type, cells)) == {str}):
            cells = list(map(text_of, cells))
        numbers = dict(zip(dict.fromkeys(cells), count()))
        codes = np.fromiter(map(numbers.__getitem__, cells), np.int64, len(cells))
        texts = [cell.decode(errors="replace") for cell in numbers] if is_packed else [*numbers]
        return cls(texts, codes)

    def each(self, meaning: Callable[[str], Any], kind: type = object) -> Column:
        return np.array([meaning(text) for text in self.texts], dtype=kind)[self.codes]


def text_of(value: Any) -> str:
    """The same text, whether a reader took the cell for a number or not.

    >>> [text_of(value) for value in (3.0, " E 3 ", None, float("nan"), 0.5)]
    ['3', 'E 3', '', '', '0.5']
    """
    if type(value) is str:
        return value.strip()
    if value is None or value != value:
        return ""
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)
