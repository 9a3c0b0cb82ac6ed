"""Joining lines as they come into edges between nodes.

Vertices in one place are one node, unless their heights differ. So are vertices of two lines that
all but touch. A line's end then joins the lines that it all but touches, and a loose end those
within its snap distance. The line that is joined is cut there.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import NONE, Floats, Indices, Mask, between, groups_of, least_per_run, norm
from .nearest import crossing_pairs, feet, pairs_within
from .shapes import Shapes

CLEARANCE = 3.0
"""Metres of height from which one road passes over another."""
STOREY = 10.0
"""Metres of height that stand for one level."""
_TOUCH_SHARE = 0.3  # the share of the snap distance within which lines all but touch
_MOST_TOUCH = 0.15  # metres, however long the snap distance is
_SAME_PLACE = 1e-6  # metres
_AT_END = 1e-4  # the share of an edge within which a place is at its end


class Meetings(NamedTuple):
    """Pairs of places on the edges, each given by its edge and its share along that: (2, n)."""

    edge: Indices
    share: Floats


@dataclass(frozen=True)
class Lines:
    """Straight edges, in the order and direction in which they are drawn.

    `path` numbers the line that an edge is part of, and `row` its feature. `heights` are those of
    its two ends, or NaN. A `link` is an edge that was added to close a gap.
    """

    nodes: Floats
    ends: Indices
    path: Indices
    row: Indices
    heights: Floats
    is_link: Mask

    @classmethod
    def of(cls, shapes: Shapes, heights: Floats) -> Lines:
        """The lines, joined only at shared vertices.

        A vertex of unknown height joins the lowest in its place.
        """
        x, y = shapes.xy.T + 0.0
        order = np.lexsort((heights, y, x))
        moves = np.r_[True, (np.diff(x[order]) != 0) | (np.diff(y[order]) != 0)]
        is_new = moves | np.r_[False, np.diff(heights[order]) > CLEARANCE]
        number = np.cumsum(is_new) - 1
        node = np.empty(len(order), dtype=np.int64)
        node[order] = np.where(
            np.isnan(heights[order]), number[moves][np.cumsum(moves) - 1], number
        )
        pairs = shapes.edges[:, None] + np.arange(2)
        path = shapes.path_of(shapes.edges)
        nodes = shapes.xy[order[is_new]] + 0.0
        links = np.zeros(len(path), dtype=bool)
        return cls(nodes, node[pairs], path, shapes.owner[path], heights[pairs], links).merged()

    @property
    def segments(self) -> tuple[Floats, Floats]:
        """The start and the end of each edge."""
        return self.nodes[self.ends[:, 0]], self.nodes[self.ends[:, 1]]

    @property
    def lengths(self) -> Floats:
        return norm(np.subtract(*self.segments))

    @property
    def degrees(self) -> Indices:
        """How many other nodes each node has an edge to."""
        pairs = np.unique(np.sort(self.ends, axis=1) @ [len(self.nodes), 1])
        return np.bincount(np.concatenate(np.divmod(pairs, len(self.nodes))), None, len(self.nodes))

    @property
    def is_tip(self) -> Mask:
        """Whether each end of each edge is an end of its line: (m, 2)."""
        breaks = self.path[1:] != self.path[:-1]
        return np.column_stack([np.r_[True, breaks], np.r_[breaks, True]])

    def at(self, meetings: Meetings) -> Floats:
        """The points of these places."""
        edge, share = meetings
        return between(self.nodes[self.ends[edge, 0]], self.nodes[self.ends[edge, 1]], share)

    def are_level(self, meetings: Meetings) -> Mask:
        """Whether the two places of each meeting may be at one height."""
        edge, share = meetings
        start, end = np.moveaxis(self.heights[edge], -1, 0)
        heights = start + share * (end - start)
        # An edge may have a height at one end only.
        heights = np.where(share < _AT_END, start, np.where(share > 1 - _AT_END, end, heights))
        return ~(np.abs(heights[0] - heights[1]) > CLEARANCE)

    def separated(self, levels: Indices) -> Lines:
        """With a node for each of the `levels` that the edges' ends, (m, 2), have at one node.

        Those nodes get heights a storey apart, so that the lines stay apart once they are stored.
        """
        count = levels.max(initial=0) + 1
        keys, ends = np.unique((self.ends * count + levels).ravel(), return_inverse=True)
        if len(keys) == len(self.nodes):
            return self
        ends = ends.reshape(-1, 2)
        old = keys // count
        highest = np.full(len(self.nodes), np.nan)
        np.fmax.at(highest, self.ends.ravel(), self.heights.ravel())
        storeys = np.arange(len(old)) - np.searchsorted(old, old)
        given = np.nan_to_num(highest[old]) + STOREY * storeys
        given[np.bincount(old)[old] == 1] = np.nan
        # The end of a line that a link leads to is near enough to join anew, if it has no height.
        links = ends[self.is_link]
        given[links] = np.where(np.isnan(given[links]), given[links[:, ::-1]], given[links])
        heights = np.where(np.isnan(given[ends]), self.heights, given[ends])
        return replace(self, nodes=self.nodes[old], ends=ends, heights=heights)

    def merged(self, one: Indices = NONE, other: Indices = NONE, reach: float = np.inf) -> Lines:
        """With each pair of nodes made one, and without the edges that then have no length."""
        group = groups_of(one, other, len(self.nodes))
        first = np.unique(group, return_index=True)[1][group]
        first = np.where(
            norm(self.nodes - self.nodes[first]) <= reach, first, np.arange(len(first))
        )
        ends = first[self.ends]
        kept = (self.nodes[ends[:, 0]] != self.nodes[ends[:, 1]]).any(axis=1)
        used, ends = np.unique(ends[kept].ravel(), return_inverse=True)
        path = self.path[kept]
        row = self.row[kept]
        heights = self.heights[kept]
        return Lines(self.nodes[used], ends.reshape(-1, 2), path, row, heights, self.is_link[kept])


class Welding(NamedTuple):
    """The joined lines, and the numbers of closed gaps, joined crossings and overpasses."""

    lines: Lines
    gaps: int
    crossings: int
    overpasses: int


def weld(
    shapes: Shapes, heights: Floats, layers: Floats, snaps: Floats, crossings: bool
) -> Welding:
    """The lines joined into a network, also where they only cross if `crossings` is set.

    `layers` and `snaps` are by feature. Lines of two layers are no junction where they cross.
    """
    exact = Lines.of(shapes, heights)
    overpasses = int((np.diff(exact.nodes, axis=0) == 0).all(axis=1).sum())
    touch = np.minimum(snaps * _TOUCH_SHARE, _MOST_TOUCH)
    lines = exact.merged(*_touching(exact, layers, touch), reach=2 * _MOST_TOUCH)
    gaps = near_ends(lines, layers, snaps, touch)
    no_meetings = Meetings(gaps.edge[:, :0], gaps.share[:, :0])
    crossed = crossings_of(lines, layers) if crossings else no_meetings
    meetings = Meetings(
        np.hstack([gaps.edge, crossed.edge]), np.hstack([gaps.share, crossed.share])
    )
    merged_nodes = len(exact.nodes) - len(lines.nodes)
    joined_ends = len(np.unique(gaps.edge[0] + gaps.share[0] / 2))
    closed = merged_nodes + joined_ends
    return Welding(linked(lines, meetings), closed, crossed.edge.shape[1], overpasses)


def _touching(lines: Lines, layers: Floats, touch: Floats) -> tuple[Indices, Indices]:
    """The pairs of nodes, of different lines, that all but touch."""
    tree = cKDTree(lines.nodes, balanced_tree=False)
    nodes = tree.query_pairs(touch.max(), output_type="ndarray").T
    edge, side = np.divmod(np.unique(lines.ends, return_index=True)[1][nodes], 2)
    is_tip = np.zeros(len(lines.nodes), dtype=bool)
    is_tip[lines.ends[lines.is_tip]] = True
    rows = lines.row[edge]
    paths = lines.path[edge]
    joins = (paths[0] != paths[1]) & lines.are_level(Meetings(edge, side))
    joins &= (layers[rows[0]] == layers[rows[1]]) | is_tip[nodes].all(axis=0)
    joins &= norm(lines.nodes[nodes[0]] - lines.nodes[nodes[1]]) <= touch[rows].max(axis=0)
    return nodes[0, joins], nodes[1, joins]


def near_ends(lines: Lines, layers: Floats, snaps: Floats, touch: Floats) -> Meetings:
    """Each line's end, with the nearest place on every other line within its reach."""
    edge, side = np.nonzero(lines.is_tip & ~lines.is_link[:, None])
    node, first = np.unique(lines.ends[edge, side], return_index=True)
    edge = edge[first]
    side = side[first]
    is_loose = lines.degrees[node] == 1
    reach = np.where(is_loose, snaps[lines.row[edge]], touch[lines.row[edge]])
    a, b = lines.segments
    end, other, share, gap = pairs_within(lines.nodes[node], a, b, reach)
    kept = (lines.ends[other] != node[end, None]).all(axis=1) & (reach[end] > 0)
    end, other, share, gap = (each[kept] for each in (end, other, share, gap))
    edge, side, node, is_loose = (each[end] for each in (edge, side, node, is_loose))

    lengths = lines.lengths
    count = lines.path.max(initial=0) + 1
    before = np.cumsum(lengths) - lengths
    along = np.abs(before[other] + share * lengths[other] - before[edge] - side * lengths[edge])
    is_own = np.isin(node * count + lines.path[other], lines.ends * count + lines.path[:, None])
    kept = ~is_own | (is_loose & (along > 3 * gap + 1))  # a loop may end on its own line
    kept &= is_loose | (layers[lines.row[edge]] == layers[lines.row[other]])
    kept &= lines.are_level(Meetings(np.array([edge, other]), np.array([side, share])))
    key = node * count + lines.path[other]
    chosen = np.flatnonzero(kept)[np.argsort(key[kept], kind="stable")]
    chosen = chosen[least_per_run(key[chosen], gap[chosen])] if len(chosen) else chosen
    edge = edge[chosen]
    other = other[chosen]
    share = share[chosen]
    # An end that overshoots joins where it crosses, and not by the way out and back.
    own = feet(between(a[other], b[other], share), a[edge], b[edge])[0]
    return Meetings(np.array([edge, other]), np.array([own, share]))


def crossings_of(lines: Lines, layers: Floats) -> Meetings:
    """Where two edges of one layer and height cross without a node."""
    edge, share = crossing_pairs(*lines.segments)
    one, other = lines.ends[edge]
    kept = (one[:, :, None] != other[:, None]).all(axis=(1, 2)) & ~lines.is_link[edge].any(axis=0)
    kept &= np.equal(*layers[lines.row[edge]]) & lines.are_level(Meetings(edge, share))
    return Meetings(edge[:, kept], share[:, kept])


def linked(lines: Lines, meetings: Meetings) -> Lines:
    """With a node at both places of each meeting, and a link between them."""
    edge, share = meetings
    if not edge.size:
        return lines
    near = np.round(share)
    share = np.where(np.abs(share - near) * lines.lengths[edge] < _SAME_PLACE, near, share)
    # A place is the complex number edge + share·i, since those sort by edge, then by share.
    inner = np.unique((edge + 1j * share)[(share > 0) & (share < 1)])
    every = np.arange(len(lines.ends))
    added = len(lines.nodes) + np.arange(len(inner))
    places = np.concatenate([every + 0j, inner, every + 1j])
    order = np.argsort(places)
    places = places[order]
    node = np.concatenate([lines.ends[:, 0], added, lines.ends[:, 1]])[order]
    nodes = np.concatenate([lines.nodes, lines.at(Meetings(inner.real.astype(int), inner.imag))])

    met = np.searchsorted(places, edge + 1j * share).T
    met = met[np.unique(np.sort(node[met], axis=1) @ [len(nodes), 1], return_index=True)[1]]
    pieces = np.flatnonzero(places.imag < 1)[:, None] + np.arange(2)
    pairs = np.concatenate([pieces, met])
    of = places.real.astype(int)
    heights = lines.heights[of, 0] + places.imag * np.diff(lines.heights)[of, 0]
    parent = of[pairs[:, 0]]
    is_link = np.arange(len(pairs)) >= len(pieces)
    path = np.concatenate(
        [lines.path[parent[~is_link]], lines.path.max() + 1 + np.arange(len(met))]
    )
    cut = replace(lines, nodes=nodes, ends=node[pairs], path=path, is_link=is_link)
    cut = replace(cut, row=lines.row[parent], heights=heights[pairs])
    return cut.merged(*cut.ends[cut.lengths < _SAME_PLACE].T)
