"""The kinds of array, and small tools for them."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Floats = NDArray[np.floating[Any]]
    Indices = NDArray[np.signedinteger[Any]]
    Mask = NDArray[np.bool_]
    Column = NDArray[Any]
    """A field's values: numbers with NaN for NULL, or objects with None."""
else:  # numpy 1.20 has no NDArray
    Floats = Indices = Mask = Column = np.ndarray

NONE: Indices = np.zeros(0, dtype=np.int64)
"""No indices at all."""


def resolution(coordinates: Floats) -> float:
    """The length under which a difference of such coordinates is only rounding."""
    return float(8 * np.finfo(float).eps * np.abs(coordinates).max())


def offsets_of(counts: Indices | Mask | list[int]) -> Indices:
    """Where each of some consecutive groups starts, and where the last one ends.

    >>> offsets_of([2, 0, 1]).tolist()
    [0, 2, 2, 3]
    """
    offsets = np.zeros(len(counts) + 1, dtype=np.int64)
    offsets[1:] = counts
    return np.cumsum(offsets, out=offsets)


def expand(counts: Indices) -> tuple[Indices, Indices]:
    """For groups of the given sizes, each member's group and its rank in it.

    >>> expand(np.array([2, 0, 1]))
    (array([0, 0, 2]), array([0, 1, 0]))
    """
    group = np.repeat(np.arange(len(counts)), counts)
    return group, np.arange(len(group)) - offsets_of(counts)[group]


def run_starts(*keys: Column) -> Indices:
    """The indices at which a run of equal keys begins."""
    new = np.zeros(len(keys[0]), dtype=bool)
    new[:1] = True
    for key in keys:
        new[1:] |= key[1:] != key[:-1]
    return np.flatnonzero(new)


def run_ranks(key: Indices) -> tuple[Indices, Indices]:
    """Each element's rank in its run of equal keys, and the length of that run."""
    counts = np.diff(run_starts(key), append=len(key))
    run, rank = expand(counts)
    return rank, counts[run]


def least_per_run(key: Indices, value: Floats) -> Indices:
    """The index of the first least value in each run of equal keys."""
    starts = run_starts(key)
    least = np.minimum.reduceat(value, starts).repeat(np.diff(starts, append=len(key)))
    found = np.flatnonzero(value == least)
    return found[np.searchsorted(found, starts)]


def between(a: Floats, b: Floats, share: Floats) -> Floats:
    """The points that lie `share` of the way from `a` to `b`; exact at both ends."""
    share = np.asarray(share)[..., None]
    return np.where(share == 1, b, a + share * (b - a))


def cross(a: Floats, b: Floats) -> Floats:
    """The cross product of plane vectors: positive where `b` points to the left of `a`."""
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def norm(vectors: Floats) -> Floats:
    """The straight-line length of each vector."""
    return np.sqrt(vectors[..., 0] ** 2 + vectors[..., 1] ** 2)


def manhattan(site: Floats, points: Floats) -> Floats:
    """The Manhattan distance from a site to each point."""
    dx = points[:, 0] - site[0]
    dy = points[:, 1] - site[1]
    return np.add(np.abs(dx, out=dx), np.abs(dy, out=dy), out=dx)


def straight(site: Floats, points: Floats) -> Floats:
    """The straight-line distance from a site to each point."""
    return norm(points - site)


def bounds(points: Floats) -> Floats:
    """The lower-left and upper-right corner of the points' box."""
    # Column by column is ten times faster than numpy's reduction along axis 0.
    return np.array([[column.min(), column.max()] for column in points.T]).T


def sample(values: Floats, size: int) -> Floats:
    """Evenly spaced rows: at least `size` of them if there are that many, and under twice that."""
    return values[:: max(1, len(values) // size)]


def with_nulls(values: Column, is_null: Mask) -> Column:
    """The values as objects, with None in some places."""
    column = values.astype(object)
    column[is_null] = None
    return column


def sums(group: Indices, values: Floats, count: int = 0) -> Floats:
    """The sum of the values in each group, for at least `count` groups."""
    return np.bincount(group, values, count).astype(float, copy=False)


def spans(starts: Indices, stops: Indices) -> Indices:
    """All the numbers from each start up to its stop, one range after the other."""
    offsets = offsets_of(stops - starts)
    numbers = np.repeat(starts - offsets[:-1], stops - starts)
    return np.add(numbers, np.arange(offsets[-1]), out=numbers)


def groups_of(one: Indices, other: Indices, count: int) -> Indices:
    """The connected component of each of `count` nodes, with edges from `one` to `other`."""
    from scipy.sparse import csr_matrix  # the tools of one station run without scipy
    from scipy.sparse.csgraph import connected_components

    pairs = one.astype(np.int32), other.astype(np.int32)
    links = csr_matrix((np.ones(len(one), dtype=bool), pairs), (count, count))
    return connected_components(links, directed=False)[1]


def regions(points: Floats, count: int) -> Indices:
    """Each point's region, of at most `count` compact ones with about as many points in each.

    A set is halved across its longer side, again and again, as in a k-d tree.
    """
    region = np.zeros(len(points), dtype=np.int64)
    parts = [(np.arange(len(points)), count)]
    for number in range(min(count, len(points))):
        members, share = parts.pop()
        while (share := min(share, len(members))) > 1:
            own = points[members]
            cut = len(members) * (share // 2) // share
            longer_axis = np.ptp(bounds(own), axis=0).argmax()
            order = members[np.argpartition(own[:, longer_axis], cut)]
            parts.append((order[cut:], share - share // 2))
            members = order[:cut]
            share = share // 2
        region[members] = number
    return region


def remainder(values: Floats, divisor: float) -> Floats:
    """`values % divisor`, without the warning that numpy 1.20 gives for NaN."""
    with np.errstate(invalid="ignore"):
        return values % divisor
