"""The cost from given places to the buildings, in whichever metric was chosen."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..about import require
from ..arrays import Floats, Indices, manhattan, straight
from ..declared import parameters as p
from ..inputs.buildings import Town
from ..inputs.given import Given
from ..inputs.places import Places
from ..inputs.source import Source
from ..messages import CentdianError, Feedback, tr
from ..units import USUAL_STANDARD, Cost, Metric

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
    def of(cls, given: Given, town: Town, sources: list[Source], feedback: Feedback) -> Measure:
        metric, cost, roads = given[p.METRIC], given[p.COST], given.get(p.ROADS)
        standard = given[p.STANDARD] if p.STANDARD in given else USUAL_STANDARD[cost]
        layers, routes = [Places.read(source, town, feedback) for source in sources], None
        if metric == Metric.ROAD:
            if roads is None:
                raise CentdianError(tr("METRIC is road, but there is no ROADS layer. Give one."))
            require(["scipy"])
            from ..inputs.roads import Routes

            routes = Routes.build(given, town, layers, feedback)
        elif cost == Cost.SECONDS:
            raise CentdianError(
                tr("COST in seconds needs roads. Set METRIC to road, or use metres.")
            )
        elif roads is not None:
            feedback.warn(tr("ROADS is not used, since METRIC is not road."))
        return cls(town, layers, metric, cost, standard, routes)

    def from_place(self, layer: int, place: int) -> Floats:
        if self.routes:
            return self.routes.trips.from_node(self.routes.starts[layer][place])
        distance = manhattan if self.metric == Metric.MANHATTAN else straight
        return distance(self.layers[layer].points[place], self.town.points)

    def from_nearest(self, layer: int) -> tuple[Floats, Indices]:
        """For each building, the least cost from the layer's places, and from which."""
        if self.routes:
            costs, nodes = self.routes.trips.from_nearest(self.routes.starts[layer])
            return costs, nodes - self.routes.starts[layer][0]
        require(["scipy"])
        from scipy.spatial import cKDTree

        power = 1 if self.metric == Metric.MANHATTAN else 2
        return cKDTree(self.layers[layer].points).query(self.town.points, p=power)
