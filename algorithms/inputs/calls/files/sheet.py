"""From rows of cells to the few columns that a log is read for.

The plugin calls this outside the worker thread, so it may not import pyproj.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Any
from unicodedata import normalize

import numpy as np

from ....arrays import Column, Indices
from ....files import free_name
from ....messages import CentdianError, tr
from ..cells import text_of
from ..fields.names import is_known, is_sure, numbered

MOST_ROWS = 5_000_000
TOP = 40
"""The rows in which the header is looked for."""
_WIDEST = 200  # bytes of a cell, so that one long note cannot widen a whole column
_LONGEST_TIME = 50  # characters; a longer cell with a clock in it is a note
_NEARLY_ALL = 0.8  # of the rows under a header
_CLOCK = re.compile(r"\d:\d\d")
_VALUE = re.compile(r"\d:\d\d|^\d+[-/.]\d+[-/.]\d+$|^-?\d+[.,]\d+$")


@dataclass(frozen=True)
class Sheet:
    """The columns of a log that are read, as UTF-8 bytes.

    `names` are all those of the header, and `notes` are warnings.
    """

    ids: Indices
    columns: dict[str, Column]
    names: tuple[str, ...]
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Header:
    """The `names` of a table's columns, which are in `row`, and the positions of those that are
    read.

    The columns that are `picked` are those with known names, which `known` counts. Where those name
    no arrival, all that hold times are picked too.
    """

    row: int
    names: tuple[str, ...]
    picked: tuple[int, ...]
    known: int = 0

    @classmethod
    def among(cls, rows: Sequence[Sequence[Any]], asked: Iterable[str]) -> Header:
        """The first row with the most names that are known or `asked` for, and no values."""
        wanted = {numbered(str(name))[1] for name in asked}  # with those of a row's later units
        found = [cls(0, (), ())]
        for row, cells in enumerate(rows[:TOP]):
            texts = [text_of(cell).strip("\ufeff") for cell in cells]
            if not any(map(_VALUE.search, texts)):
                picked = [
                    place
                    for place, text in enumerate(texts)
                    if text and (numbered(text)[1] in wanted or is_known(text))
                ]
                found.append(cls(row, _distinct(texts), tuple(picked), len(picked)))
        header = max(found, key=lambda header: header.fit)
        if any(is_sure(name, "ARRIVED") for name in header.names):
            return header
        timed = {
            place
            for cells in rows[header.row + 1 : TOP]
            for place, (name, cell) in enumerate(zip(header.names, cells))
            if name and _CLOCK.search(text := text_of(cell)) and len(text) < _LONGEST_TIME
        }
        return replace(header, picked=tuple(sorted({*header.picked, *timed})))

    @property
    def fit(self) -> tuple[int, int]:
        """How much the row looks like a header, the more the better.

        A single known name does not count, since a title such as “Dispatch log” has one too.
        """
        return self.known if self.known > 1 else 0, sum(map(bool, self.names))

    def has_records(self, rows: Sequence[Sequence[str]]) -> bool:
        """Whether a column holds a time or a place in nearly all of these top rows."""
        below = [cells for cells in rows[self.row + 1 :] if len(cells) > 1 and any(cells)]
        columns = zip_longest(*below, fillvalue="")
        most = max((sum(bool(_VALUE.search(cell)) for cell in each) for each in columns), default=0)
        return self.known > 1 and most > _NEARLY_ALL * len(below)

    def sheet(
        self, ids: list[Indices], batches: list[list[Column]], notes: Iterable[str] = ()
    ) -> Sheet:
        """The sheet that these batches of ids and of the picked columns make."""
        columns = {
            self.names[place]: np.concatenate([packed([]), *(batch[index] for batch in batches)])
            for index, place in enumerate(self.picked)
        }
        names = tuple(filter(None, self.names))
        return Sheet(np.concatenate(ids or [np.zeros(0, np.int64)]), columns, names, (*notes,))


def _distinct(texts: list[str]) -> tuple[str, ...]:
    """The names, with a number added to each that repeats an earlier one."""
    names: list[str] = []
    for text in texts:
        names.append(text and free_name(text, names))
    return tuple(names)


def packed(texts: Sequence[str]) -> Column:
    """The texts as bytes in one array, which takes a quarter of the room of Python's strings."""
    if max(map(len, texts), default=0) > _WIDEST:
        texts = [text[:_WIDEST] for text in texts]
    try:
        return np.array(texts, dtype="S")
    except UnicodeEncodeError:
        plain = (normalize("NFKC", text) for text in texts)  # as for full-width digits
        return np.array([text.encode(errors="replace") for text in plain], dtype="S")


def check_size(name: str, rows: int) -> None:
    """Refuses a log of more than `MOST_ROWS`."""
    if rows > MOST_ROWS:
        text = tr(
            "Layer “{name}”: it has more than {most:,} rows, which is the limit. Export fewer "
            "years or fewer units, and read the log in parts."
        )
        raise CentdianError(text.format(name=name, most=MOST_ROWS))
