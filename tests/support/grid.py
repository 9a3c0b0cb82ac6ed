"""Random streets, and the ways between all their nodes by Floyd and Warshall's algorithm."""

import numpy as np


def street_grid(rng, jitter, size=5):
    """Nodes, and edges with their direction. The two-way rim keeps most of it connected."""
    nodes = np.array([(x, y) for x in range(size) for y in range(size)]) * 100.0
    pairs = [
        (a, b) for a in range(size**2) for b in range(a) if abs(nodes[a] - nodes[b]).sum() == 100
    ]
    edges = []
    for a, b in pairs:
        rim = (nodes[[a, b]] % (100 * (size - 1)) == 0).all(axis=0).any()
        if rim or rng.random() < 0.8:
            edges.append((a, b, 0 if rim else rng.choice([0, 0, 1, -1]), rng.choice([30, 50, 80])))
    return nodes + rng.normal(0, jitter, nodes.shape), edges


def shortest_ways(nodes, edges, seconds):
    way = np.full((len(nodes),) * 2, np.inf)
    np.fill_diagonal(way, 0)
    for a, b, direction, kmh in edges:
        length = np.linalg.norm(nodes[a] - nodes[b]) * (3.6 / kmh if seconds else 1)
        way[a, b], way[b, a] = np.where([direction >= 0, direction <= 0], length, np.inf)
    for k in range(len(nodes)):
        way = np.minimum(way, way[:, [k]] + way[[k]])
    return way
