"""The answer for one district, whatever the metric: its front, named sites and drawings."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from ...arrays import Column, Floats, Indices
from ...geometry.shapes import Shapes
from ...inputs.buildings import Town
from ...inputs.land import Plot
from ...inputs.measure import Standard
from ...solvers.front import Front
from ...solvers.scores import Score
from ...units import Units

if TYPE_CHECKING:
    from ...inputs.roads.joining import Routes


class Drawing(NamedTuple):
    """An output's columns, and its geometry in the frame."""

    columns: dict[str, Column]
    shapes: Shapes | None = None


class Site(NamedTuple):
    """A site that has a role. `farthest` are the buildings that decide its worst distance."""

    role: str
    point: Floats
    score: Score
    farthest: Indices


class ExistingStations(NamedTuple):
    """The existing stations, and their figures."""

    points: Floats
    score: Score


class LeftOut(NamedTuple):
    """The buildings that do not count in the worst."""

    buildings: Indices


class DrivenLines(NamedTuple):
    """The roads or the corridor, as (m, 2, 2) segments. `routes` can name the streets."""

    segments: Floats
    routes: Routes | None = None


Circumstance = TypeVar("Circumstance", ExistingStations, LeftOut, DrivenLines, Plot)


@dataclass(frozen=True)
class SiteAnswer:
    """The trade-off for one station in one district.

    `front` is as the FRONT table shows it, and `drawings` make each output. `circumstances` are the
    things that only some runs have, such as existing stations.
    """

    town: Town
    front: Front
    sites: list[Site]
    drawings: dict[str, Callable[[], Drawing]]
    units: Units
    standard: Standard
    notes: list[str] = field(default_factory=list)
    circumstances: tuple[ExistingStations | LeftOut | DrivenLines | Plot | None, ...] = ()

    def find(self, kind: type[Circumstance]) -> Circumstance | None:
        """The circumstance of this kind, if the run has one."""
        return next((each for each in self.circumstances if isinstance(each, kind)), None)

    @property
    def roles(self) -> dict[str, Site]:
        return {site.role: site for site in self.sites}
