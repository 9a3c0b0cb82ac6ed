"""Rows with several units: in columns side by side, or listed in one cell."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from ....arrays import Column, Indices, Mask, expand, offsets_of
from ....declared import logfields as d
from ....declared.kinds import Field
from ....messages import Feedback, tr
from ..cells import BLANKS, Cells, quoted
from ..fields.columns import Columns
from ..fields.labels import recognise
from ..fields.names import numbered, rank
from ..files.sheet import check_size, packed
from .rows import with_rows

_NAMES = d.UNIT, d.STATION
_ARRIVALS = d.ARRIVED, d.RESPONSE_TIME, d.TRAVEL_TIME
_OF_UNIT = (*_NAMES, *_ARRIVALS, d.UNIT_TYPE, d.EN_ROUTE, d.TURNOUT_TIME, d.STAGED)
"""What holds for one unit only. A row's dispatch and clearing may hold for all of its units."""
_OF_RUN = (*_OF_UNIT, d.DISPATCHED, d.CLEARED, d.BUSY_TIME, d.HANDLING_TIME)
_MARKS = {"x", "y", "yes", "true", "1", "1.0"}
# A column holds a value for each unit if it has as many values as units in so many of the rows.
_LISTS_AMONG_SEVERAL = 0.5  # of those with several units
_LISTS_AMONG_ALL = 0.9
_SEPARATORS = ",;|\n"
_SEPARATOR = re.compile(rf"\s*[{_SEPARATORS}]\s*")
_LOOSE_SEPARATOR = re.compile(r"(?i)\s*[,;|\n/&+]\s*|\s+and\s+|(?<=\d)\s+(?=[^\W\d])")
_CALLSIGN = re.compile(r"[^\W\d][\w .-]*\d\w?")


@dataclass(frozen=True)
class UnitPositions:
    """Where each run stood in its row of the log: its `number` among the row's units, from 0.

    A run that `shares_times` has those of the row's first unit. With `is_by_arrival`, the log says
    that the units are in the order in which they arrived.
    """

    number: Indices
    shares_times: Mask
    is_by_arrival: bool = False

    def take(self, rows: Mask) -> UnitPositions:
        return UnitPositions(self.number[rows], self.shares_times[rows], self.is_by_arrival)


def split_units(columns: Columns, feedback: Feedback) -> UnitPositions:
    """Gives the log a row for each unit, and says where each stood before."""
    size = len(columns.source.ids)
    found = _side_by_side(columns, feedback) or _in_one_cell(columns, feedback)
    return found or UnitPositions(np.zeros(size, dtype=np.int64), np.zeros(size, dtype=bool))


def _means(columns: Columns, name: str, parameters: Collection[Field]) -> bool:
    """Whether the column is taken for one of these parameters, or fits one that is still open."""
    return any(
        columns.taken[each.name] == name
        if each.name in columns.taken
        else rank(name, each.name) is not None
        for each in parameters
    )


def _column_sets(columns: Columns) -> dict[str, dict[int, str]]:
    """The sets of columns such as “First pump” and “Second pump”, by the name of the first.

    Each set has its columns by their unit's position in the row, from 0.
    """
    by_stem: dict[str, dict[int, str]] = {}
    for name in columns.source.columns:
        number, stem = numbered(name)
        by_stem.setdefault(stem, {}).setdefault(number, name)
    column_sets = {}
    for members in by_stem.values():
        names = [members[number] for number in sorted(members)]
        is_chosen = set(names[1:]) & set(columns.chosen)
        if len(names) > 1 and _means(columns, names[0], _OF_RUN) and not is_chosen:
            column_sets[names[0]] = dict(enumerate(names))
    return column_sets


def _side_by_side(columns: Columns, feedback: Feedback) -> UnitPositions | None:
    """Splits rows that have a set of columns for each unit. None if the log has no such sets."""
    cells = columns.source.columns
    column_sets = _column_sets(columns)
    # Without a number, as in “Arrived” and “Arrived 2”, only a second name shows a second unit.
    unit_columns = [
        first
        for first, members in column_sets.items()
        if _means(columns, first, (*_NAMES, *_ARRIVALS) if numbered(first)[0] else [d.UNIT])
        and not np.array_equal(cells[first], cells[members[1]])
    ]
    later = {name for members in column_sets.values() for name in [*members.values()][1:]}
    if not unit_columns or _has_a_row_for_each_unit(columns, column_sets):
        return None
    for first in unit_columns:
        if _means(columns, first, _NAMES):
            _name_the_marks(cells, [*column_sets[first].values()])
    count = max(len(column_sets[first]) for first in unit_columns)
    is_present = np.zeros((len(columns.source.ids), count), dtype=bool)
    for first in unit_columns:
        for number, name in column_sets[first].items():
            is_present[:, number] |= Cells.of(cells[name]).each(_is_filled, bool)
    is_present[:, 0] |= ~is_present.any(axis=1)  # the call counts, although no unit came
    rows, numbers = np.nonzero(is_present)
    check_size(columns.source.name, len(rows))
    stacked = {name: column[rows] for name, column in cells.items() if name not in later}
    for name in stacked:
        if name in column_sets or (numbered(name)[0] == 1 and _means(columns, name, _OF_UNIT)):
            for number in range(1, count):
                other = column_sets.get(name, {}).get(number)
                values = cells[other][rows[numbers == number]] if other else packed([""])
                wide_enough = np.promote_types(stacked[name].dtype, values.dtype)
                stacked[name] = stacked[name].astype(wide_enough)
                stacked[name][numbers == number] = values
    text = tr("A row holds up to {count} units, and each is a run. The later ones are in {fields}.")
    feedback.info(text.format(count=count, fields=quoted(name for name in cells if name in later)))
    arrivals = [name for name in stacked if _means(columns, name, _ARRIVALS)]
    is_shared = not any(numbered(name)[0] or name in column_sets for name in arrivals)
    names = " ".join(unit_columns).lower()
    is_ranked = re.search("first|1st", names) and not re.search("dispatch|sent|assign|due", names)
    columns.source = with_rows(columns.source, rows, stacked)
    is_later = np.r_[False, np.diff(rows) == 0]
    return UnitPositions(numbers, is_later & is_shared & bool(arrivals), bool(is_ranked))


def _has_a_row_for_each_unit(columns: Columns, column_sets: dict[str, dict[int, str]]) -> bool:
    """Whether a row has its own unit and arrival. Its first and second are then the call's."""
    plain = [name for name in columns.source.columns if not numbered(name)[0]]
    units = [name for name in plain if name not in column_sets and _means(columns, name, [d.UNIT])]
    is_named = any(not np.char.isdigit(columns.sample(name)).all() for name in units)
    return is_named and any(_means(columns, name, [d.ARRIVED]) for name in plain)


def _name_the_marks(cells: dict[str, Column], names: list[str]) -> None:
    """Puts its heading in place of each mark, in columns of marks such as “Engine 1”."""
    values = [Cells.of(cells[name]) for name in names]
    texts = {text.lower() for each in values for text in each.texts if _is_filled(text)}
    if texts <= _MARKS:
        for name, each in zip(names, values):
            cells[name] = packed(["", name])[each.each(_is_filled, int)]


def _is_filled(text: str) -> bool:
    """Whether a cell shows that a unit came: it is not blank, a no, or a time of zero."""
    return text.lower() not in (*BLANKS, "n", "no", "false") and bool(text.strip("0:.,"))


def _in_one_cell(columns: Columns, feedback: Feedback) -> UnitPositions | None:
    """Splits rows that list several units in one cell. None if no row does."""
    recognise(columns, d.UNIT)
    if d.UNIT.name not in columns.taken:
        recognise(columns, d.STATION)
    name = columns.taken.get(d.UNIT.name) or columns.taken.get(d.STATION.name)
    if not name:
        return None
    cells = Cells.of(columns.source.columns[name])
    known = set(cells.texts)
    units = [_units_in(text, known) for text in cells.texts]
    counts = np.array([*map(len, units)])[cells.codes]
    if counts.max() == 1:
        return None
    rows, numbers = expand(counts)
    check_size(columns.source.name, len(rows))
    parted = {name: _pieces(units, cells.codes[rows], numbers)}
    for other, column in columns.source.columns.items():
        if other != name and _means(columns, other, _OF_RUN) and _may_hold_lists(column):
            values = Cells.of(column)
            is_list = values.each(lambda text: len(_SEPARATOR.findall(text)) + 1, int) == counts
            if (
                is_list[counts > 1].mean() > _LISTS_AMONG_SEVERAL
                and is_list.mean() > _LISTS_AMONG_ALL
            ):
                lists = [_SEPARATOR.split(text) for text in values.texts]
                parted[other] = _pieces(lists, values.codes[rows], numbers)
    is_shared = not any(_means(columns, other, _ARRIVALS) for other in parted)
    text = tr(
        "“{field}” lists several units in {count:,} rows, such as “{value}”, and each is a run.",
        "“{field}” lists several units in 1 row, such as “{value}”, and each is a run.",
        int((counts > 1).sum()),
        field=name,
        value=cells.texts[cells.codes[np.argmax(counts > 1)]],
    )
    feedback.info(text)
    rest = {other: column[rows] for other, column in columns.source.columns.items()}
    columns.source = with_rows(columns.source, rows, {**rest, **parted})
    return UnitPositions(numbers, (numbers > 0) & is_shared)


def _may_hold_lists(column: Column) -> bool:
    """Whether some cell has a separator. One search of the bytes spares one of each cell."""
    if column.dtype.kind != "S":
        return True
    cells = column.tobytes()
    return any(separator.encode() in cells for separator in _SEPARATORS)


def _units_in(text: str, known: Collection[str]) -> list[str]:
    """The units that a cell lists: each looks like a call sign, or has a cell to itself elsewhere.

    >>> [_units_in(text, []) for text in ("E1, Ladder 2", "E1/E2 T3", "HLF 20/16", "84; 61")]
    [['E1', 'Ladder 2'], ['E1', 'E2', 'T3'], ['HLF 20/16'], ['84', '61']]
    """
    pieces = list(dict.fromkeys(filter(None, _LOOSE_SEPARATOR.split(text))))
    if pieces and all(piece in known or _CALLSIGN.fullmatch(piece) for piece in pieces):
        return pieces
    pieces = list(dict.fromkeys(filter(None, _SEPARATOR.split(text))))
    is_number = re.fullmatch(r"\d+(?:,\d+)+", text) and min(map(len, pieces)) == 1
    if pieces and not is_number and all(p in known or re.search(r"\d", p) for p in pieces):
        return pieces
    return [text]


def _pieces(lists: list[list[str]], codes: Indices, numbers: Indices) -> Column:
    """For each row, the piece with its number in the list with its code; empty if there is none."""
    starts = offsets_of([*map(len, lists)])
    at = starts[codes] + numbers
    pieces = packed([*(piece for each in lists for piece in each), ""])
    return pieces[np.where(at < starts[codes + 1], at, -1)]
