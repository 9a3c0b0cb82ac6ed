"""The mean straight-line distance and its gradient, summed building by building."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats

_BLOCK = 16_384  # so many at a time stay in the processor's cache


@dataclass(frozen=True)
class StraightMean:
    """The mean as a function of the site. `columns` are x and y, and `shares` the weights."""

    columns: Floats
    shares: Floats

    def exact(self, site: Floats) -> tuple[float, Floats]:
        """The mean and its gradient. A building at the site itself adds nothing to the gradient."""
        mean = 0.0
        gradient = np.zeros(2)
        for first in range(0, len(self.shares), _BLOCK):
            shares = self.shares[first : first + _BLOCK]
            offsets = site[:, None] - self.columns[:, first : first + _BLOCK]
            lengths = np.einsum("ij,ij->j", offsets, offsets)
            mean += float(np.einsum("i,i", shares, np.sqrt(lengths, out=lengths)))
            np.divide(shares, np.add(lengths, 1e-300, out=lengths), out=lengths)
            gradient += np.einsum("ij,j->i", offsets, lengths)
        return mean, gradient
