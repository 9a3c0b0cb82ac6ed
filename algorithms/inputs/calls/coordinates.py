"""The places that a log has in its columns: in two, or in one that holds both numbers."""

from __future__ import annotations

import re

import numpy as np

from ...arrays import Column, Floats, sample
from ...declared import logfields as d
from ...declared.kinds import Field
from ...messages import Feedback, counted, tr
from ..numbers import readings
from .cells import Cells
from .fields.columns import Columns
from .fields.names import is_sure, squashed

_NUMBER = r"([-+]?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?)"
_WITH_COMMA = r"([-+]?\d+,\d+)"
_X_FIRST = re.compile(rf"(?i)(?:point\s*z?m?\s*\(+|coordinates\W+?)\s*{_NUMBER}[\s,]+{_NUMBER}")
_PAIRS = [
    re.compile(rf"(?:^|[(\[])\s*{number}°?{between}{number}°?\s*(?:[)\]]|$)")
    for number, between in [(_WITH_COMMA, r"[\s,;]+"), (_NUMBER, r"[\s,;]+")]
]
_AROUND = "NESWnesw°'() "
_NEGATIVE = re.compile(r"[SWsw]|\d-$|^\([^-]*\)$")  # south, west, or an accountant's minus
_COARSE = re.compile("round|approx|block|snap|mask|anonym|coarse|grid")
_NEAR_DEGREES = 0.01
_NEAR_UNITS = 1000.0
"""A rounded coordinate is this near to the exact one: about a kilometre."""
_BEYOND_GRIDS = 4e7  # no national grid counts so many metres or feet, even with its zone's number


def read_coordinates(columns: Columns, in_degrees: bool, feedback: Feedback) -> Floats:
    """Each row's x and y, or NaN."""

    def has_numbers(name: str) -> bool:
        numbers = np.abs(_numbers(columns.sample(name), in_degrees))
        return bool((numbers > 0).any())

    def has_pairs(name: str) -> bool:
        pairs = _pairs(columns.sample(name), True)
        return bool(np.isfinite(pairs).sum() > pairs.size / 10)

    def best(meaning: str) -> list[str]:
        """With a projected CRS, eastings and northings come before degrees."""
        others = [] if in_degrees else columns.candidates(meaning, is_projected)
        return others or columns.candidates(meaning, has_numbers)

    def is_projected(name: str) -> bool:
        return bool((np.abs(_numbers(columns.sample(name), False)) > 360).any())

    taken = columns.taken
    if d.X.name not in taken:
        xs = best("X")
        ys = d.Y.name in taken or best("Y")
        pairs = columns.candidates("PLACE", has_pairs)
        if pairs and in_degrees and xs and is_projected(xs[0]):
            xs = []
        columns.take(d.X, _finest(columns, xs, in_degrees) if xs and ys else pairs[:1])
    if d.X.name not in taken:
        text = tr(
            "no field was recognised as coordinates, so the runs have no place and there is no "
            "map. If it has coordinates, choose X and Y. Addresses must be geocoded first."
        )
        feedback.warn(columns.source.say(text))
        return np.full((len(columns.source.ids), 2), np.nan)
    name = taken[d.X.name]
    cells = columns.source.columns
    if has_pairs(name) and not has_numbers(name):
        taken.pop(d.Y.name, None)
        return _pairs(cells[name], in_degrees and not re.search("(ng|lon|long)lat", squashed(name)))
    if d.Y.name not in taken:
        columns.take(d.Y, _finest(columns, best("Y"), in_degrees))
    if d.Y.name not in taken or not has_numbers(name) or not has_numbers(taken[d.Y.name]):
        text = tr(
            "X and Y must be two fields of numbers, or X alone must hold both, as POINT (x y) or "
            "as (latitude, longitude)."
        )
        raise columns.refusal(text)
    xy = np.column_stack([_numbers(cells[taken[each.name]], in_degrees) for each in (d.X, d.Y)])
    xy = _filled(columns, xy, in_degrees, feedback)
    return _from_millionths(columns, xy, feedback) if in_degrees else xy


def _finest(columns: Columns, names: list[str], in_degrees: bool) -> list[str]:
    """Of columns that differ only by rounding, the most exact; of others, all."""
    if len(names) < 2:
        return names
    values = {name: _some(columns, name, in_degrees) for name in names}
    in_all = ~np.isnan(sum(values.values()))

    def coarseness(name: str) -> tuple[bool, int, str]:
        return _is_coarse(name), -len(np.unique(values[name][in_all])), name

    finest, *others = sorted(names, key=coarseness)
    return [finest] if all(_agree(values[finest], values[n], n) for n in others) else names


def _some(columns: Columns, name: str, in_degrees: bool) -> Floats:
    """The numbers of the same few rows of any column, with NaN for a failed geocode."""
    numbers = _numbers(sample(columns.source.columns[name], 2000), in_degrees)
    return np.where(np.isin(numbers, (0, -1)), np.nan, numbers)


def _is_coarse(name: str) -> bool:
    return bool(_COARSE.search(squashed(name)))


def _agree(exact: Floats, other: Floats, name: str) -> bool:
    """Whether the other column, called `name`, holds the same coordinate but for rounding."""
    near = _NEAR_UNITS if (np.abs(exact) > 360).any() else _NEAR_DEGREES
    apart = np.abs(exact - other)[~np.isnan(exact - other)]
    if not len(apart):
        return _is_coarse(name) and (np.abs(exact) > 360).any() == (np.abs(other) > 360).any()
    return bool((apart <= near).mean() > 0.95)


def _filled(columns: Columns, xy: Floats, in_degrees: bool, feedback: Feedback) -> Floats:
    """The places, with those that are missing taken from a coarser pair of columns."""
    missing = np.flatnonzero(np.isin(xy, (0, -1)).all(axis=1) | np.isnan(xy).any(axis=1))
    if not len(missing):
        return xy
    cells = columns.source.columns

    def fills(name: str) -> bool:
        return bool((np.abs(_numbers(sample(cells[name][missing], 2000), in_degrees)) > 1e-9).any())

    def coarser(parameter: Field) -> list[str]:
        exact = _some(columns, columns.taken[parameter.name], in_degrees)
        return columns.candidates(
            parameter.name, lambda n: fills(n) and _agree(exact, _some(columns, n, in_degrees), n)
        )

    xs = coarser(d.X)
    ys = coarser(d.Y)
    if xs and ys:
        xy[missing] = np.column_stack(
            [_numbers(cells[n][missing], in_degrees) for n in (xs[0], ys[0])]
        )
        text = tr("The place of {rows} is missing, and is taken from “{x}” and “{y}”.")
        count = int((~np.isnan(xy[missing]).any(axis=1)).sum())
        feedback.info(text.format(rows=counted(count, tr("row"), tr("rows")), x=xs[0], y=ys[0]))
        return xy
    xs, ys = (columns.candidates(each.name, fills) for each in (d.X, d.Y))
    if xs and ys and len(missing) > len(xy) / 100:
        text = tr(
            "{rows} no place, but “{x}” and “{y}” have numbers there. If those are the calls' "
            "places, choose them as X and Y, with their SOURCE_CRS."
        )
        rows = counted(len(missing), tr("row has"), tr("rows have"))
        feedback.warn(columns.source.say(text.format(rows=rows, x=xs[0], y=ys[0])))
    return xy


def _from_millionths(columns: Columns, xy: Floats, feedback: Feedback) -> Floats:
    """The places in degrees, if they are whole millionths of them, such as 45123456."""
    placed = xy[(np.abs(xy) > 1).all(axis=1)]
    if not len(placed) or (placed % 1).any():
        return xy
    usual = np.median(placed, axis=0)
    size = np.abs(usual).max()
    is_named = is_sure(columns.taken[d.Y.name], d.Y.name)
    if size > 180e6 or size < (1e6 if is_named else _BEYOND_GRIDS):
        return xy
    text = tr(
        "its coordinates are read as millionths of a degree, which puts the calls near latitude "
        "{y:.2f} and longitude {x:.2f}. If that is wrong, set SOURCE_CRS or correct their sign."
    )
    say = feedback.info if size > _BEYOND_GRIDS else feedback.warn
    say(columns.source.say(text.format(x=usual[0] / 1e6, y=usual[1] / 1e6)))
    return np.where(xy == -1, np.nan, xy / 1e6)


def _numbers(column: Column, in_degrees: bool) -> Floats:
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
    def pair(text: str) -> complex:
        found = x_first = _X_FIRST.search(text)
        found = found or _PAIRS[0].search(text) or _PAIRS[1].search(text)
        if not found:
            return complex(np.nan, np.nan)
        a, b = (float(each.replace(",", ".")) for each in found.groups())
        return complex(b, a) if is_y_first and not x_first else complex(a, b)

    return Cells.of(column).each(pair, complex).view(float).reshape(-1, 2)
