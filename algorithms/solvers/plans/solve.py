"""The questions that are asked of a pool, each with its steps and their shares of the time."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Indices
from . import tuning
from .center.remote import Remote, find_remote
from .cover import CoverSearch, MissedShare, least_mean_cover
from .median import Median
from .programs.clock import RunClock
from .programs.highs import Highs
from .sites.locations import OnRoads
from .sites.pool import Pool
from .sites.siting import add_sites_for_front
from .swaps import first_plan
from .sweep import Plans, prove_front, proved_gap
from .table.plan import Quota
from .table.sources import MatrixSource, proxy_coordinates
from .table.table import TripTable
from .table.tiles import Tiles


class FrontSolution(NamedTuple):
    """The front of `plans`, and its gap for any road vertices, or None where there are none.

    `shares` are the plan that covers most and, with a spread, that with the most expected in time.
    """

    plans: Plans
    gap_anywhere: float | None
    shares: list[Indices]
    remote: Remote


def front_of_costs(
    costs: Floats, top: float, weights: Floats, count: int, clock: RunClock, gap: float
) -> Plans:
    """The front for the user's own table, whose longest trip is `top`. Infinity is no trip."""
    tiles = Tiles.of(
        proxy_coordinates(costs, top), weights, np.ones(len(weights), dtype=bool), count, count
    )
    table = TripTable(MatrixSource(costs, tiles), tiles, np.full(len(weights), 2 * top + 1))
    quota = Quota(count, count)
    limit = float(tiles.kind(top))
    with Highs(clock) as highs:
        median = Median(table, quota, highs, [first_plan(table, quota)])
        return prove_front(median, gap, limit if np.isinf(costs.max()) else np.inf)


def front(
    pool: Pool, quota: Quota, clock: RunClock, gap: float, named: float | None
) -> FrontSolution:
    """The front and the named plans. `named` is a limit on the worst that gets its own row."""
    problem = pool.problem
    floor = 0.0
    remote = Remote()
    with Highs(clock) as highs:
        median = Median(pool.table, quota, highs, _starts(pool, quota))
        if problem.locations and quota.most_new and not pool.is_whole:
            floor = add_sites_for_front(pool, problem.locations, median, gap, named)
        ends = [median.plans[0].sites, median.plans[-1].sites]
        spreads = [0.0, problem.spread] if problem.spread else [0.0]
        shares = [
            CoverSearch(pool, quota, highs, ends, MissedShare(spread), gap) for spread in spreads
        ]
        for share in shares:
            with clock.step(tuning.TIME_FOR_COVER_SITES / len(shares)):
                share.add_sites()
        # From here on the table stays as it is, so that the proofs hold for all of it.
        for share in shares:
            with clock.step(tuning.TIME_FOR_COVER_PROOF / len(shares)):
                share.prove()
        with clock.step(tuning.TIME_FOR_FRONT):
            plans = prove_front(median, gap, floor=floor, named=named)
        with clock.step(tuning.TIME_FOR_REMOTE):
            remote = find_remote(median)
        cover = least_mean_cover(pool, shares[0], gap, list(plans.sites), median.bounds.at(np.inf))

    anywhere = plans.gap if isinstance(problem.locations, OnRoads) else None
    if anywhere is not None and quota.most_new and not pool.is_whole:
        anywhere = proved_gap(median, median.anywhere, np.inf, floor, [gap, 2 * gap])
        plans = replace(plans, gap=min(plans.gap, anywhere))
    return FrontSolution(
        plans, anywhere, [cover.sites, *(s.found.sites for s in shares[1:])], remote
    )


def _starts(pool: Pool, quota: Quota) -> list[Indices]:
    """The first plans to try. Today's comes first, so that it stays unless a move helps."""
    today = [np.arange(quota.old)] if quota.size == quota.old else []
    return [*today, first_plan(pool.table, quota)]
