"""What a tool hands back, before it becomes sinks or GeoDataFrames."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..arrays import NONE, Column, Indices, run_ranks
from ..declared.schema import Output
from ..files import free_name
from ..geometry import wkb
from ..geometry.shapes import Shapes
from ..messages import Feedback, tr


@dataclass(frozen=True)
class Layer:
    """One output's rows: NaN or None is NULL, and geometry is WKB in the input's CRS.

    If the output extends an input, `rows` are the input's features, and give the geometry.
    """

    output: Output
    columns: dict[str, Column]
    unit: str
    wkb: list[bytes] | None = None
    rows: Indices = field(default_factory=lambda: NONE)

    def __len__(self) -> int:
        return len(self.columns[self.output.fields[0]])

    @property
    def parts(self) -> Indices:
        """Which of its multipoint's parts each row is, or -1 for a row that is a whole feature."""
        rank, count = run_ranks(self.rows)
        return np.where(count > 1, rank, -1)

    def as_points(self) -> Layer:
        """A table's rows at their x and y."""
        points = Shapes.of_points(np.column_stack([self.columns["x"], self.columns["y"]]))
        return replace(self, output=replace(self.output, geometry="Point"), wkb=wkb.write(points))

    def carried_names(self, names: Sequence[str], feedback: Feedback) -> list[str]:
        """The names of the extended input's fields: those that clash with a result's make way."""
        carried: list[str] = []
        for name in names:
            free = name
            if name.lower() in self.columns:
                free = free_name(name, [*names, *self.columns, *carried])
                feedback.info(
                    tr("The input's field “{old}” is kept as “{new}”.", old=name, new=free)
                )
            carried.append(free)
        return carried


@dataclass(frozen=True)
class Outcome:
    """Layers, report and figure are made on demand. `summary` is the answer in words."""

    summary: list[str]
    layers: dict[str, Callable[[], Layer]] = field(default_factory=dict)
    numbers: dict[str, float | None] = field(default_factory=dict)
    report: Callable[[], str] | None = None
    figure: Callable[[], Any] | None = None
