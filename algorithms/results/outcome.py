"""What a tool hands back, before it becomes sinks or GeoDataFrames."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from ..arrays import NONE, Column, Indices, run_ranks
from ..declared.schema import Output
from ..files import free_name
from ..geometry import wkb
from ..geometry.shapes import Shapes
from ..messages import Feedback, tr
from .curves import Stop


class Legend(NamedTuple):
    """The values of a field and their labels. If one is `shown`, the map starts with it alone."""

    field: str
    labels: dict[Any, str]
    shown: Any = None


@dataclass(frozen=True)
class ResultLayer:
    """One output's rows: NaN or None is NULL, and geometry is WKB, empty for a row with none.

    That is in the CRS of the input called `crs_of`, unless `crs` gives one as WKT. If the output
    extends an input, `rows` are the input's features, and give the geometry.
    """

    output: Output
    columns: dict[str, Column]
    unit: str
    wkb: list[bytes] | None = None
    rows: Indices = field(default_factory=lambda: NONE)
    legend: Legend | None = None
    crs_of: str = "INPUT"
    crs: str | None = None

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())))

    @property
    def parts(self) -> Indices:
        """Which of its multipoint's parts each row is, or -1 for a row that is a whole feature."""
        rank, count = run_ranks(self.rows)
        return np.where(count > 1, rank, -1)

    def as_points(self) -> ResultLayer:
        """A table's rows at their x and y, if they have those."""
        blobs = [b""] * len(self)
        if "x" in self.columns:
            xy = np.column_stack([self.columns["x"], self.columns["y"]])
            blobs = wkb.write(Shapes.of_points(xy))
        return replace(self, output=replace(self.output, geometry="Point"), wkb=blobs)

    def beside(self, names: Sequence[str], feedback: Feedback) -> tuple[list[str], ResultLayer]:
        """The names of the extended input's fields, and this layer, such that no names clash."""
        carried = list(names)
        ours = list(self.columns)
        for index, name in enumerate(names):
            if name.lower() not in self.columns:
                continue
            if name.lower() not in self.output.yielding:
                free = free_name(name, [*carried, *ours])
                carried[index] = free
                text = tr("The input's field “{old}” is kept as “{new}”.")
                feedback.info(text.format(old=name, new=free))
            elif name.lower() in ours:
                free = free_name(name.lower(), [*carried, *ours])
                ours[ours.index(name.lower())] = free
                text = tr("The input has a field “{old}”, so the result's is “{new}”.")
                feedback.info(text.format(old=name, new=free))
        return carried, replace(self, columns=dict(zip(ours, self.columns.values())))


@dataclass(frozen=True)
class Outcome:
    """A run's result. `summary` is the answer in words, and the rest is made on demand.

    `today` are the stations that stay beside the one site of each row of the front.
    """

    summary: list[str]
    layers: dict[str, Callable[[], ResultLayer]] = field(default_factory=dict)
    numbers: Mapping[str, float | None] = field(default_factory=dict)
    report: Callable[[], str] | None = None
    figure: Callable[[], Any] | None = None
    today: Stop | None = None
