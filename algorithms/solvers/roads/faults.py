"""What looks wrong in a network, and how much road each fault affects."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from ...arrays import Floats, Indices, groups_of, least_per_run, sums
from ...geometry.welding import Lines, Meetings
from ...messages import Progress
from .network import Network
from .streets import Streets

_LONGEST_DETOUR = 10_000.0
_SHORTEST_DETOUR = 50.0
_MOST_SEARCHES = 3000


class Faults(NamedTuple):
    """Where each is, the node nearest to it, and the metres of road that it affects."""

    points: Floats
    nodes: Indices
    metres: Floats


def islands(network: Network) -> Faults:
    """Each piece that has no link to the main one, at its node nearest to that."""
    is_apart = network.pieces != network.pieces[network.is_main.argmax()]
    return _groups(network, np.flatnonzero(is_apart), network.pieces[is_apart])


def traps(network: Network) -> Faults:
    """Each group of roads that one-way streets let one only enter, or only leave."""
    edges = np.flatnonzero(
        ~network.is_main & (network.pieces == network.pieces[network.is_main.argmax()])
    )
    ends = network.ends[edges]
    return _groups(
        network, edges, groups_of(ends[:, 0], ends[:, 1], len(network.nodes))[ends[:, 0]]
    )


def _groups(network: Network, edges: Indices, group: Indices) -> Faults:
    if not len(edges):
        return Faults(np.zeros((0, 2)), edges, np.zeros(0))
    order = np.argsort(group, kind="stable")
    nodes = network.ends[edges[order]].ravel()
    groups = group[order].repeat(2)
    main = network.nodes[np.unique(network.ends[network.is_main] if network.is_main.any() else 0)]
    chosen = least_per_run(groups, cKDTree(main).query(network.nodes[nodes])[0])
    metres = sums(group, network.lengths[edges])[groups[chosen]]
    return Faults(network.nodes[nodes[chosen]], nodes[chosen], metres)


def missed_joins(lines: Lines, meetings: Meetings, progress: Progress) -> Faults:
    """Between two pieces, a join affects the smaller one. Within a piece it saves the way round.

    Where the way round is short, it is no fault.
    """
    network = Network.of(lines, np.ones((len(lines.ends), 2)), lines.is_link | True)
    keys = network.ends @ [len(lines.nodes), 1]
    ends = lines.ends[meetings.edge]
    edge = np.searchsorted(keys, np.sort(ends) @ [len(lines.nodes), 1])
    share = np.where(ends[..., 0] > ends[..., 1], 1 - meetings.share, meetings.share)
    pieces = network.pieces[edge]
    streets = Streets.of(network)
    metres = np.bincount(network.pieces, network.lengths)[pieces].min(axis=0)
    one, other = (streets.spots(edge[side], share[side]) for side in (0, 1))
    within = np.flatnonzero(pieces[0] == pieces[1])
    # Past the most searches, the shorter of the two streets stands in for the way round.
    metres[within] = streets.whole[0, streets.street[edge[:, within]]].min(axis=0)
    for done, index in enumerate(within[np.argsort(-metres[within])][:_MOST_SEARCHES]):
        progress(done / min(len(within), _MOST_SEARCHES))
        reached = streets.graph.search(one.one(index), _LONGEST_DETOUR)
        way = streets.graph.costs(one.one(index), other.one(index), reached)[0]
        metres[index] = min(way, _LONGEST_DETOUR) * (way >= _SHORTEST_DETOUR)
    points = lines.at(meetings).mean(axis=0)
    # Two ends that miss each other, or a crossing at a vertex, are found more than once.
    close = (
        cKDTree(points).query_pairs(1.0, output_type="ndarray")
        if len(points)
        else np.zeros((0, 2), int)
    )
    order = np.argsort(-metres, kind="stable")
    kept = order[
        np.unique(groups_of(close[:, 0], close[:, 1], len(points))[order], return_index=True)[1]
    ]
    kept = kept[metres[kept] > 0]
    nodes = np.where(meetings.share[0] < 0.5, ends[0, :, 0], ends[0, :, 1])
    return Faults(points[kept], nodes[kept], metres[kept])
