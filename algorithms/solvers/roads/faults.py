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

_LONGEST_DETOUR = 10_000.0  # metres, at which the search for a way round gives up
_SHORTEST_DETOUR = 50.0  # metres; with a shorter way round, a missed join is no fault
_MOST_SEARCHES = 3000  # for ways round, of each kind of fault
_SAME_FAULT = 1.0  # metres


class Faults(NamedTuple):
    """Faults of one kind: where each is, its nearest node, and the metres of road it affects."""

    points: Floats
    nodes: Indices
    metres: Floats


def islands(network: Network) -> Faults:
    """Each piece that has no link to the main one, at its node nearest to that."""
    is_apart = network.pieces != network.pieces[network.is_main.argmax()]
    return _groups(network, np.flatnonzero(is_apart), network.pieces[is_apart])


def traps(network: Network) -> Faults:
    """Each group of roads that one-way streets let one only enter, or only leave."""
    is_linked = network.pieces == network.pieces[network.is_main.argmax()]
    edges = np.flatnonzero(is_linked & ~network.is_main)
    ends = network.ends[edges]
    group = groups_of(ends[:, 0], ends[:, 1], len(network.nodes))[ends[:, 0]]
    return _groups(network, edges, group)


def _groups(network: Network, edges: Indices, group: Indices) -> Faults:
    """A fault for each group of these edges, at its node nearest to the main network."""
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
    """The places where lines nearly meet or cross without joining, and what that costs.

    Between two pieces, a missed join affects the smaller one. Within a piece it affects the way
    round, and is no fault where that is short.
    """
    network = Network.of(lines, np.ones((len(lines.ends), 2)), np.ones(len(lines.ends), dtype=bool))
    keys = network.ends @ [len(lines.nodes), 1]
    ends = lines.ends[meetings.edge]
    edge = np.searchsorted(keys, np.sort(ends) @ [len(lines.nodes), 1])
    share = np.where(ends[..., 0] > ends[..., 1], 1 - meetings.share, meetings.share)
    pieces = network.pieces[edge]
    streets = Streets.of(network)
    metres = np.bincount(network.pieces, network.lengths)[pieces].min(axis=0)
    one, other = (streets.locate(edge[side], share[side]) for side in (0, 1))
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
    close = np.zeros((0, 2), int)
    if len(points):
        close = cKDTree(points).query_pairs(_SAME_FAULT, output_type="ndarray")
    fault = groups_of(close[:, 0], close[:, 1], len(points))
    order = np.argsort(-metres, kind="stable")
    kept = order[np.unique(fault[order], return_index=True)[1]]
    kept = kept[metres[kept] > 0]
    nodes = np.where(meetings.share[0] < 0.5, ends[0, :, 0], ends[0, :, 1])
    return Faults(points[kept], nodes[kept], metres[kept])
