"""Follows the Pareto curve from the median to the centre, with about one probe for each row.

At each limit on the worst, a step down the mean is brought back within the limit, until it stays
where it is. That is only a search. What proves a site is its line: the mean's tangent plane, plus
as much of the distances to the farthest buildings as cancels its slope, is a constant, and no site
is under that constant in the same blend of mean and worst. Points here are complex numbers.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...arrays import Column
from ...messages import Progress
from .discs import Discs

SLACK = 0.1
"""The part of the tolerance by which a row itself may be off the front."""

_AIM = 0.92  # of the step that would just meet the tolerance, so that few are taken twice
_TRIES = 30  # probes at one limit: a smooth mean needs one or two, a sharp valley many
_ROUNDING = 2e-15  # the share of a distance that is only rounding
_DIGITS = 1e-10  # how near to its own site's mean a row's is, as a share of it


class Row(NamedTuple):
    """A site, and its line: no site is under `floor` in `share·worst + (1 − share)·mean`.

    The mean's plane at the site holds if it is lowered by `error`.
    """

    site: complex
    worst: float
    mean: float
    gradient: complex
    share: float
    floor: float
    error: float = 0.0

    def under(self, row: Row) -> float:
        """How far the line is under a row, in mean or in worst, whichever is more."""
        above = self.share * row.worst + (1 - self.share) * row.mean - self.floor
        return above / max(min(self.share, 1 - self.share), 1e-30)


def trace(
    discs: Discs, hull: Column, median: Row, center: Row, tolerance: float, progress: Progress
) -> tuple[list[Row], list[float]]:
    """Rows in order, and the gap of each chord. Where the search failed, that gap is too wide."""
    search = _Search(discs, hull, tolerance, 1 / max(median.mean, tolerance))
    rows = [median]
    gaps = []
    step = tolerance
    while True:
        before = rows[max(len(rows) - 2, 0)]
        last = rows[-1]
        progress((median.worst - last.worst) / (median.worst - center.worst))
        left = last.worst - center.worst
        step = min(step, left)
        row = center if step == left else search.beyond(before, last, step)
        is_missed = False
        while row is None or not (row is center or _in_order(last, row, center)):
            step = 2 * step
            is_missed = True
            row = center if step >= left else search.beyond(before, last, step)
        gap = _gap(last, row, tolerance)
        is_stuck = is_missed or step < _ROUNDING * last.worst
        if gap <= tolerance or is_stuck:
            rows.append(row)
            gaps.append(gap)
            if row is center:
                return rows, gaps
        # A chord's gap grows with the square of its length.
        growth = _AIM * (tolerance / max(gap, tolerance / 10)) ** 0.5
        step *= max(growth, 2 if is_stuck else 0.2)


def _in_order(a: Row, b: Row, c: Row) -> bool:
    """Whether the worst falls and the mean rises from row to row."""
    return a.worst > b.worst > c.worst and a.mean < b.mean < c.mean


def _gap(a: Row, b: Row, tolerance: float) -> float:
    """How far a chord can be from the front: each of its points, from the nearer of two lines."""
    a0 = a.under(a)
    a1 = a.under(b)
    b0 = b.under(a)
    b1 = b.under(b)
    if a0 < b0 and b1 < a1:
        gap = max(a0, b1, (a1 * b0 - a0 * b1) / (b0 - a0 + a1 - b1))
    else:
        gap = min(max(a0, a1), max(b0, b1))
    return min(gap, max(a.worst - b.worst, b.mean - a.mean) + SLACK * tolerance)


class _Search:
    """The search for the next row along the Pareto curve.

    `stiffness` is the mean's curvature across the curve, as the last two probes showed it.
    """

    def __init__(self, discs: Discs, hull: Column, tolerance: float, stiffness: float) -> None:
        self.discs = discs
        self.hull = hull
        self.tolerance = tolerance
        self.stiffness = stiffness

    def beyond(self, before: Row, last: Row, step: float) -> Row | None:
        """The row that has `step` less worst than the last one, if it is found."""
        ahead = 0 if before is last else step / (before.worst - last.worst)
        stride = ahead * (last.site - before.site)
        site = last.site + stride
        gradient = last.gradient + ahead * (last.gradient - before.gradient)
        error = min(abs(last.gradient) * self.tolerance * SLACK / 10, _DIGITS * last.mean)
        tried = None
        for _ in range(_TRIES):
            site, held = _nearest(site - gradient / self.stiffness, self.hull, last.worst - step)
            if tried and site == tried.site:
                break
            mean, gradient = self.discs.near(site, error, stride)
            row = _with_line(site, mean, gradient, error, self.hull, held)
            if tried:
                curvature = ((gradient - tried.gradient) / (site - tried.site)).real
                self.stiffness = curvature if curvature > 0 else self.stiffness
            if row.under(row) <= SLACK * self.tolerance:
                return row
            tried = row
        return None


def _with_line(
    site: complex, mean: float, gradient: complex, error: float, hull: Column, held: list[complex]
) -> Row:
    """The row of a site, with the line that bounds the front from below there.

    `price·worst` plus the mean's plane is nowhere under `price·reach` plus the mean here. `held`
    are the buildings that keep the site within its limit.
    """
    away = site - _farthest(hull, site)
    worst = abs(away)
    price = abs(gradient)
    reach = -(away * gradient.conjugate()).real / price if price else 0.0
    if len(held) == 2:
        one = site - held[0]
        other = site - held[1]
        if area := (one.conjugate() * other).imag:
            first = (other.conjugate() * gradient).imag / area
            second = (gradient.conjugate() * one).imag / area
            if min(first, second) > 0:
                # What rounding leaves of the slope counts, over the way to any site in the hull.
                left = worst * abs(gradient + first * one + second * other)
                price = first * abs(one) + second * abs(other)
                reach = (first * abs(one) ** 2 + second * abs(other) ** 2 - left) / price
    floor = (mean - error + price * reach) / (1 + price)
    return Row(site, worst, mean, gradient, price / (1 + price), floor, error)


def _nearest(target: complex, hull: Column, limit: float) -> tuple[complex, list[complex]]:
    """The nearest site whose worst is within the limit, and the buildings that hold it there."""
    site = target
    most = limit * (1 + _ROUNDING)
    held: list[complex] = []
    for _ in range(_TRIES):
        new = _farthest(hull, site)
        if abs(site - new) <= most:
            break
        options = [(new + (target - new) * (limit / max(abs(target - new), limit)), [new])]
        for old in set(held) - {new}:
            half = (old - new) / 2
            aside = 1j * half * max((limit / abs(half)) ** 2 - 1, 0) ** 0.5
            options += [(new + half + aside, [new, old]), (new + half - aside, [new, old])]
        options = [each for each in options if all(abs(each[0] - old) <= most for old in held)]
        if not options:
            break
        site, held = min(options, key=lambda each: abs(each[0] - target))
    return site, held


def _farthest(hull: Column, site: complex) -> complex:
    return hull.item(np.abs(hull - site).argmax())
