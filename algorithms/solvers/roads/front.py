"""The non-dominated nodes of a road network, without a search from most of them.

After a search from s, the triangle inequality gives `d(v, b) >= d(s, b) - d(s, v)` for every node
v and building b, and on two-way roads `d(v, b) >= d(s, v) - d(s, b)` as well. Summed over the
buildings these bound v's mean from below. A search backwards from a far building bounds every
node's worst. A node whose bounds are beaten is beaten itself, and needs no search.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import dijkstra

from ...arrays import Floats, Indices
from ...messages import Progress, no_progress
from ..front import Front, beaten
from ..weights import Weights
from .network import Trips


@dataclass(frozen=True)
class RoadFront:
    """`front.sites` are node numbers. `searches` is how many it took."""

    front: Front
    searches: int


def road_front(
    trips: Trips,
    weights: Weights,
    nodes: Indices,
    served: Floats | None = None,
    progress: Progress = no_progress,
) -> RoadFront:
    """The front among `nodes`. `served` is each building's cost from the existing stations."""
    backwards = trips.graph.T.tocsr()
    two_way = (trips.graph != backwards).nnz == 0
    shares = weights.values / weights.sum
    # The leg is part of every trip to a building, so the inequality is applied to the rest.
    legs = trips.legs
    floor = weights.total(legs) / weights.sum
    least_worst, least_mean = np.zeros(len(nodes)), np.zeros(len(nodes))
    searched: list[tuple[int, float, float]] = []
    far_buildings: set[int] = set()
    count = len(nodes)

    while len(nodes):
        progress(1 - np.log(len(nodes)) / np.log(count + 1))
        # Taking turns between the two ends fills in the front early, and that prunes the rest.
        pick = int(np.argmin(least_worst if len(searched) % 4 == 3 else least_mean))
        to_nodes = dijkstra(trips.graph, indices=nodes[pick])
        own = trips.to_buildings(to_nodes)
        costs = own if served is None else np.minimum(own, served)
        searched.append((nodes[pick], costs.max(), weights.total(costs)))

        away = to_nodes[nodes]
        bound = _excess(own - legs, shares, away)
        if served is not None:  # no building's cost is above that from the stations
            bound -= _excess(own - served, shares, away)
        elif two_way:
            bound += _excess(legs - own, shares, -away)
        least_mean = np.maximum(least_mean, bound + floor)

        far = int(costs.argmax())
        if far not in far_buildings:
            far_buildings.add(far)
            ways = dijkstra(backwards, indices=trips.doors[:, far])[:, nodes]
            to_far = (ways + trips.stretches[:, far, None]).min(axis=0)
            to_far = to_far if served is None else np.minimum(to_far, served[far])
            least_worst = np.maximum(least_worst, to_far)

        _, worst, total = np.array(searched).T
        alive = ~beaten(least_worst, least_mean, worst, total / weights.sum)
        alive[pick] = False
        nodes, least_worst, least_mean = nodes[alive], least_worst[alive], least_mean[alive]

    node, worst, total = np.array(searched).T
    rows = np.flatnonzero(~beaten(worst, total / weights.sum, worst, total / weights.sum))
    rows = rows[np.lexsort((node[rows], total[rows], -worst[rows]))]
    jump = np.arange(len(rows)) < len(rows) - 1
    front = Front(node[rows].astype(int), worst[rows], total[rows], jump, weights.sum)
    return RoadFront(front, len(searched) + 2 * len(far_buildings))


def _excess(values: Floats, shares: Floats, floors: Floats) -> Floats:
    """For each floor, the weighted sum of how far the values are above it."""
    order = np.argsort(-values)
    weight = np.concatenate([[0], np.cumsum(shares[order])])
    moment = np.concatenate([[0], np.cumsum((shares * values)[order])])
    above = np.searchsorted(-values[order], -floors)
    return moment[above] - weight[above] * floors
