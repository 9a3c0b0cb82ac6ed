"""The roads, cut into stretches that have one station and one band."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Indices, expand, offsets_of, run_starts
from ...geometry.shapes import LINE, Shapes
from ..roads.streets import Streets
from ..roads.trips import Access
from .service import bands_of


class Stretches(NamedTuple):
    """Lines along the roads, each with its first-due station and its band."""

    shapes: Shapes
    station: Indices
    band: Indices


def stretches(streets: Streets, stations: Access, limits: Floats) -> Stretches:
    """The stretches up to the last limit.

    Only real routes count: no road is reached across a field.
    """
    network = streets.network
    origins = stations.locations.followed_by(stations.own)
    numbers = np.r_[np.arange(len(stations.locations)), stations.off]

    # Cut at the stations, each piece is entered from its two ends alone.
    every = np.arange(len(network.ends))
    places = np.unique(np.r_[every, every + 1j, origins.edge + 1j * origins.share])
    edge = places.real.astype(int)
    share = places.imag
    cost, source = streets.graph.nearest(origins, streets.locate(edge, share))
    first = np.flatnonzero(share < 1)
    first = first[np.isfinite(cost[first]) | np.isfinite(cost[first + 1])]
    ends = np.array([first, first + 1])
    ways = network.costs[edge[first]].T * (share[first + 1] - share[first])
    is_used = np.isfinite(cost[ends] + ways)
    one, other = np.where(is_used, cost[ends], 0)
    ways = np.where(is_used, ways, 1)
    meet = np.clip((other + ways[1] - one) / ways.sum(axis=0), 0, 1)
    reach = np.where(is_used.all(axis=0), [meet, 1 - meet], is_used)

    # From each end the cost rises evenly as far as the two meet, and passes some of the limits.
    side, piece = np.nonzero(reach > 1e-9)
    start = cost[ends[side, piece]]
    rate = ways[side, piece]
    reach = reach[side, piece]
    lowest = np.searchsorted(limits, start, side="right")
    highest = np.minimum(bands_of(start + rate * reach, limits), len(limits) - 1)
    half, rank = expand(np.maximum(highest - lowest + 1, 0))
    band = lowest[half] + rank
    side = side[half]
    piece = piece[half]
    rims = np.r_[0, limits][np.stack([band, band + 1])]
    done = np.clip((rims - start[half]) / rate[half], 0, reach[half])
    near = share[ends[side, piece]]
    far = share[ends[1 - side, piece]]
    station = numbers[source[ends[side, piece]]]
    return _joined(streets, edge[first[piece]], near + done * (far - near), station, band)


def _joined(
    streets: Streets, edge: Indices, shares: Floats, station: Indices, band: Indices
) -> Stretches:
    """The pieces that follow each other along a street, as one line each. `shares` is (2, n)."""
    shares = np.sort(shares, axis=0)
    is_turned = streets.is_turned[edge]
    shares = np.where(is_turned, shares[::-1], shares)
    before = np.fmax(*streets.before)[edge]
    along = before + np.abs(is_turned - shares) * np.fmax(*streets.own)[edge]
    order = np.lexsort((along[0], streets.street[edge]))
    order = order[along[1, order] - along[0, order] > 1e-9]
    edge = edge[order]
    shares = shares[:, order]
    along = along[:, order]
    station = station[order]
    band = band[order]
    gaps = np.cumsum(np.abs(along[0] - np.roll(along[1], 1)) > 1e-6)
    firsts = run_starts(streets.street[edge], station, band, gaps)
    starts, ends = (streets.network.at(edge, each) for each in shares)
    xy = np.insert(ends, firsts, starts[firsts], axis=0)
    offsets = offsets_of(np.diff(firsts, append=len(edge)) + 1)
    return Stretches(Shapes.each(xy, offsets, LINE), station[firsts], band[firsts])
