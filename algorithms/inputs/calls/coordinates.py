"""The places that a log has in its columns: in two, or in one that holds both numbers."""

from __future__ import annotations

import re
from functools import partial

import numpy as np

from ...arrays import Column, Floats, sample
from ...declared import logfields as d
from ...declared.kinds import Field
from ...messages import Feedback, tr
from ..numbers import readings
from .cells import Cells
from .fields.columns import Columns
from .fields.names import is_sure, squashed

_NUMBER = r"([-+]?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?)"
_WITH_COMMA = r"([-+]?\d+,\d+)"
_X_FIRST = re.compile(rf"(?i)(?:point\s*z?m?\s*\(+|coordinates\W+?)\s*{_NUMBER}[\s,]+{_NUMBER}")
_PLAIN_PAIR = re.compile(r"\((-?\d+\.\d+), (-?\d+\.\d+)\)")  # the commonest, and so tried first
_PAIRS = [
    re.compile(rf"(?:^|[(\[])\s*{number}°?{between}{number}°?\s*(?:[)\]]|$)")
    for number, between in [(_WITH_COMMA, r"[\s,;]+"), (_NUMBER, r"[\s,;]+")]
]
_AROUND = "NESWnesw°'() "
_NEGATIVE = re.compile(r"[SWsw]|\d-$|^\([^-]*\)$")  # south, west, or an accountant's minus
_COARSE = re.compile("round|approx|block|snap|mask|anonym|coarse|grid")
# A rounded coordinate is within about a kilometre of the exact one.
_NEAR_DEGREES = 0.01
_NEAR_UNITS = 1000.0  # metres or feet
_AGREEING = 0.95  # of the rows, that must be so near for two columns to hold one coordinate
_MOST_DEGREES = 360
_BEYOND_GRIDS = 4e7  # no national grid counts so many metres or feet, even with its zone's number
_MILLION = 1e6
_SAMPLE = 2000  # rows by which two columns are compared
_FEWEST_PAIRS = 0.1  # of a column's cells; the others may be addresses that were not geocoded
_NOTABLE = 0.01  # of the rows; with more that lack a place, columns that could give one are named
FAILED_GEOCODES = 0, -1
"""What exports write as both coordinates of an address that was not found."""


def read_coordinates(columns: Columns, in_degrees: bool, feedback: Feedback) -> Floats:
    """Each row's x and y, or NaN. The columns are recognised, unless X and Y are chosen."""
    taken = columns.taken
    if d.X.name not in taken:
        _recognise_x(columns, in_degrees)
    if d.X.name not in taken:
        text = tr(
            "no field was recognised as coordinates, so the runs have no place and there is no "
            "map. If it has coordinates, choose X and Y. Addresses must be geocoded first."
        )
        feedback.warn(columns.source.say(text))
        return np.full((len(columns.source.ids), 2), np.nan)
    x_name = taken[d.X.name]
    cells = columns.source.columns
    has_x = _has_numbers(columns, in_degrees, x_name)
    if not has_x and _has_pairs(columns, x_name):
        taken.pop(d.Y.name, None)
        is_longitude_first = re.search("(ng|lon|long)lat", squashed(x_name))
        return _pairs(cells[x_name], is_y_first=in_degrees and not is_longitude_first)
    if d.Y.name not in taken:
        columns.take(d.Y, _most_exact(columns, _candidates(columns, d.Y, in_degrees), in_degrees))
    if not (has_x and d.Y.name in taken and _has_numbers(columns, in_degrees, taken[d.Y.name])):
        text = tr(
            "X and Y must be two fields of numbers, or X alone must hold both, as POINT (x y) or "
            "as (latitude, longitude)."
        )
        raise columns.refusal(text)
    xy = np.column_stack([_numbers(cells[taken[each.name]], in_degrees) for each in (d.X, d.Y)])
    xy = _filled(columns, xy, in_degrees, feedback)
    return _from_millionths(columns, xy, feedback) if in_degrees else xy


def _recognise_x(columns: Columns, in_degrees: bool) -> None:
    """Takes as X a column of x that has one of y beside it, or else a column that holds both."""
    xs = _candidates(columns, d.X, in_degrees)
    has_y = d.Y.name in columns.taken or _candidates(columns, d.Y, in_degrees)
    pairs = columns.candidates("PLACE", partial(_has_pairs, columns))
    if pairs and in_degrees and xs and _is_projected(columns, xs[0]):
        xs = []
    columns.take(d.X, _most_exact(columns, xs, in_degrees) if xs and has_y else pairs[:1])


def _candidates(columns: Columns, axis: Field, in_degrees: bool) -> list[str]:
    """The columns that fit X or Y. With a projected CRS, metres and feet come before degrees."""
    projected = [] if in_degrees else columns.candidates(axis.name, partial(_is_projected, columns))
    return projected or columns.candidates(axis.name, partial(_has_numbers, columns, in_degrees))


def _has_numbers(columns: Columns, in_degrees: bool, name: str) -> bool:
    return bool((np.abs(_numbers(columns.sample(name), in_degrees)) > 0).any())


def _has_pairs(columns: Columns, name: str) -> bool:
    pairs = _pairs(columns.sample(name), is_y_first=True)
    return bool(np.isfinite(pairs).sum() > _FEWEST_PAIRS * pairs.size)


def _is_projected(columns: Columns, name: str) -> bool:
    return _exceed_degrees(_numbers(columns.sample(name), in_degrees=False))


def _exceed_degrees(numbers: Floats) -> bool:
    return bool((np.abs(numbers) > _MOST_DEGREES).any())


def _most_exact(columns: Columns, names: list[str], in_degrees: bool) -> list[str]:
    """Of columns that differ only by rounding, the most exact; of others, all."""
    if len(names) < 2:
        return names
    values = {name: _sampled(columns, name, in_degrees) for name in names}
    in_all = ~np.isnan(sum(values.values()))

    def coarseness(name: str) -> tuple[bool, int, str]:
        return _is_coarse(name), -len(np.unique(values[name][in_all])), name

    finest, *others = sorted(names, key=coarseness)
    return [finest] if all(_agree(values[finest], values[n], n) for n in others) else names


def _sampled(columns: Columns, name: str, in_degrees: bool) -> Floats:
    """The numbers of the same few rows of any column, with NaN for a failed geocode."""
    numbers = _numbers(sample(columns.source.columns[name], _SAMPLE), in_degrees)
    return np.where(np.isin(numbers, FAILED_GEOCODES), np.nan, numbers)


def _is_coarse(name: str) -> bool:
    return bool(_COARSE.search(squashed(name)))


def _agree(exact: Floats, other: Floats, name: str) -> bool:
    """Whether the other column, called `name`, holds the same coordinate but for rounding."""
    near = _NEAR_UNITS if _exceed_degrees(exact) else _NEAR_DEGREES
    apart = np.abs(exact - other)[~np.isnan(exact - other)]
    if not len(apart):
        return _is_coarse(name) and _exceed_degrees(exact) == _exceed_degrees(other)
    return bool((apart <= near).mean() > _AGREEING)


def _filled(columns: Columns, xy: Floats, in_degrees: bool, feedback: Feedback) -> Floats:
    """The places, with those that are missing taken from a coarser pair of columns."""
    missing = np.flatnonzero(np.isin(xy, FAILED_GEOCODES).all(axis=1) | np.isnan(xy).any(axis=1))
    if not len(missing):
        return xy
    cells = columns.source.columns

    def fills(name: str) -> bool:
        numbers = _numbers(sample(cells[name][missing], _SAMPLE), in_degrees)
        return bool((np.abs(numbers) > 1e-9).any())

    def coarser(parameter: Field) -> list[str]:
        exact = _sampled(columns, columns.taken[parameter.name], in_degrees)
        return columns.candidates(
            parameter.name,
            lambda n: fills(n) and _agree(exact, _sampled(columns, n, in_degrees), n),
        )

    xs = coarser(d.X)
    ys = coarser(d.Y)
    if xs and ys:
        xy[missing] = np.column_stack(
            [_numbers(cells[n][missing], in_degrees) for n in (xs[0], ys[0])]
        )
        text = tr(
            "The place of {count:,} rows is missing, and is taken from “{x}” and “{y}”.",
            "The place of 1 row is missing, and is taken from “{x}” and “{y}”.",
            int((~np.isnan(xy[missing]).any(axis=1)).sum()),
            x=xs[0],
            y=ys[0],
        )
        feedback.info(text)
        return xy
    xs = columns.candidates(d.X.name, fills)
    ys = columns.candidates(d.Y.name, fills)
    if xs and ys and len(missing) > _NOTABLE * len(xy):
        text = tr(
            "{count:,} rows have no place, but “{x}” and “{y}” have numbers there. If those are "
            "the calls' places, choose them as X and Y, with their SOURCE_CRS.",
            "1 row has no place, but “{x}” and “{y}” have numbers there. If those are the calls' "
            "places, choose them as X and Y, with their SOURCE_CRS.",
            len(missing),
            x=xs[0],
            y=ys[0],
        )
        feedback.warn(columns.source.say(text))
    return xy


def _from_millionths(columns: Columns, xy: Floats, feedback: Feedback) -> Floats:
    """The places in degrees, if they are whole millionths of them, such as 45123456."""
    placed = xy[(np.abs(xy) > 1).all(axis=1)]
    if not len(placed) or (placed % 1).any():
        return xy
    usual = np.median(placed, axis=0)
    size = np.abs(usual).max()
    is_named = is_sure(columns.taken[d.Y.name], d.Y.name)
    if size > 180 * _MILLION or size < (_MILLION if is_named else _BEYOND_GRIDS):
        return xy
    text = tr(
        "its coordinates are read as millionths of a degree, which puts the calls near latitude "
        "{y:.2f} and longitude {x:.2f}. If that is wrong, set SOURCE_CRS or correct their sign."
    )
    say = feedback.info if size > _BEYOND_GRIDS else feedback.warn
    say(columns.source.say(text.format(x=usual[0] / _MILLION, y=usual[1] / _MILLION)))
    return np.where(xy == -1, np.nan, xy / _MILLION)


def _numbers(column: Column, in_degrees: bool) -> Floats:
    """Each cell as a coordinate, or NaN. It may have a decimal comma, or a letter such as W."""

    def number(text: str) -> float:
        try:
            return float(text)
        except ValueError:
            digits = text.strip(_AROUND).rstrip("-")
        # 37,745 has a decimal comma as degrees, and a thousands separator as metres.
        found = sorted(readings(digits).values(), key=abs) or [np.nan]
        return found[0 if in_degrees else -1] * (-1 if _NEGATIVE.search(text) else 1)

    return Cells.of(column).each(number, float)


def _pairs(column: Column, is_y_first: bool) -> Floats:
    """The x and y that each cell holds, or NaN. WKT and GeoJSON have x first in any case."""

    def pair(text: str) -> complex:
        plain = _PLAIN_PAIR.fullmatch(text)
        x_first = None if plain else _X_FIRST.search(text)
        found = plain or x_first or _PAIRS[0].search(text) or _PAIRS[1].search(text)
        if not found:
            return complex(np.nan, np.nan)
        first = float(found[1].replace(",", "."))
        second = float(found[2].replace(",", "."))
        return complex(second, first) if is_y_first and not x_first else complex(first, second)

    return Cells.of(column).each(pair, complex).view(float).reshape(-1, 2)
