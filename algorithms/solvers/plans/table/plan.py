"""What counts as a plan."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ....arrays import Floats, Indices, Mask

SAME = 1e-8
"""The share by which two totals may differ and be the same."""


class Plan(NamedTuple):
    """Some sites of a table, and their two figures."""

    worst: float
    total: float
    sites: Indices


class Quota(NamedTuple):
    """A plan has `size` sites, at most `most_new` of them new. The first `old` sites are not."""

    size: int
    most_new: int
    old: int = 0

    def best(self, scores: Floats) -> Indices:
        """The plan whose sites have the highest scores."""
        order = np.arange(len(scores))
        if len(new := scores[self.old :]) > self.size:  # most of a city's vertices need no sorting
            least = np.partition(new, -self.size)[-self.size]
            order = np.r_[order[: self.old], self.old + np.flatnonzero(new >= least)]
        order = order[np.argsort(-scores[order], kind="stable")]
        is_new = order >= self.old
        return np.sort(order[~is_new | (np.cumsum(is_new) <= self.most_new)][: self.size])

    def completed(self, sites: Indices, count: int) -> Indices:
        """A plan with these sites, of the `count` that there are."""
        return self.best(np.isin(np.arange(count), sites).astype(float))

    def entry(self, scores: Floats, best: Indices) -> float:
        """The score that a new site must beat to get into the `best` plan."""
        new = best[best >= self.old]
        return float(scores[new if len(new) == self.most_new else best].min(initial=np.inf))

    def losses(self, scores: Floats, best: Indices) -> Floats:
        """For each site, how far the best plan that has it falls short of the `best`, at least."""
        is_new = np.arange(len(scores)) >= self.old
        bar = np.where(is_new, self.entry(scores, best), scores[best].min())
        return np.maximum(bar - scores, 0)

    def rows(self, sites: Indices) -> Mask:
        """Which of the sites count against `size`, and against `most_new`."""
        return np.array([sites >= 0, sites >= self.old])
