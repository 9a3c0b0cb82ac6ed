"""The mean straight-line distance and its gradient, for many sites that lie close together.

Over a small disc, the sum for all but the nearest buildings is a quadratic, up to a remainder that
the third derivative of a distance d bounds: that is at most 2/√3 over d². So one pass over a city
serves every site in the disc.

The tangent plane, lowered by that error, lies under the mean in the disc. It does so everywhere if
the site is far enough from the rim for the curvature to outweigh the error, since the mean is
convex.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import cdist

from ...arrays import Floats, norm

_BLOCK = 32_768  # so many at a time stay in the processor's cache
_CITY = 50_000
_CUBIC = 2 / np.sqrt(3) / 6
_KEPT = 16  # discs, since the search comes back to those that it passed on the way
_NEAR = 20  # radii of the disc, within which buildings are summed one by one


class Pull(NamedTuple):
    """The true mean is within `error` of this one."""

    mean: float
    gradient: Floats
    error: float = 0.0


class Mean:
    def __init__(self, columns: Floats, shares: Floats) -> None:
        self.columns, self.shares = columns, shares
        self._discs: deque[_Disc] = deque(maxlen=_KEPT)
        self._roughness = 1e-7

    def blocks(self, site: Floats) -> Iterator[tuple[Floats, Floats, Floats]]:
        """Offsets, distances and shares. The first two are overwritten by the next block."""
        scratch = np.empty((3, min(len(self.shares), _BLOCK)))
        for first in range(0, len(self.shares), _BLOCK):
            shares = self.shares[first : first + _BLOCK]
            offsets, lengths = scratch[:2, : len(shares)], scratch[2, : len(shares)]
            np.subtract(site[:, None], self.columns[:, first : first + _BLOCK], out=offsets)
            yield (
                offsets,
                np.sqrt(np.einsum("ij,ij->j", offsets, offsets, out=lengths), out=lengths),
                shares,
            )

    def values(self, sites: Floats) -> Floats:
        means, size = np.zeros(len(sites)), 256
        for first in range(0, len(self.shares) * bool(len(sites)), size):
            block = slice(first, first + size)
            means += np.einsum(
                "ji,i->j", cdist(sites, self.columns[:, block].T), self.shares[block]
            )
        return means

    def exact(self, site: Floats) -> Pull:
        mean, gradient = 0.0, np.zeros(2)
        for offsets, lengths, shares in self.blocks(site):
            mean += np.einsum("i,i", shares, lengths)
            np.divide(shares, np.add(lengths, 1e-300, out=lengths), out=lengths)
            gradient += np.einsum("ij,j->i", offsets, lengths)
        return Pull(mean, gradient)

    def near(self, site: Floats, error: float) -> Pull:
        """To within the error."""
        if len(self.shares) < _CITY:
            return self.exact(site)
        for disc in self._discs:
            if disc.serves(site, error):
                return disc.pull(site)
        disc = _Disc(self, site, float(np.cbrt(0.8 * error / (_CUBIC * self._roughness))))
        self._roughness = max(disc.roughness, 1e-300)
        self._discs.appendleft(disc)
        return disc.pull(site) if disc.serves(site, error) else self.exact(site)


class _Disc:
    def __init__(self, mean: Mean, centre: Floats, radius: float) -> None:
        self.centre, self.roughness = centre, 0.0
        self._value, self._gradient, self._hessian = 0.0, np.zeros(2), np.zeros((2, 2))
        nearest = []
        for offsets, lengths, shares in mean.blocks(centre):
            near = np.flatnonzero(lengths <= _NEAR * radius)
            nearest.append(np.vstack([centre[:, None] - offsets[:, near], shares[near]]))
            self._value += np.einsum("i,i", shares, lengths) - shares[near] @ lengths[near]
            lengths[near] = np.inf
            grip = shares * np.reciprocal(lengths, out=lengths)
            self._gradient += np.einsum("ij,j->i", offsets, grip)
            self.roughness += np.einsum("i,i", grip, lengths) / (1 - 1 / _NEAR) ** 2
            x, y = np.multiply(offsets, lengths, out=offsets)
            xx, xy = np.einsum("ij,j->i", offsets, x * grip)
            self._hessian += [[grip.sum() - xx, -xy], [-xy, xx]]
        rows = np.hstack(nearest)
        self._nearest, self.error = Mean(rows[:2], rows[2]), _CUBIC * self.roughness * radius**3
        curvature = max(np.linalg.eigvalsh(self._hessian)[0], 1e-300)
        self._reach = radius - np.sqrt(4 * self.error / curvature)

    def serves(self, site: Floats, error: float) -> bool:
        return self.error <= error and bool(norm(site - self.centre) <= self._reach)

    def pull(self, site: Floats) -> Pull:
        (mean, gradient, _), step = self._nearest.exact(site), site - self.centre
        far = self._value + (self._gradient + self._hessian @ step / 2) @ step
        return Pull(float(mean + far), gradient + self._gradient + self._hessian @ step, self.error)
