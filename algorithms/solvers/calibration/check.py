"""Trying a fit on runs that it did not see."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Indices, Mask, offsets_of, sums
from ...messages import Progress
from ..days import DAY
from ..progress import part_of
from ..scatter import SHARES, Skewed, Spread, chance, ratios_at
from .settle import Problem

_FOLDS = 5  # shares no factor with 7, so that every fold gets every day of the week
_LARGEST_FOLD = 0.75
CLEAR = 2.0  # standard errors
TELLING = 5  # runs, from which a group of them is judged
_LUCK = 4.5  # median misses over the root of the count: 2.5 standard errors of a median
TRIFLE = 10.0  # seconds


@dataclass(frozen=True)
class Folds:
    """Each run's `fold`. Whole `days` stay together; that is 0 if the log is too short for it."""

    fold: Indices
    days: int

    @classmethod
    def of(cls, dispatched: Floats, incident: Indices) -> Folds:
        """Days are dealt out in turn. Failing that, the calls are cut into stretches of time.

        >>> Folds.of(np.array([0, 10, 1e5, 3e5]), np.arange(4))
        Folds(fold=array([0, 0, 1, 2]), days=3)
        """
        days, day = np.unique(
            np.nan_to_num(np.floor(dispatched / DAY), nan=np.inf), return_inverse=True
        )
        if np.bincount(day % _FOLDS).max() <= _LARGEST_FOLD * len(day):
            return cls(day % _FOLDS, int(np.isfinite(days).sum()))
        rank = np.argsort(np.lexsort((incident, dispatched)))
        _, first, call = np.unique(incident, return_index=True, return_inverse=True)
        fold = rank * _FOLDS // len(rank)
        whole = fold[first][call]
        return cls(whole if np.bincount(whole).max() <= _LARGEST_FOLD * len(day) else fold, 0)


@dataclass(frozen=True)
class Check:
    """For each run: its `real` time, and from the fit to the other folds its modelled time `unseen`
    and the `constant` that is their median time. `spreads` are those fits', for each fold.
    """

    folds: Folds
    real: Floats
    unseen: Floats
    constant: Floats
    spreads: dict[int, Spread]

    @classmethod
    def of(cls, problem: Problem, runs: Indices, folds: Folds, progress: Progress) -> Check:
        """The spreads have the runs' own quantiles, if those tell unseen runs clearly better."""
        real = problem.real[runs]
        unseen, constant, gains = np.zeros((3, len(runs)))
        plain: dict[int, Spread] = {}
        skewed: dict[int, Spread] = {}
        for fold in np.unique(folds.fold).tolist():
            out = folds.fold == fold
            own_progress = part_of(progress, fold, folds.fold.max() + 1)
            found = problem.settled(runs[~out], own_progress, is_rough=True)
            ratios = real / found.times[runs]
            unseen[out] = found.times[runs[out]]
            constant[out] = np.median(real[~out])
            plain[fold] = found.fit.spread
            skewed[fold] = Skewed.of(found.fit.spread, ratios[~out])
            gains[out] = _loss(ratios[out], plain[fold]) - _loss(ratios[out], skewed[fold])
        is_skewed = standard_errors(np.zeros(len(gains), dtype=int), gains)[0] > CLEAR
        return cls(folds, real, unseen, constant, skewed if is_skewed else plain)

    @property
    def is_skewed(self) -> bool:
        return any(isinstance(each, Skewed) for each in self.spreads.values())

    def expected(self, limit: float) -> Floats:
        """Each run's chance of taking at most this long, by the fit that did not see it."""
        chances = np.zeros(len(self.real))
        for fold, spread in self.spreads.items():
            runs = self.folds.fold == fold
            chances[runs] = chance(self.unseen[runs], limit, spread)
        return chances

    def miss(self, times: Floats) -> float:
        return float(np.median(np.abs(self.real - times)))

    @property
    def beats_constant(self) -> bool:
        """By more than luck would."""
        gains = np.abs(np.log(self.real / self.constant)) - np.abs(np.log(self.real / self.unseen))
        is_clear = standard_errors(np.zeros(len(gains), dtype=int), gains)[0] > CLEAR
        return bool(is_clear and self.miss(self.unseen) < self.miss(self.constant))


def _loss(ratios: Floats, spread: Spread) -> Floats:
    """How badly the spread's quantiles tell each run's ratio of real to modelled time.

    It is the pinball loss, which the true quantiles make least.
    """
    shares = np.array(SHARES)
    misses = np.log(ratios)[:, None] - np.log(ratios_at(shares, spread))
    return (misses * (shares - (misses < 0))).sum(axis=1)


def medians(group: Indices, values: Floats) -> Floats:
    """Of the groups from 0 to the last; NaN for an empty one.

    >>> medians(np.array([0, 2, 0]), np.array([1.0, 5, 2])).tolist()
    [1.5, nan, 5.0]
    """
    counts = np.bincount(group)
    ordered = values[np.lexsort((values, group))]
    starts = offsets_of(counts)[:-1]
    middle = (ordered[starts + (counts - 1) // 2] + ordered[starts + counts // 2]) / 2
    return np.where(counts > 0, middle, np.nan)


@dataclass(frozen=True)
class Leaning:
    """For each group its `count` of runs, their median `miss`, and the `luck` that may be in it."""

    count: Indices
    miss: Floats
    luck: Floats

    @classmethod
    def of(cls, group: Indices, misses: Floats) -> Leaning:
        count = np.bincount(group)
        usual = np.median(np.abs(misses))
        miss = medians(group, misses)
        own = np.fmax(medians(group, np.abs(misses - miss[group])), usual)
        return cls(count, miss, _LUCK * own / np.sqrt(np.maximum(count, 1)))

    @property
    def is_known(self) -> Mask:
        return self.count >= TELLING

    @property
    def side(self) -> Indices:
        """1 where the real runs are clearly slower than the model, -1 where quicker, else 0."""
        is_clear = self.is_known & (np.abs(self.miss) > np.maximum(self.luck, TRIFLE))
        return np.where(is_clear, np.sign(self.miss), 0).astype(int)


def standard_errors(group: Indices, values: Floats) -> Floats:
    """How many of them each group's mean is above 0. A group that is too small has none."""
    counts = np.maximum(np.bincount(group), 1)
    mean = sums(group, values) / counts
    deviation = np.sqrt(sums(group, (values - mean[group]) ** 2) / np.maximum(counts - 1, 1))
    return np.where(counts >= TELLING, mean * np.sqrt(counts) / np.maximum(deviation, 1e-9), 0)
