"""The trip to each target from an origin of its own, such as each run from its station."""

from __future__ import annotations

import numpy as np
from scipy.sparse.csgraph import dijkstra

from ...arrays import NONE, Floats, Indices, offsets_of
from .searches import bounded_searches
from .shortcuts import cheapest
from .streets import Graph, RoadLocations, direct
from .trips import RoadTrips

_STRETCHES = 0.85, 1.3, 2.0, np.inf
"""How far the searches go in each try, in guessed costs. The guess leads by way of other origins,
so it is mostly too long. Only the speed depends on these."""


def off_network_routes(trips: RoadTrips, home: Indices) -> tuple[Indices, Floats]:
    """Which of `trips.buildings.off` have a real route from their site in `home`, and its cost.

    Only those count whose site is outside the main network too.
    """
    sites = trips.sites
    home = home[trips.buildings.off]
    both_off = np.flatnonzero(np.isin(home, sites.off))
    if not len(both_off):
        return NONE, np.zeros(0)
    origin = sites.off.searchsorted(home[both_off])
    targets = trips.buildings.own.take(both_off)
    costs = paired_costs(trips.graph, sites.own, trips.points[sites.off], origin, targets)
    return both_off[np.isfinite(costs)], costs[np.isfinite(costs)]


def paired_costs(
    graph: Graph, origins: RoadLocations, points: Floats, origin: Indices, targets: RoadLocations
) -> Floats:
    """The least cost to each target from its `origin`, one of `origins`, which stand at `points`.

    One search from all origins settles the targets whose own origin is the nearest. For the
    others each origin is searched alone, and no farther than it takes.
    """
    matrix, roots = graph.with_origins(origins)
    reached, _, source = dijkstra(matrix, indices=roots, min_only=True, return_predecessors=True)
    nearest = source - roots[0]  # negative where no origin leads
    ends = reached[targets.junctions] + targets.enter
    is_own = nearest[targets.junctions] == origin
    costs = np.where(is_own, ends, np.inf).min(axis=0)
    alongside = np.flatnonzero(origins.street[origin] == targets.street)
    along = direct(origins, origin[alongside], targets, alongside)
    costs[alongside] = np.minimum(costs[alongside], along)
    pending = np.flatnonzero(costs > ends.min(axis=0))
    if not len(pending):
        return costs

    between = _between_origins(graph, reached, nearest, origins.leg)
    detours = between[origin, np.maximum(nearest[targets.junctions], 0)]
    guesses = (ends + detours).min(axis=0) + origins.leg[origin]
    for stretch in _STRETCHES:
        pending = pending[np.argsort(origin[pending], kind="stable")]
        offsets = offsets_of(np.bincount(origin[pending], minlength=len(origins)))
        limits = np.full(len(origins), -1.0)
        enough = costs[pending] if stretch == np.inf else guesses[pending] * stretch
        np.maximum.at(limits, origin[pending], np.minimum(enough, costs[pending]))
        for search in bounded_searches(matrix, points, limits):
            own = pending[offsets[search.origin] : offsets[search.origin + 1]]
            ends = search.find(targets.junctions[:, own])[1] + targets.enter[:, own]
            costs[own] = np.minimum(costs[own], ends.min(axis=0))
        pending = pending[costs[pending] > limits[origin[pending]]]
    return costs


def _between_origins(graph: Graph, reached: Floats, nearest: Indices, legs: Floats) -> Floats:
    """A guess of the cost from each origin to each other, as if all roads were two-way.

    Two origins are neighbours where a street leads from the one's area into the other's.
    """
    arcs = graph.matrix.tocoo()
    tails = nearest[arcs.row]
    heads = nearest[arcs.col]
    crosses = (tails != heads) & (tails >= 0)
    tails = tails[crosses]
    heads = heads[crosses]
    costs = (reached[arcs.row] + arcs.data + reached[arcs.col])[crosses] - legs[tails] - legs[heads]
    return dijkstra(cheapest(tails, heads, np.maximum(costs, 0), len(legs)), directed=False)
