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
from ....messages import CentdianError, counted, tr
from ..cells import text_of
from ..fields.names import is_known, is_sure, numbered

MOST_ROWS = 5_000_000
TOP = 40
"""The rows in which the header is looked for."""
_WIDEST = 200  # bytes of a cell, so that one long note cannot widen a whole column
_CLOCK = re.compile(r"\d:\d\d")
_VALUE = re.compile(r"\d:\d\d|^\d+[-/.]\d+[-/.]\d+$|^-?\d+[.,]\d+$")


@dataclass(frozen=True)
class Sheet:
    """`columns` hold UTF-8 bytes. `names` are all of the header, and `notes` are warnings."""

    ids: Indices
    columns: dict[str, Column]
    names: tuple[str, ...]
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Header:
    """It is in `row` of the table. `picked` are the positions of the columns that are read.

    They are the `known` ones, and where those name no arrival, all that hold times.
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
            if name and _CLOCK.search(text := text_of(cell)) and len(text) < 50
        }
        return replace(header, picked=tuple(sorted({*header.picked, *timed})))

    @property
    def fit(self) -> tuple[int, int]:
        """A title such as “Dispatch log” has one known name too."""
        return self.known * (self.known > 1), sum(map(bool, self.names))

    def has_records(self, rows: Sequence[Sequence[str]]) -> bool:
        """Whether a column holds a time or a place in nearly all of these top rows."""
        below = [cells for cells in rows[self.row + 1 :] if len(cells) > 1 and any(cells)]
        columns = zip_longest(*below, fillvalue="")
        most = max((sum(bool(_VALUE.search(cell)) for cell in each) for each in columns), default=0)
        return self.known > 1 and most > 0.8 * len(below)

    def sheet(
        self, ids: list[Indices], batches: list[list[Column]], notes: Iterable[str] = ()
    ) -> Sheet:
        """From batches of ids, and of the picked columns."""
        columns = {
            self.names[place]: np.concatenate([packed([]), *(batch[index] for batch in batches)])
            for index, place in enumerate(self.picked)
        }
        names = tuple(filter(None, self.names))
        return Sheet(np.concatenate(ids or [np.zeros(0, np.int64)]), columns, names, (*notes,))


def _distinct(texts: list[str]) -> tuple[str, ...]:
    names: list[str] = []
    for text in texts:
        names.append(text and free_name(text, names))
    return tuple(names)


def packed(texts: Sequence[str]) -> Column:
    """As bytes in one array, which takes a quarter of the room of Python's strings."""
    if max(map(len, texts), default=0) > _WIDEST:
        texts = [text[:_WIDEST] for text in texts]
    try:
        return np.array(texts, dtype="S")
    except UnicodeEncodeError:
        plain = (normalize("NFKC", text) for text in texts)  # as for full-width digits
        return np.array([text.encode(errors="replace") for text in plain], dtype="S")


def check_size(name: str, rows: int) -> None:
    if rows > MOST_ROWS:
        text = tr(
            "Layer “{name}”: it has more than {most}, which is the limit. Export fewer years or "
            "fewer units, and read the log in parts."
        )
        raise CentdianError(text.format(name=name, most=counted(MOST_ROWS, tr("row"), tr("rows"))))
