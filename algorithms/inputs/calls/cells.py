"""A column as its distinct values, so that each is looked at once however long the log is."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Column, Indices
from ...messages import listed

LONGEST_SHOWN = 40
"""Characters of a cell or a heading that a message quotes."""
BLANKS = frozenset(
    ["", "-", "--", ".", "?", "\\n", "na", "n/a", "#n/a", "nan", "nat", "none", "null", "(null)"]
)
"""What exports write in a cell that has no value, in lower case."""


class Cells(NamedTuple):
    """A column of text, in which row i holds `texts[codes[i]]`. An empty cell is empty text."""

    texts: list[str]
    codes: Indices

    @classmethod
    def of(cls, column: Column) -> Cells:
        """The cells of a column of any type. Codes count from 0, in the order of first use."""
        is_packed = column.dtype.kind == "S"
        cells = column.tolist()
        if not (is_packed or set(map(type, cells)) == {str}):
            cells = list(map(text_of, cells))
        numbers = dict(zip(dict.fromkeys(cells), count()))
        codes = np.fromiter(map(numbers.__getitem__, cells), np.int64, len(cells))
        texts = [cell.decode(errors="replace") for cell in numbers] if is_packed else [*numbers]
        return cls(texts, codes)

    def each(self, meaning: Callable[[str], Any], kind: type = object) -> Column:
        """`meaning(text)` for each row, as an array of that `kind`. It is called once for each
        text.
        """
        return np.array([meaning(text) for text in self.texts], dtype=kind)[self.codes]

    def counts(self) -> Counter[str]:
        """How many rows hold each text."""
        return Counter(dict(zip(self.texts, np.bincount(self.codes).tolist())))


def quoted(texts: Iterable[str], most: int = 10) -> str:
    """The first few names or values in quotation marks, as a list for a message."""
    return listed([f"“{text}”" for text in texts], most)


def with_counts(counts: Iterable[tuple[str, int]], most: int = 10) -> str:
    """The first few values, each with its number of rows, as a list for a message."""
    return listed([f"“{text[:LONGEST_SHOWN]}” ({count:,})" for text, count in counts], most)


def text_of(value: Any) -> str:
    """A cell as text, which is the same whether or not its reader took it for a number.

    >>> [text_of(value) for value in (3.0, " E 3 ", None, float("nan"), 0.5)]
    ['3', 'E 3', '', '', '0.5']
    """
    if type(value) is str:
        return value.strip()
    if value is None or value != value:
        return ""
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)
