"""The exact Manhattan front when sites must lie on given land.

Both objectives are convex, so a Pareto site inside the land is a free Pareto site. All others lie
on the boundary. A free Pareto cell adds nothing to its diagonal and the boundary either: each of
its level lines that meets the land meets one of the two. So only segments need searching, and
along a segment both objectives are piecewise linear.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Indices, between, expand, resolution, run_starts
from ...messages import Progress, no_progress
from ..front import Front, least_mean_within
from .envelope import Envelope, envelope, may_touch
from .mean import ManhattanMean
from .staircase import Solution
from .worst import SIGNS, Worst

_FEW_KNOTS = 16  # a piece that crosses no more is cut at each, and not halved again
_FLAT = 1e-11  # a slope under this is rounding


@dataclass(frozen=True)
class RestrictedFront:
    """The front on the land.

    `front` has the breakpoints. `path` has the same line with a row wherever the site turns or
    leaps, so that sites can be read between its rows. `segments` (n, 2, 2) are all the Pareto
    sites on the searched segments, ties included, and `sources` says which each came from.
    """

    front: Front
    path: Front
    segments: Floats
    sources: Indices
    tie: float


def restrict(
    free: Solution, mean: ManhattanMean, segments: Floats, progress: Progress = no_progress
) -> RestrictedFront:
    """The front of the sites on `segments`, an (n, 2, 2) array of their ends."""
    worst = free.worst_at
    tie = 1e-11 * float(worst(segments).min()) + 2 * resolution(free.box) + 1e-300
    direction = segments[:, 1] - segments[:, 0]
    pieces, source = split(segments, *_at_region_edges(segments, worst))
    pieces, source = _promising(pieces, source, worst, mean, tie, progress)
    order = np.argsort(worst(pieces[:, 0]))  # neighbours then look up neighbouring knots
    pieces = pieces[order]
    source = source[order]
    pieces, parent = split(pieces, *_at_knots(pieces, mean))
    worsts = worst(pieces)
    means = mean(pieces)
    rival = least_mean_within(worsts.min(axis=1), worsts.ravel(), means.ravel())
    alive = means.min(axis=1) <= rival + 2 * tie
    pieces = pieces[alive]
    source = source[parent[alive]]
    worsts = worsts[alive]
    means = means[alive]

    # Rates come from the gradients: a piece can be too short for differences to mean anything.
    middle = pieces.mean(axis=1)
    gain = (SIGNS[worst.parts(middle).argmax(axis=0)] * direction[source]).sum(axis=1)
    cost = (mean.gradient(middle) * direction[source]).sum(axis=1)
    rate = -cost / np.where(gain == 0, np.inf, gain)
    falling = np.flatnonzero((rate > _FLAT) & (worsts[:, 1] - worsts[:, 0] > tie))
    found = envelope(worsts[falling], means[falling], (worsts.ravel(), means.ravel()), tie)

    on_front = falling[found.segment]
    stretches = between(pieces[on_front, :1], pieces[on_front, 1:], found.shares)
    points = pieces.reshape(-1, 2)[found.points]
    # A piece along which neither figure changes is on the front as a whole, or not at all.
    level = np.flatnonzero(np.maximum(np.ptp(worsts, axis=1), np.ptp(means, axis=1)) <= tie)
    level = level[np.isin(2 * level, found.points)]

    sites, rates = _path(found, stretches, points, rate[on_front])
    jump = (np.arange(len(sites)) % 2 == 1) & (np.arange(len(sites)) < len(sites) - 1)
    path = Front(sites, worst(sites), mean(sites) * free.weight, jump, free.weight)
    return RestrictedFront(
        front=_breakpoints(path, rates, tie),
        path=path,
        segments=np.concatenate([stretches, pieces[level], np.stack([points] * 2, axis=1)]),
        sources=source[np.concatenate([on_front, level, found.points // 2])],
        tie=tie,
    )


def _at_region_edges(segments: Floats, worst: Worst) -> tuple[Indices, Floats]:
    """The cuts, as segments and shares, where two parts of the worst distance are equal.

    Between such cuts the worst is linear.
    """
    parts = worst.parts(segments)
    first, second = np.triu_indices(4, 1)
    lead = parts[first] - parts[second]
    crossed = lead[..., 0] * lead[..., 1] < 0
    lead = lead[crossed]
    return np.nonzero(crossed)[1], lead[:, 0] / (lead[:, 0] - lead[:, 1])


def _at_knots(segments: Floats, mean: ManhattanMean) -> tuple[Indices, Floats]:
    """The cuts, as segments and shares, where a building's x or y is passed.

    Between such cuts the mean is linear.
    """
    owners = []
    shares = []
    for i, (first, count) in enumerate(mean.knots_between(segments[:, 0], segments[:, 1])):
        owner, rank = expand(count)
        start, end = segments[owner, :, i].T
        owners.append(owner)
        knots = (mean.x, mean.y)[i].knots[first[owner] + rank]
        shares.append((knots - start) / (end - start))
    return np.concatenate(owners), np.concatenate(shares)


def split(segments: Floats, owner: Indices, share: Floats) -> tuple[Floats, Indices]:
    """The pieces between the cuts, and the segment that each is part of."""
    every = np.arange(len(segments))
    owner = np.concatenate([every, owner, every])
    share = np.concatenate([np.zeros(len(every)), share, np.ones(len(every))])
    order = np.lexsort((share, owner))
    owner = owner[order]
    share = share[order]
    cuts = between(segments[owner, 0], segments[owner, 1], share)
    starts = np.flatnonzero(share[1:] > share[:-1])
    return np.stack([cuts[starts], cuts[starts + 1]], axis=1), owner[starts]


def _promising(
    pieces: Floats,
    source: Indices,
    worst: Worst,
    mean: ManhattanMean,
    tie: float,
    progress: Progress,
) -> tuple[Floats, Indices]:
    """Halve the pieces until each crosses few knots, dropping those that are surely beaten.

    Along a piece the worst is linear and the mean convex: under its chord, and over a tangent.
    """
    seen_worst = np.zeros(0)
    seen_mean = np.zeros(0)
    done: list[Floats] = []
    sources = []
    while len(pieces):
        progress(1 - 0.7 ** len(done))
        worsts = worst(pieces)
        pieces = np.where((worsts[:, 0] > worsts[:, 1])[:, None, None], pieces[:, ::-1], pieces)
        a, b = pieces.swapaxes(0, 1)
        worsts = np.sort(worsts, axis=1)
        means = mean(pieces)
        seen_worst = np.append(seen_worst, worsts)
        seen_mean = np.append(seen_mean, means)
        rival = least_mean_within(worsts[:, 0], seen_worst, seen_mean)
        alive = mean.least_in(a, b) <= rival + 2 * tie
        long = sum(count for _, count in mean.knots_between(a, b)) > _FEW_KNOTS
        done.append(pieces[alive & ~long])
        sources.append(source[alive & ~long])

        a, b, worsts, means = (each[alive & long] for each in (a, b, worsts, means))
        source = source[alive & long]
        middle = (a + b) / 2
        rise = (mean.gradient(middle) * (b - middle)).sum(axis=1)
        tangent = mean(middle)[:, None] + rise[:, None] * [-1, 1]
        alive = np.tile(may_touch(worsts, means, tangent, tie), 2) if len(worsts) else alive[:0]
        pieces = np.concatenate([np.stack([a, middle], axis=1), np.stack([middle, b], axis=1)])
        pieces = pieces[alive]
        source = np.tile(source, 2)[alive]
        useful = least_mean_within(seen_worst, seen_worst, seen_mean) >= seen_mean
        seen_worst = seen_worst[useful]
        seen_mean = seen_mean[useful]
    return np.concatenate(done), np.concatenate(sources)


def _path(
    found: Envelope, stretches: Floats, points: Floats, rates: Floats
) -> tuple[Floats, Floats]:
    """Both ends of one point for each level and one stretch for each interval, and their rates.

    They run from the median end. A point's two ends are the same, and it has no rate.
    """
    firsts = run_starts(found.point_level)
    place = np.concatenate([2 * found.point_level[firsts], 2 * found.interval[found.chosen] + 1])
    order = np.argsort(-place)
    ends = np.concatenate([np.stack([points[firsts]] * 2, axis=1), stretches[found.chosen]])
    rates = np.concatenate([np.full(len(firsts), np.nan), rates[found.chosen]])
    return ends[order, ::-1].reshape(-1, 2), rates[order]


def _breakpoints(path: Front, rates: Floats, tie: float) -> Front:
    """The path without its repeated and collinear rows. It has two rows for each of `rates`."""
    steepest = np.nan_to_num(np.repeat(rates, 2))
    slack = 4 * tie * (1 + np.maximum(steepest[1:], steepest[:-1]))
    moves = (np.abs(np.diff(path.worst)) > 4 * tie) | (np.abs(np.diff(path.mean)) > slack)
    steps = np.flatnonzero(moves)
    jump = path.jump[steps]
    rate = np.where(jump, np.nan, rates[steps // 2])
    turns = np.ones(len(steps), dtype=bool)
    turns[1:] = ~(np.abs(np.diff(rate)) <= _FLAT * (1 + rate[1:]))
    rows = np.append(steps[turns], len(path) - 1)
    jump = np.append(jump[turns], False)
    return Front(path.sites[rows], path.worst[rows], path.total[rows], jump, path.weight)
