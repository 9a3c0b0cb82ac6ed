"""Which column means what: by the parameter, or else by its name and then its values."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from ....arrays import Column, Mask
from ....declared.kinds import Field
from ....declared.logfields import PRIORITY, TYPE
from ....messages import listed, tr
from ...given import Given
from ...source import Source
from ..cells import LONGEST_SHOWN, quoted
from .names import rank, squashed

SAMPLE = 300
"""Cells by which a column's values are judged."""
_MOST_LISTED = 40  # fields in an error


@dataclass
class Columns:
    """A log's columns, and which of them stands for each parameter.

    `taken` maps the parameters that are settled so far to their columns. `chosen` are the columns
    that the user set.
    """

    source: Source
    taken: dict[str, str] = field(default_factory=dict)
    chosen: tuple[str, ...] = ()

    @classmethod
    def asked(cls, given: Given, source: Source, incidents: Source | None) -> Columns:
        """The columns, with those taken that the user has chosen."""
        found = cls(source)
        for parameter in given.tool.INPUTS:
            if isinstance(parameter, Field) and parameter in given:
                found.taken[parameter.name] = found._spelling(str(given.get(parameter)), incidents)
        found.chosen = tuple(found.taken.values())
        return found

    def _spelling(self, name: str, incidents: Source | None) -> str:
        """The name of a chosen field as either table spells it."""
        for table in filter(None, (self.source, incidents)):
            alike = (each for each in table.columns if squashed(each) == squashed(name))
            if found := table.spelling(name) or next(alike, None):
                return found
        raise self.refusal(tr("there is no field “{field}”.", field=name))

    def refusal(self, text: str) -> Exception:
        """An error with this text, followed by the log's fields for the user to choose from."""
        names = self.source.names
        if any(name.count(mark) > 2 for name in names for mark in ",;\t|^"):
            text += " " + tr("Its rows were not split at their separator: give the file itself.")
        fields = listed([name[:LONGEST_SHOWN] for name in names], _MOST_LISTED)
        return self.source.error(text + " " + tr("Its fields are: {fields}.", fields=fields))

    def cell_error(self, text: str, name: str, wrong: Mask) -> Exception:
        """An error whose text gets the field, and the value and id of the first wrong row."""
        row = np.argmax(wrong)
        value = self.source.columns[name][row].decode(errors="replace")
        return self.source.error(text.format(field=name, value=value, id=self.source.ids[row]))

    def __getitem__(self, parameter: Field) -> Column | None:
        return self.source.columns.get(self.taken.get(parameter.name, ""))

    def sample(self, name: str) -> Column:
        """Some cells that are not empty, from all over the column."""
        column = self.source.columns[name]
        filled = np.flatnonzero(column != b"")
        return column[filled[:: max(1, len(filled) // SAMPLE)]]

    def candidates(self, meaning: str, fits: Callable[[str], bool]) -> list[str]:
        """The free columns whose values fit, and whose names fit best."""
        used = {name for key, name in self.taken.items() if key not in (TYPE.name, PRIORITY.name)}
        free = [name for name in self.source.columns if name not in used]
        ranks = {name: found for name in free if (found := rank(name, meaning)) is not None}
        for best in sorted(set(ranks.values())):
            if names := [name for name in ranks if ranks[name] == best and fits(name)]:
                return names
        return []

    def take(
        self,
        parameter: Field,
        names: Sequence[str],
        content: Callable[[Column], Column] = lambda column: column,
    ) -> None:
        """Takes one of these columns for the parameter, unless it has one.

        If the `content` of the columns differs, the user is asked to choose.
        """
        if parameter.name in self.taken or not names:
            return
        if len(names) > 1:
            first, *others = (content(self.source.columns[name]) for name in names)
            if not all(np.array_equal(first, other) for other in others):
                text = tr(
                    "the fields {names} and “{last}” fit {parameter} ({label}) equally well, and "
                    "they differ. Choose one, under the advanced parameters.",
                    names=quoted(names[:-1]),
                    last=names[-1],
                    parameter=parameter.name,
                    label=parameter.label.lower(),
                )
                raise self.source.error(text)
        self.taken[parameter.name] = min(names)
