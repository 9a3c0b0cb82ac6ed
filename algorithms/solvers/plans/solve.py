"""The questions that are asked of a pool, each with its steps and their shares of the time."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Indices
from .cover import Missed, Share, quickest
from .median import Median
from .programs.clock import Clock
from .programs.highs import Highs
from .remote import Remote, find_remote
from .sites.ground import OnRoads
from .sites.pool import Pool
from .sites.siting import fill
from .swaps import first_plan
from .sweep import Plans, prove_front, proved_gap
from .table.plan import Quota
from .table.sources import Matrix, homes_in
from .table.table import Table
from .table.tiles import Tiles

# Shares of the time that is left.
_SCOUTING = 0.1
_SHARES = 0.12
_FRONT = 0.92
_REMOTE = 0.5


class Answer(NamedTuple):
    """`gap_anywhere` is the plans' gap for any road vertices, or None where there are none.

    `shares` are the plan that covers most and, with a spread, that with the most expected in time.
    """

    plans: Plans
    gap_anywhere: float | None
    shares: list[Indices]
    remote: Remote


def front_of_costs(
    costs: Floats, top: float, weights: Floats, count: int, clock: Clock, gap: float
) -> Plans:
    """On the user's own table, whose longest trip is `top`. Infinity is no trip."""
    tiles = Tiles.of(homes_in(costs, top), weights, np.ones(len(weights), dtype=bool), count, count)
    table = Table(Matrix(costs, tiles), tiles, np.full(len(weights), 2 * top + 1))
    quota = Quota(count, count)
    limit = float(tiles.kind(top))
    with Highs(clock) as highs:
        median = Median(table, quota, highs, [first_plan(table, quota)])
        return prove_front(median, gap, limit if np.isinf(costs.max()) else np.inf)


def front(pool: Pool, quota: Quota, clock: Clock, gap: float, named: float | None) -> Answer:
    """The front and the named plans. `named` is a limit on the worst that gets its own row."""
    problem = pool.problem
    floor = 0.0
    remote = Remote()
    with Highs(clock) as highs:
        median = Median(pool.table, quota, highs, _starts(pool, quota))
        if problem.ground and quota.most_new and not pool.is_whole:
            floor = fill(pool, problem.ground, median, gap, named)
        ends = [median.plans[0].sites, median.plans[-1].sites]
        spreads = [0.0, problem.spread] if problem.spread else [0.0]
        shares = [Share(pool, quota, highs, ends, Missed(spread), gap) for spread in spreads]
        for share in shares:
            with clock.step(_SCOUTING / len(shares)):
                share.scout()
        # From here on the table stays as it is, so that the proofs hold for all of it.
        for share in shares:
            with clock.step(_SHARES / len(shares)):
                share.prove()
        with clock.step(_FRONT):
            plans = prove_front(median, gap, floor=floor, named=named)
        with clock.step(_REMOTE):
            remote = find_remote(median)
        cover = quickest(pool, shares[0], gap, list(plans.sites), median.bounds.at(np.inf))

    anywhere = plans.gap if isinstance(problem.ground, OnRoads) else None
    if anywhere is not None and quota.most_new and not pool.is_whole:
        anywhere = proved_gap(median, median.anywhere, np.inf, floor, [gap, 2 * gap])
        plans = replace(plans, gap=min(plans.gap, anywhere))
    return Answer(plans, anywhere, [cover.sites, *(s.found.sites for s in shares[1:])], remote)


def _starts(pool: Pool, quota: Quota) -> list[Indices]:
    """Today's stations come first, so that they stay unless a move helps."""
    today = [np.arange(quota.old)] * (quota.size == quota.old)
    return [*today, first_plan(pool.table, quota)]
