"""The named plans, and the exempt and remote buildings."""

from itertools import combinations

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import t as student
from support.frames import ORIGIN, UTM, points, shapes, village
from support.plans import IDLE, exact_front
from support.warned import FAR, STRAYS, expecting

import centdian

pytestmark = expecting(STRAYS, FAR, IDLE)


def at(xy, **columns):
    return points(np.array(xy) + ORIGIN, UTM, **columns)


def along(x, **columns):
    return at(np.column_stack([x, np.zeros(len(x))]), **columns)


def road(length, **options):
    """It is driven at 10 m/s."""
    line = shapes([f"LINESTRING(0 0, {length} 0)"], UTM).translate(*ORIGIN)
    roads = centdian.prepareroads(line, default_speed=36, **options).output
    return {"roads": roads, "metric": "road", "cost": "seconds"}


def plans_of(costs, size):
    return np.array([costs[list(p)].min(axis=0) for p in combinations(range(len(costs)), size)])


def role(found, name):
    return found.sites[found.sites.role == name].iloc[0]


def test_cover_is_the_quickest_of_its_ties_and_the_exempt_do_not_count_in_the_worst():
    rng = np.random.default_rng(0)
    off_the_front = 0
    for _ in range(30):
        homes, sites = (rng.integers(0, 12, (n, 2)) * 100 for n in (14, 12))
        is_exempt = np.r_[False, rng.random(13) < 0.2]
        trips = plans_of(np.abs(sites[:, None] - homes).sum(axis=2), 2)
        options = {"candidates": at(sites), "standard": 300, "max_gap": 0, "exempt": "far"}
        found = centdian.planstations(at(homes, far=is_exempt), **options)
        every = np.column_stack([trips[:, ~is_exempt].max(axis=1), trips.sum(axis=1)])
        assert_allclose(found.front[["worst", "total"]], exact_front(every))
        covered = (trips <= 300).mean(axis=1)
        cover = role(found, "cover")
        least = every[covered == covered.max(), 1].min()
        assert (cover.covered, cover.total) == pytest.approx((covered.max(), least))
        off_the_front += (covered == covered.max()).sum() > 1 and least not in set(
            found.front.total
        )
        assert found.gap_anywhere is None
    assert off_the_front > 2


def test_remote_buildings_are_named_and_can_be_exempt():
    town = at([*village(n=200), [1900, 1900], [1950, 1900]], hut=[None] * 200 + ["yes"] * 2)
    found = centdian.planstations(town, add=1, metric="straight")
    assert "decided by 2 remote buildings (features 200, 201)" in found.summary
    assert "remote buildings" in found.report
    spared = centdian.planstations(town, add=1, metric="straight", exempt="hut")
    assert "EXEMPT leaves 2 buildings out of the worst trip" in spared.summary
    assert "remote" not in spared.summary
    least = centdian.straighttradeoff(town[:200]).sites.worst.min()
    assert spared.front.worst.min() == pytest.approx(least, rel=0.01)
    assert spared.front["mean"][0] == pytest.approx(found.front["mean"][0], rel=0.002)
    with pytest.raises(centdian.CentdianError, match="“hut” is true everywhere"):
        centdian.planstations(town[200:], exempt="hut")


def test_a_new_station_that_serves_nobody():
    options = {"existing": along([500]), "candidates": along([500, 7000]), **road(10_000)}
    with pytest.warns(centdian.CentdianWarning, match="New 1 would be .* 1 station fewer does"):
        centdian.planstations(along(np.arange(0, 10_000, 250)), add=2, **options)


@pytest.mark.parametrize("seed", range(3))
def test_the_most_expected_in_time_is_that_of_every_plan(seed):
    rng = np.random.default_rng(seed)
    homes = rng.uniform(0, 9000, 25)
    sites = rng.uniform(0, 9000, 8)
    weights = rng.random(25)
    travel = 30 + np.abs(np.r_[4000, sites][:, None] - homes) / 10
    chances = student.cdf(np.log((150 - 20) / travel) / 0.4, 4)
    best = [
        (-plans_of(-np.maximum(chances[1:], chances[0]), size) @ weights).max() / weights.sum()
        for size in (1, 2, 3)
    ]
    options = {"existing": along([4000]), "candidates": along(sites), "standard": 150}
    options.update(turnout=20, max_gap=0, **road(9000, startup=30, spread=0.4))
    found = centdian.planstations(along(homes, w=weights), "w", **options)
    assert role(found, "ontime").ontime == pytest.approx(best[1])
    assert (found.front.p90_exp > found.front.p90 * 0.8).all()
    options.update(target=100 * best[1] - 1e-4, max_add=3, expected=True)
    needed = centdian.stationsneeded(along(homes, w=weights), "w", **options)
    assert_allclose(needed.curve.ontime[1:], best)
    assert (needed.needed, set(needed.sites.role)) == (2, {"ontime"})
    assert "It takes 2 new stations to reach an expected" in needed.summary
    assert "no such plan of the 8 candidates reaches more than" in needed.report


def test_the_expected_share_needs_a_spread():
    with pytest.raises(centdian.CentdianError, match="EXPECTED needs .* calibrate"):
        centdian.stationsneeded(along([0, 900]), expected=True, **road(900))
