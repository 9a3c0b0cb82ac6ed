"""A road layer's fields as words, wherever and however the layer keeps them."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...arrays import Column, Floats, Indices, Mask
from ...declared import roadfields
from ...messages import listed
from ..source import Source
from .printed import parsed, unescaped

PACKED = "other_tags"
_PAIR = re.compile(
    rf'(?:^|[,{{])\s*"({"|".join(roadfields.TAGS)})"\s*(?:=>|:)\s*"((?:[^"\\]|\\.)*)"'
)
_GDAL_LIST = re.compile(r"\(\d+:(.*)\)")


def word(value: Any) -> str:
    """A value as text in lower case, the same for 3 and 3.0. NULL is empty."""
    if value is None or value != value:
        return ""
    return str(value).strip().lower().removesuffix(".0")


def words(column: Column) -> Column:
    """Each value as text in lower case. NULL is empty."""
    return np.array([word(value) for value in column.tolist()], dtype=object)


def _flat(value: Any) -> str:
    """A list, which osmnx gives for a line made of several, as OpenStreetMap writes one.

    >>> _flat("['footway', 'Steps']"), _flat("(2:30,50)")
    ('footway;steps', '30;50')
    """
    text = word(value)
    if found := _GDAL_LIST.fullmatch(text):
        return ";".join(map(word, found[1].split(",")))
    if text.startswith("["):
        with suppress(ValueError):
            return ";".join(map(word, parsed(text)))
    return text


@dataclass(frozen=True)
class Words:
    """A column of text, as each feature's number among the `distinct` words.

    So each word is interpreted only once, however many features have it.
    """

    distinct: list[str]
    codes: Indices

    @classmethod
    def of(cls, column: Column) -> Words:
        values = column.tolist()
        try:
            numbers = {value: number for number, value in enumerate(dict.fromkeys(values))}
        except TypeError:
            values = [str(list(v) if isinstance(v, np.ndarray) else v or "") for v in values]
            return cls.of(np.array(values, dtype=object))
        codes = np.fromiter(map(numbers.__getitem__, values), np.int64, len(values))
        return cls([_flat(value) for value in numbers], codes)

    @classmethod
    def empty(cls, count: int) -> Words:
        return cls([""], np.zeros(count, dtype=np.int64))

    @property
    def texts(self) -> Column:
        return np.array(self.distinct, dtype=object)[self.codes]

    def where(self, test: Callable[[str], object]) -> Mask:
        return np.array([bool(test(text)) for text in self.distinct], dtype=bool)[self.codes]

    def among(self, *texts: str) -> Mask:
        return self.where(texts.__contains__)

    def numbers(self, meaning: Callable[[str], float | None]) -> Floats:
        """The number that each feature's word means; NaN where `meaning` gives None."""
        return np.array([meaning(text) for text in self.distinct], dtype=float)[self.codes]

    def mapped(self, change: Callable[[str], str]) -> Words:
        return Words([change(text) for text in self.distinct], self.codes)

    def replaced(self, rows: Mask, by: Words | str) -> Words:
        other = Words([by], 0 * self.codes) if isinstance(by, str) else by
        codes = np.where(rows, other.codes + len(self.distinct), self.codes)
        return Words(self.distinct + other.distinct, codes)

    def filled(self, other: Words) -> Words:
        """With the other's words where these are empty."""
        return self.replaced(self.among(""), other)

    def present(self, rows: Mask | slice = slice(None)) -> list[str]:
        """The words that these features have, in order."""
        used = np.flatnonzero(np.bincount(self.codes[rows]))
        return sorted({self.distinct[code] for code in used})

    def listed(self, rows: Mask) -> str:
        return listed(self.present(rows))


class Tags:
    """`tags[key]` is the field of that name. GDAL's other_tags stands in where that is empty."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self._read: dict[str, Words] = {}

    def __getitem__(self, key: str) -> Words:
        if key not in self._read:
            own = self.source.spelling(key) or self.source.spelling(key.replace(":", "_"))
            columns = [self.source.columns.get(own or ""), self._packed.get(key)]
            found = [Words.of(each) for each in columns if each is not None]
            found = found or [Words.empty(len(self.source.ids))]
            self._read[key] = found[0].filled(found[1]) if len(found) > 1 else found[0]
        return self._read[key]

    def chosen(self, field: str, key: str) -> Words:
        """The words of a field that the user chose. Of other_tags, the `key` is meant."""
        return self[key] if field.lower() == PACKED else Words.of(self.source.columns[field])

    def holding(self, keys: Collection[str]) -> list[tuple[str, Words]]:
        """Those of the keys that the layer has, each with the field that one would choose."""
        fields = {key: self.source.spelling(key) for key in keys}
        fields.update({key: self.source.spelling(PACKED) for key in keys if key in self._packed})
        return [(field, self[key]) for key, field in fields.items() if field]

    @cached_property
    def _packed(self) -> dict[str, Column]:
        """The known tags within other_tags, each as a column."""
        column = self.source.column(PACKED)
        found: dict[str, Column] = {}
        for row, value in enumerate([] if column is None else column.tolist()):
            pairs = _PAIR.findall(value) if isinstance(value, str) else []
            for key, text in value.items() if isinstance(value, dict) else pairs:
                if key not in found and key in roadfields.TAGS:
                    found[key] = np.full(len(self.source.ids), None, dtype=object)
                if key in found:
                    found[key][row] = unescaped(text) if pairs else text
        return found
