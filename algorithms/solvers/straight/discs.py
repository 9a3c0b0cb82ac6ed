"""The mean along a path of sites, with the far buildings summed once for a stretch of it.

In complex numbers, a building q and a site w are |q|·√(1 − w/q)·√(1 − w̄/q̄) apart. So the buildings
outside a disc add up to one power series about its centre. Those inside go to a smaller disc, and
so on, until few are left to be summed one by one.

With the root's coefficients a, the terms of degree n > 1 are together at most 4|aₙ|·|q|·|w/q|ⁿ, and
n|aₙ| falls. Let t be |w| over the radius. Dropping the terms from degree N on moves the gradient by
at most `tilt = 4N|a_N|·t^(N − 1) / (1 − t)`, and the mean by at most `tilt·|w| / N`.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import binom

from ...arrays import Column, Floats, bounds, norm
from .mean import StraightMean

_DEGREE = 16  # N
_POWERS = np.arange(_DEGREE)
_ROOT = binom(0.5, _POWERS) * (-1) ** _POWERS
_PASCAL = binom(_POWERS[:, None], _POWERS)
_INNER = 1 / 3  # the largest t
_TILT = 4 * _DEGREE * abs(binom(0.5, _DEGREE)) / (1 - _INNER)
_SHRINK = 3  # from one radius to the next
_FEW = 2000  # buildings, which take about as long as a series does
_STEPS = 6  # a disc that serves fewer to each side of its centre is not worth making
_AHEAD = 0.9  # a new disc lies ahead, so that the path crosses nearly all that it serves
_BLOCK = 4096  # so many at a time stay in the processor's cache


@dataclass(frozen=True)
class _Disc:
    """A disc, with the buildings outside it as a power series.

    Those not `inside` add up to Σ series[j, k]·wʲ·w̄ᵏ, with w in radii.
    """

    centre: complex
    radius: float
    series: Column
    inside: StraightMean


class Discs:
    """Discs around the last site, each made from the one before. The first has all buildings."""

    def __init__(self, mean: StraightMean) -> None:
        self._low, self._high = (complex(*corner) for corner in bounds(mean.columns.T))
        extent = abs(self._high - self._low)
        self._extent = extent
        self._nested = [_Disc(0j, extent, np.zeros((_DEGREE, _DEGREE)), mean)]
        # A distance d lies above its tangent plane by at least (the step across it)² / 2d. In all
        # that is `_bend`·step² / (2·extent), as no line is nearer to the buildings than their axis.
        offsets = mean.columns - np.einsum("ij,j->i", mean.columns, mean.shares)[:, None]
        variances = np.linalg.eigvalsh(np.einsum("ij,kj->ik", offsets * mean.shares, offsets))
        self._bend = max(float(variances[0] - 1e-12 * variances[1]), 0) / extent**2

    def near(self, site: complex, error: float, step: complex) -> tuple[float, complex]:
        """The mean to within `error`, and a gradient. `step` is about that to the next site.

        Their plane, lowered by `error`, lies under the mean in the whole box around the buildings.
        """
        nested = self._nested
        low = site - self._low
        high = self._high - site
        is_in_box = min(low.real, low.imag, high.real, high.imag) >= 0
        part = self._serving(error) if is_in_box else 0
        for depth, disc in enumerate(nested[1:], 1):
            if abs(site - disc.centre) >= part * disc.radius:
                del nested[depth:]
                break
        while len(nested[-1].inside.shares) > _FEW:
            radius = nested[-1].radius / _SHRINK
            if not 0 < _STEPS * abs(step) < part * radius:
                break
            centre = site + _AHEAD * part * radius * step / abs(step)
            nested.append(_within(nested[-1], centre, radius))

        disc = nested[-1]
        mean, gradient = disc.inside.exact(np.array([site.real, site.imag]))
        if len(nested) == 1:
            return mean, complex(*gradient)
        powers = ((site - disc.centre) / disc.radius) ** _POWERS
        terms = powers @ disc.series
        pull = 2 * np.vdot(powers[:-1], terms[1:] * _POWERS[1:]) / disc.radius
        return mean + float(np.vdot(powers, terms).real), complex(*gradient) + complex(pull)

    def _serving(self, error: float) -> float:
        """The part of a disc's radius within which it serves.

        Half of the error is for the mean. The other is for how far a tilted plane can rise above
        it: `tilt·extent`, and thanks to the bend no more than `tilt²·extent / (2·bend)`.
        """
        half = error / (2 * self._extent)
        tilt = min(half * _DEGREE * _SHRINK / _INNER, max(half, (2 * self._bend * half) ** 0.5))
        return min(_INNER, (tilt / _TILT) ** (1 / (_DEGREE - 1)))


def _within(outer: _Disc, centre: complex, radius: float) -> _Disc:
    """A smaller disc, which takes over the outer one's series and adds the buildings between."""
    shift = ((centre - outer.centre) / outer.radius) ** np.abs(_POWERS[:, None] - _POWERS)
    moved = _PASCAL * shift * (radius / outer.radius) ** _POWERS
    columns = outer.inside.columns
    shares = outer.inside.shares
    offsets = columns - [[centre.real], [centre.imag]]
    lengths = norm(offsets.T)
    near = np.flatnonzero(lengths < radius)
    far = np.flatnonzero(lengths >= radius)
    inverses = offsets.take(far, axis=1) * [[radius], [-radius]] / lengths[far] ** 2
    added = _series(inverses, shares[far] * lengths[far])
    inside = StraightMean(columns.take(near, axis=1), shares[near])
    return _Disc(centre, radius, moved.T @ outer.series @ moved.conj() + added, inside)


def _series(inverses: Floats, sizes: Floats) -> Column:
    """The coefficients for buildings with these 1/q and share·|q|, for all j + k under N.

    A term has q⁻ʲ·q̄⁻ᵏ = q^(k − j)·|q|^(−2k). In real numbers and without BLAS, that is fast
    whichever BLAS is installed.
    """
    sums = np.zeros((_DEGREE, _DEGREE, 2))
    scratch = np.zeros((_DEGREE, 2, min(len(sizes), _BLOCK)))
    scratch[0, 0] = 1
    for first in range(0, len(sizes), _BLOCK):
        block = inverses[:, first : first + _BLOCK]
        size = sizes[first : first + _BLOCK]
        powers = scratch[..., : len(size)]
        twice = 2 * block[0]
        powers[1] = block
        square = np.einsum("ij,ij->j", block, block)
        for j in range(2, _DEGREE):  # z² = 2·Re z·z − |z|²
            np.multiply(twice, powers[j - 1], out=powers[j])
            powers[j] -= square * powers[j - 2]
        for k in range(_DEGREE // 2):
            sums[k : _DEGREE - k, k] += np.einsum("jci,i->jc", powers[: _DEGREE - 2 * k], size)
            size = size * square
    lower = sums[..., 0] + 1j * sums[..., 1]
    return (lower + np.tril(lower, -1).conj().T) * np.outer(_ROOT, _ROOT)
