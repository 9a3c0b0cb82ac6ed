"""The columns that hold names: of the call, the unit, its station and its type."""

from __future__ import annotations

import re

import numpy as np

from ....arrays import Column, Mask
from ....declared import logfields as d
from ....declared.kinds import Field
from ....messages import tr
from ..cells import BLANKS, Cells
from ..times.stamps import Stamps
from .columns import Columns
from .names import is_sure, may_count_units

_ROUNDED = re.compile(r"\d[.,]\d{1,5}E\+\d+")
_VEHICLES = re.compile(
    rb"(?i)\b(?:engine|pump(?:er)?|ladder|truck|aerial|quint|tanker|tender|squad|medic|ambulance"
    rb"|chief|battalion)\b"
)
_MOST_KINDS = 60  # values; a column with more holds no types of unit
_AT_HOME = 0.95  # of a unit's runs name one station, if that is its own and not the call's


def read_labels(columns: Columns, parameter: Field) -> Column:
    """Each row's name, in one spelling for all letter cases, or empty text."""
    recognise(columns, parameter)
    column = columns[parameter]
    if column is None:
        return np.full(len(columns.source.ids), "", dtype=object)
    cells = Cells.of(column)
    if parameter == d.CALL and (rounded := _rounded(cells.texts)):
        text = tr(
            "a spreadsheet has rounded the numbers in “{field}”, as in “{value}”, so the calls "
            "cannot be told apart. Export the log again, or choose another field for CALL."
        )
        raise columns.source.error(text.format(field=columns.taken[d.CALL.name], value=rounded))
    spellings: dict[str, str] = dict.fromkeys(BLANKS, "")
    return cells.each(lambda text: spellings.setdefault(text.casefold(), text.removesuffix(".0")))


def recognise(columns: Columns, parameter: Field) -> None:
    """Takes the column that fits the parameter, if that is not set."""
    if parameter.name in columns.taken:
        return
    names = columns.candidates(parameter.name, lambda name: _fits(columns, parameter, name))
    if parameter == d.UNIT_TYPE:  # of a code and its description, the words say more
        names = sorted(names, key=lambda name: -_name_vehicles(columns.sample(name)).mean())[:1]
    columns.take(parameter, names, lambda column: Cells.of(column).codes)


def _fits(columns: Columns, parameter: Field, name: str) -> bool:
    """Whether the values suit: “Call” may hold a time or a kind, and “Unit” a time or a count."""
    cells = columns.sample(name)
    is_name = ~np.isfinite(Stamps.of(cells).clock) | (np.char.count(cells, b":") == 0)
    if parameter == d.CALL:
        is_name &= np.array([bool(re.search(rb"\d", cell)) for cell in cells.tolist()], bool)
    elif parameter == d.UNIT and may_count_units(name):
        is_name &= ~np.char.isdigit(np.char.replace(cells, b".", b""))
    elif parameter == d.UNIT_TYPE:
        is_name &= len(set(cells.tolist())) <= _MOST_KINDS
        is_name &= _name_vehicles(cells) | is_sure(name, parameter.name)
    elif parameter == d.STATION and not is_sure(name, parameter.name):
        is_name &= _follows_the_unit(columns, name)
    return bool(is_name.sum() > len(cells) / 2)


def _name_vehicles(cells: Column) -> Mask:
    """Marks the cells that name a kind of vehicle, such as engine or ladder."""
    return np.array([bool(_VEHICLES.search(cell)) for cell in cells.tolist()], dtype=bool)


def _follows_the_unit(columns: Columns, name: str) -> bool:
    """Whether each unit keeps to one value. “Station” may be the one in whose area the call is."""
    units = columns[d.UNIT]
    stations = columns.source.columns[name]
    if units is None or not (filled := (units != b"") & (stations != b"")).any():
        return True
    unit = Cells.of(units[filled]).codes
    pairs, counts = np.unique(unit << 32 | Cells.of(stations[filled]).codes, return_counts=True)
    most = np.zeros(unit.max() + 1, dtype=np.int64)
    np.maximum.at(most, pairs >> 32, counts)
    return bool(most.sum() >= _AT_HOME * len(unit))


def _rounded(texts: list[str]) -> str:
    """A call number that a spreadsheet has rounded, or empty text if there is none.

    It saves 164123456789 as 1.64123E+11, which a reader may spell out again as 164123000000.
    """
    if all(text.isdigit() and len(text) > 11 and not text[6:].strip("0") for text in texts):
        return texts[0]
    return next(filter(_ROUNDED.fullmatch, texts), "")
