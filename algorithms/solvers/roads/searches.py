"""One search from each of many origins, each only as far as that origin's own targets lie."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from ...arrays import Floats, Indices, regions

_REGION = 64
"""Origins that share one cut-out of the graph. However short a search is, scipy spends time on
every node that it is given, and with a thousand stations that would be most of the work."""


@dataclass(frozen=True)
class SearchTree:
    """The tree of least costs from one `origin`, on a cut-out of the graph.

    `nodes` are the graph's numbers of the cut-out's nodes, in ascending order. `costs` and
    `previous` are by the cut-out's own numbers. `previous` is negative at the root.
    """

    origin: int
    nodes: Indices
    costs: Floats
    previous: Indices

    def find(self, nodes: Indices) -> tuple[Indices, Floats]:
        """The cut-out's numbers of these nodes of the graph, and their costs or infinity."""
        numbers = np.minimum(self.nodes.searchsorted(nodes), len(self.nodes) - 1)
        return numbers, np.where(self.nodes[numbers] == nodes, self.costs[numbers], np.inf)


def bounded_searches(matrix: csr_matrix, points: Floats, limits: Floats) -> Iterator[SearchTree]:
    """A search from each origin up to its limit, in no fixed order. A negative limit skips it.

    The origins are the last nodes of the matrix, and no arc leads to them. Their `points` only
    tell which of them are neighbours.
    """
    first = matrix.shape[0] - len(limits)
    origins = np.flatnonzero(limits >= 0)
    count = max(len(origins) // _REGION, 1)
    region_of = regions(points[origins], count)
    for number in range(count):
        region = origins[region_of == number]
        nodes = np.arange(matrix.shape[0])
        cut_out = matrix
        if count > 1 and np.isfinite(limits[region]).all():
            nodes = _within(matrix, first + region, limits[region])
            cut_out = matrix[nodes][:, nodes]
        for origin in region.tolist():
            root = nodes.searchsorted(first + origin)
            costs, previous = dijkstra(
                cut_out, indices=root, return_predecessors=True, limit=limits[origin]
            )
            yield SearchTree(origin, nodes, costs, previous)


def _within(matrix: csr_matrix, roots: Indices, limits: Floats) -> Indices:
    """The nodes that any of the roots reaches within its own limit.

    It takes one search, from an added node that leads to each root the later, the lower its limit.
    """
    size = matrix.shape[0]
    parts = (
        np.r_[matrix.data, limits.max() - limits],
        np.concatenate([matrix.indices, roots], dtype=np.int32),
        np.concatenate([matrix.indptr, [matrix.nnz + len(roots)]], dtype=np.int32),
    )
    costs = dijkstra(csr_matrix(parts, (size + 1, size + 1)), indices=size, limit=limits.max() + 1)
    return np.flatnonzero(np.isfinite(costs[:size]))
