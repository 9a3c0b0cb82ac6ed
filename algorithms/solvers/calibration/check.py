"""Trying a fit on runs that it did not see."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Indices, Mask, offsets_of, sums
from ...messages import Progress
from ..days import DAY
from ..progress import part_of
from ..scatter import SHARES, Skewed, Spread, chance, ratios_at
from .settle import Calibrator

_FOLDS = 5  # shares no factor with 7, so that every fold gets every day of the week
_LARGEST_FOLD = 0.75  # of the runs; a fold with more would leave too few to fit
CLEAR = 2.0  # standard errors, from which a difference is not taken for chance
FEWEST_IN_GROUP = 5  # runs, from which a group of them is judged
_MARGIN = 4.5  # median misses over the root of the count: 2.5 standard errors of a median
LEAST_BIAS = 10.0  # seconds; a smaller one is not worth showing


@dataclass(frozen=True)
class Folds:
    """The parts of a log that are left out in turn.

    `fold` is each run's part. `days` counts the days, which stay whole; it is 0 if the log is too
    short to be parted by days.
    """

    fold: Indices
    days: int

    @classmethod
    def of(cls, dispatched: Floats, incident: Indices) -> Folds:
        """The folds of these runs: days are dealt out in turn, or else the calls are cut by time.

        >>> Folds.of(np.array([0, 10, 1e5, 3e5]), np.arange(4))
        Folds(fold=array([0, 0, 1, 2]), days=3)
        """
        day_numbers = np.nan_to_num(np.floor(dispatched / DAY), nan=np.inf)
        days, day = np.unique(day_numbers, return_inverse=True)
        if np.bincount(day % _FOLDS).max() <= _LARGEST_FOLD * len(day):
            return cls(day % _FOLDS, int(np.isfinite(days).sum()))
        rank = np.argsort(np.lexsort((incident, dispatched)))
        _, first, call = np.unique(incident, return_index=True, return_inverse=True)
        fold = rank * _FOLDS // len(rank)
        whole = fold[first][call]
        return cls(whole if np.bincount(whole).max() <= _LARGEST_FOLD * len(day) else fold, 0)


@dataclass(frozen=True)
class CrossValidation:
    """Each run's `real` time, beside what the other folds predict for it.

    `unseen` is its time by the fit to those, and `constant` is their median time. `spreads` has
    that fit's scatter for each fold.
    """

    folds: Folds
    real: Floats
    unseen: Floats
    constant: Floats
    spreads: dict[int, Spread]

    @classmethod
    def of(
        cls, calibrator: Calibrator, runs: Indices, folds: Folds, progress: Progress
    ) -> CrossValidation:
        """Fits the `runs` once without each fold.

        The spreads have the log's own quantiles if those predict unseen runs clearly better.
        """
        real = calibrator.real[runs]
        unseen, constant, gains = np.zeros((3, len(runs)))
        plain: dict[int, Spread] = {}
        skewed: dict[int, Spread] = {}
        for fold in np.unique(folds.fold).tolist():
            is_held_out = folds.fold == fold
            own_progress = part_of(progress, fold, folds.fold.max() + 1)
            found = calibrator.settled(runs[~is_held_out], own_progress, is_rough=True)
            ratios = real / found.times[runs]
            unseen[is_held_out] = found.times[runs[is_held_out]]
            constant[is_held_out] = np.median(real[~is_held_out])
            plain[fold] = found.fit.spread
            skewed[fold] = Skewed.of(found.fit.spread, ratios[~is_held_out])
            plain_loss = _pinball_loss(ratios[is_held_out], plain[fold])
            gains[is_held_out] = plain_loss - _pinball_loss(ratios[is_held_out], skewed[fold])
        is_skewed = _is_clearly_positive(gains)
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
        """The median difference between the real times and these, in seconds."""
        return float(np.median(np.abs(self.real - times)))

    @property
    def beats_constant(self) -> bool:
        """Whether the model predicts unseen runs clearly better than one time for all would."""
        gains = np.abs(np.log(self.real / self.constant)) - np.abs(np.log(self.real / self.unseen))
        return _is_clearly_positive(gains) and self.miss(self.unseen) < self.miss(self.constant)


def _is_clearly_positive(values: Floats) -> bool:
    """Whether their mean is above 0 by more than chance would put it."""
    return bool(standard_errors(np.zeros(len(values), dtype=int), values)[0] > CLEAR)


def _pinball_loss(ratios: Floats, spread: Spread) -> Floats:
    """How badly the spread's quantiles tell each run's ratio of real to modelled time.

    It is the pinball loss, which the true quantiles make least.
    """
    shares = np.array(SHARES)
    misses = np.log(ratios)[:, None] - np.log(ratios_at(shares, spread))
    return (misses * (shares - (misses < 0))).sum(axis=1)


def medians(group: Indices, values: Floats) -> Floats:
    """The median of each group from 0 to the last; NaN for an empty one.

    >>> medians(np.array([0, 2, 0]), np.array([1.0, 5, 2])).tolist()
    [1.5, nan, 5.0]
    """
    counts = np.bincount(group)
    ordered = values[np.lexsort((values, group))]
    starts = offsets_of(counts)[:-1]
    middle = (ordered[starts + (counts - 1) // 2] + ordered[starts + counts // 2]) / 2
    return np.where(counts > 0, middle, np.nan)


@dataclass(frozen=True)
class Bias:
    """How far the model errs to one side in each group of runs, such as a station's.

    `count` is the group's runs, `miss` their median real less modelled seconds, and `margin` how
    much of that chance could explain.
    """

    count: Indices
    miss: Floats
    margin: Floats

    @classmethod
    def of(cls, group: Indices, misses: Floats) -> Bias:
        count = np.bincount(group)
        usual = np.median(np.abs(misses))
        miss = medians(group, misses)
        own = np.fmax(medians(group, np.abs(misses - miss[group])), usual)
        return cls(count, miss, _MARGIN * own / np.sqrt(np.maximum(count, 1)))

    @property
    def is_known(self) -> Mask:
        return self.count >= FEWEST_IN_GROUP

    @property
    def side(self) -> Indices:
        """1 where the real runs are clearly slower than the model, -1 where quicker, else 0."""
        is_clear = self.is_known & (np.abs(self.miss) > np.maximum(self.margin, LEAST_BIAS))
        return np.where(is_clear, np.sign(self.miss), 0).astype(int)


def standard_errors(group: Indices, values: Floats) -> Floats:
    """How many standard errors each group's mean is above 0; 0 for a group that is too small."""
    counts = np.maximum(np.bincount(group), 1)
    mean = sums(group, values) / counts
    deviation = np.sqrt(sums(group, (values - mean[group]) ** 2) / np.maximum(counts - 1, 1))
    return np.where(
        counts >= FEWEST_IN_GROUP, mean * np.sqrt(counts) / np.maximum(deviation, 1e-9), 0
    )
