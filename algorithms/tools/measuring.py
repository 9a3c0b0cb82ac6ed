"""The cost from given places to the buildings, in whichever metric was chosen."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from .. import defaults
from ..about import require
from ..defaults import Cost, Metric
from ..inputs.buildings import Town
from ..inputs.options import check_number, choice
from ..inputs.places import Places
from ..inputs.source import Source
from ..messages import CentdianError, Feedback, tr
from ..solvers.arrays import Array, manhattan, straight

if TYPE_CHECKING:
    from ..inputs.roads import Routes


@dataclass(frozen=True)
class Measure:
    """Places are addressed by the number of their layer in `layers`."""

    town: Town
    layers: list[Places]
    metric: Metric
    cost: Cost
    standard: float
    routes: Routes | None

    @classmethod
    def of(
        cls,
        feedback: Feedback,
        town: Town,
        sources: list[Source],
        metric: Metric | int | str = Metric.MANHATTAN,
        standard: float | None = None,
        roads: Source | None = None,
        cost: Cost | int | str = Cost.METRES,
        speed: str | None = None,
        default_speed: float = defaults.DEFAULT_SPEED,
        oneway: str | None = None,
    ) -> Measure:
        metric, cost = choice("METRIC", Metric, metric), choice("COST", Cost, cost)
        standard = defaults.STANDARD[cost] if standard is None else standard
        check_number("STANDARD", standard, least=0)
        layers, routes = [Places.read(source, town, feedback) for source in sources], None
        if metric == Metric.ROAD:
            if roads is None:
                raise CentdianError(tr("METRIC is road, but there is no ROADS layer. Give one."))
            require(["scipy"])
            from ..inputs.roads import RoadInputs, Routes

            inputs = RoadInputs(roads, cost, speed, default_speed, oneway)
            routes = Routes.build(inputs, town, layers, feedback)
        elif cost == Cost.SECONDS:
            raise CentdianError(
                tr("COST in seconds needs roads. Set METRIC to road, or use metres.")
            )
        elif roads is not None:
            feedback.warn(tr("ROADS is not used, since METRIC is not road."))
        return cls(town, layers, metric, cost, standard, routes)

    def from_place(self, layer: int, place: int) -> Array:
        if self.routes:
            return self.routes.trips.from_node(self.routes.starts[layer][place])
        distance = manhattan if self.metric == Metric.MANHATTAN else straight
        return distance(self.layers[layer].points[place], self.town.points)

    def from_nearest(self, layer: int) -> tuple[Array, Array]:
        """For each building, the least cost from the layer's places, and from which."""
        if self.routes:
            costs, nodes = self.routes.trips.from_nearest(self.routes.starts[layer])
            return costs, nodes - self.routes.starts[layer][0]
        require(["scipy"])
        from scipy.spatial import cKDTree

        power = 1 if self.metric == Metric.MANHATTAN else 2
        return cKDTree(self.layers[layer].points).query(self.town.points, p=power)
