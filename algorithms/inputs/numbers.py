"""Numbers as people store them: as numbers, or as text with spaces and either decimal mark."""

from __future__ import annotations

import re
from collections.abc import Hashable
from decimal import Decimal
from numbers import Real

import numpy as np

from ..arrays import Floats, Indices, Mask
from ..messages import Feedback, tr
from .source import Source

_MARKS = ".,"


def _pattern(mark: str, other: str) -> re.Pattern[str]:
    """A number whose decimal mark is `mark`. Spaces, apostrophes or `other` may group it."""
    grouped = rf"[1-9]\d{{0,2}}(?P<group>[ '’{other}])\d{{3}}(?:(?P=group)\d{{3}})*"
    whole = rf"(?:\d+|{grouped})"
    fraction = rf"[{mark}]\d"
    return re.compile(rf"[+-]?(?:{whole}(?:{fraction}*)?|{fraction}+)(?:[eE][+-]?\d+)?")


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def readings(text: str) -> dict[str, float]:
    """What the text means with each decimal mark under which it is a number.

    >>> readings("2,5"), readings("1,200")
    ({',': 2.5}, {'.': 1200.0, ',': 1.2})
    """
    text = re.sub(r"\s", " ", text.strip()).replace("\N{MINUS SIGN}", "-")
    return {
        mark: float(re.sub(rf"[^\deE+\-{mark}]", "", text).replace(mark, "."))
        for mark in _MARKS
        if _PATTERNS[mark].fullmatch(text)
    }


def wrong_value(source: Source, field: str, rows: Indices, wrong: Mask, text: str) -> Exception:
    """The error for wrong values. The first fills `{field}`, `{value}` and `{id}` in `text`."""
    row = rows[np.argmax(wrong)]
    text = text.format(field=field, value=source.columns[field][row], id=source.ids[row])
    if len(np.unique(rows[wrong])) > 1:
        text += " " + tr("See {features}.", features=source.features(rows[wrong]))
    return source.error(text)


def read_numbers(
    source: Source, field: str, rows: Indices | None = None, are_weights: bool = False
) -> Floats:
    """The field's value in these rows, or in all. NULL and empty text are NaN."""
    rows = np.arange(len(source.ids)) if rows is None else rows
    column = source.columns[field][rows]
    if column.dtype != object:
        return column.astype(float)
    values = [v if isinstance(v, Hashable) else str(v) for v in column.tolist()]
    meanings = {value: _meanings(value) for value in set(values)}
    # A value that only one decimal mark explains shows which mark the column uses.
    shown = {mark for found in meanings.values() if len(found) == 1 for mark in found}
    usable = {
        value: {found[mark] for mark in (shown if len(shown) == 1 else found) if mark in found}
        for value, found in meanings.items()
    }
    counts = np.array([len(usable[value]) for value in values])
    if (counts == 0).any():
        raise wrong_value(source, field, rows, counts == 0, _not_a_number(are_weights))
    if (counts > 1).any():
        raise wrong_value(source, field, rows, counts > 1, _ambiguous(are_weights))
    return np.array([next(iter(usable[value])) for value in values], dtype=float)


def _not_a_number(are_weights: bool) -> str:
    if are_weights:
        return tr(
            "the weight field “{field}” holds “{value}” in feature {id}, which is not a number. "
            "Correct it, or leave it empty."
        )
    return tr(
        "the field “{field}” holds “{value}” in feature {id}, which is not a number. Correct it, "
        "or leave it empty."
    )


def _ambiguous(are_weights: bool) -> str:
    if are_weights:
        return tr(
            "the weight field “{field}” holds “{value}” in feature {id}, which could have a "
            "decimal mark or a thousands separator, and the other values do not settle it. Write "
            "it without a separator, or use a number field."
        )
    return tr(
        "the field “{field}” holds “{value}” in feature {id}, which could have a decimal mark or a "
        "thousands separator, and the other values do not settle it. Write it without a "
        "separator, or use a number field."
    )


def numbers_or_nan(source: Source, field: str | None) -> Floats:
    """The field's numbers, in whatever letter case it is named; all NaN if there is none."""
    name = field and source.spelling(field)
    return read_numbers(source, name) if name else np.full(len(source.ids), np.nan)


def read_weights(source: Source, field: str, rows: Indices, feedback: Feedback) -> Floats:
    """The weight of each of these rows."""
    weights = read_numbers(source, field, rows, are_weights=True)
    wrong = (weights < 0) | np.isinf(weights)
    if wrong.any():
        text = tr(
            "the weight field “{field}” holds “{value}” in feature {id}, but a weight must be "
            "finite and not negative. Correct it."
        )
        raise wrong_value(source, field, rows, wrong, text)
    if not (weights > 0).any():
        text = tr("all weights in “{field}” are zero or empty. Choose another field, or none.")
        raise source.error(text.format(field=field))
    missing = np.isnan(weights)
    if missing.any():
        text = tr(
            "the weight field “{field}” is NULL or empty in {count:,} rows ({features}). That "
            "counts as 0: not in the mean, but still in the worst distance.",
            "the weight field “{field}” is NULL or empty in 1 row ({features}). That counts as 0: "
            "not in the mean, but still in the worst distance.",
            len(np.unique(rows[missing])),
            field=field,
            features=source.features(rows[missing]),
        )
        feedback.warn(source.say(text))
    return np.where(missing, 0, weights)


def _meanings(value: object) -> dict[str, float]:
    """As `readings`, for a cell of any type. An empty one is NaN under either mark."""
    if value is None or (isinstance(value, str) and not value.strip()):
        return dict.fromkeys(_MARKS, np.nan)
    if isinstance(value, (Real, Decimal)):
        return dict.fromkeys(_MARKS, float(value))
    return readings(value) if isinstance(value, str) else {}
