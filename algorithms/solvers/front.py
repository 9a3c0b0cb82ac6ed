"""A front in (worst, total), whatever the metric, and the questions asked of one."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Column, Floats, Indices, Mask

TIE = 1e-7
"""Metres or seconds within which two figures count as equal, since sums round differently."""


@dataclass(frozen=True)
class Front:
    """Rows from the median end to the center end.

    Between a row and the next, the front is the straight line, unless `jump` is set on the row.
    A position such as 2.5 means half way from row 2 to row 3. `sites` are points, or
    whatever else stands for a site in the problem, such as the number of a node.
    """

    sites: Column
    worst: Floats
    total: Floats
    jump: Mask
    weight: float

    def __len__(self) -> int:
        return len(self.worst)

    @property
    def mean(self) -> Floats:
        return self.total / self.weight

    @property
    def row_pairs(self) -> tuple[Indices, Indices]:
        """The first and the last row of each straight piece. A single row is a piece too."""
        step = np.arange(max(len(self) - 1, 1))
        return step, np.minimum(step + 1, len(self) - 1)

    def site_at(self, position: float) -> Floats | float:
        """The site at a position on the front."""
        row = int(position)
        if row == position:
            return self.sites[row]
        return self.sites[row] + (position - row) * (self.sites[row + 1] - self.sites[row])

    def balanced(self) -> float:
        """The position at which the larger relative loss is least."""
        # The loss of mean less the loss of worst, multiplied out since a best value can be 0.
        lead = self.total * self.worst[-1] - self.worst * self.total[0]
        row = int(np.argmax(lead >= 0))
        if row == 0:
            return 0
        if not self.jump[row - 1]:
            return float(row - lead[row] / (lead[row] - lead[row - 1]))
        return row - int(self.worst[row - 1] * self.total[0] < self.total[row] * self.worst[-1])

    def within(self, limit: float) -> float | None:
        """The position with the least mean whose worst is at most `limit`, if there is one."""
        row = int(np.argmax(self.worst <= limit + TIE))
        if self.worst[row] > limit + TIE:
            return None
        if row and not self.jump[row - 1] and self.worst[row] < limit - TIE:
            return float(row - (limit - self.worst[row]) / (self.worst[row - 1] - self.worst[row]))
        # At the open end of a piece, the row across the jump has the same mean and a lower worst.
        return row + int(self.jump[row] and self.mean[row + 1] <= self.mean[row] + TIE)

    def thinned(self, most: int) -> Indices:
        """The indices of `most` rows, both ends among them, or of all rows if `most` is 0."""
        if not 0 < most < len(self):
            return np.arange(len(self))
        # A chord's error is its run times its turn, so equal sums of the root give equal errors.
        run = np.diff(self.worst)
        rise = np.diff(self.mean)
        need = np.sqrt(np.abs(run[:-1] * rise[1:] - rise[:-1] * run[1:]))
        # The rows at a jump are worth a place each.
        need += (self.jump[:-2] | self.jump[1:-1]) * (4 * need.sum() / most)
        reached = np.cumsum(need)
        rank = np.arange(most - 2)
        rows = np.searchsorted(reached, (rank + 1) * (reached[-1] / (most - 1)))
        rows = np.minimum(np.maximum.accumulate(rows - rank), len(self) - most) + rank
        return np.concatenate([[0], rows + 1, [len(self) - 1]])

    def take(self, rows: Indices) -> Front:
        """The front through some of the rows. A jump between two of them stays a jump."""
        jump = np.logical_or.reduceat(self.jump, rows)
        return Front(self.sites[rows], self.worst[rows], self.total[rows], jump, self.weight)

    def reading_error(self, rows: Indices) -> float:
        """The most that the mean is off when read along the line between two of `rows`."""
        kept = self.take(rows)
        read = np.interp(-self.worst, -kept.worst, kept.mean)
        on_a_line = ~np.repeat(kept.jump, np.diff(rows, append=len(self)))
        on_a_line[rows] = False
        return float(np.abs(read - self.mean)[on_a_line].max(initial=0))


def least_mean_within(limits: Floats, worst: Floats, mean: Floats) -> Floats:
    """For each limit, the least mean among the sites whose worst is at most that."""
    order = np.argsort(worst)
    best = np.concatenate([[np.inf], np.minimum.accumulate(mean[order])])
    return best[np.searchsorted(worst[order], limits, side="right")]


def beaten(
    worst: Floats, mean: Floats, by_worst: Floats, by_mean: Floats, tie: float = TIE
) -> Mask:
    """Whether some rival is as good on both figures and better on one."""
    on_mean = least_mean_within(worst + tie, by_worst, by_mean) < mean - tie
    on_worst = least_mean_within(worst - 2 * tie, by_worst, by_mean) <= mean + tie
    return on_mean | on_worst
