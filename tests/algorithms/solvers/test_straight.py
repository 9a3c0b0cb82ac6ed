"""The straight-line trade-off against a general convex solver."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import brentq, minimize_scalar
from support.exact import measure, tied_case
from support.frames import ORIGIN, UTM, in_metres, points, read, village, xy_of
from support.warned import PLANAR, STRAYS, expecting

import centdian
from centdian.algorithms.solvers.straight import mean
from centdian.algorithms.solvers.straight.chords import solve_straight
from centdian.algorithms.solvers.weights import Weights

pytestmark = expecting(PLANAR, STRAYS)


def least_mean(xy, weights, limit, inside):
    """The ε-constraint problem by Brent's method in y, nested in Brent's method in x."""
    (x, y), shares = (xy - inside).T, weights / weights.sum()

    def chord(u):
        half = np.sqrt(np.maximum(limit**2 - (u - x) ** 2, 0))
        return (y - half).max(), (y + half).min()

    def room(u):
        low, high = chord(u)
        return min(high - low, limit - np.abs(u - x).max())

    def least(function, ends):
        return minimize_scalar(
            function, bounds=sorted(ends), method="bounded", options={"xatol": 1e-7}
        ).fun

    ends = brentq(room, -3 * limit, 0), brentq(room, 0, 3 * limit)
    return least(lambda u: least(lambda v: shares @ np.hypot(u - x, v - y), chord(u)), ends)


def check(result, xy, weights, tolerance):
    front = result.front
    rows = front[["x", "y"]].to_numpy()
    assert_allclose(measure(rows, xy, weights, 2), front[["worst", "total"]].T, rtol=1e-9)
    gap = float(re.search(r"within (\S+) m of the true", " ".join(result.log))[1])
    assert gap <= tolerance
    for limit in np.linspace(front.worst.min() + 0.01, front.worst.max() + 1, 6):
        true = least_mean(xy, weights, limit, rows[-1])
        read_off = np.interp(-limit, -front.worst, front["mean"])
        assert -1e-3 <= read_off - true <= gap * 1.01 + 1e-4


@pytest.mark.parametrize("tolerance", [1, 0.1, 0.01])
def test_seeded_cases(tolerance):
    for seed in range(6):
        n = [3, 4, 7, 20, 60, 200][seed]
        xy, weights = village(seed, n) + ORIGIN, np.random.default_rng(seed).random(n)
        result = centdian.straighttradeoff(points(xy, UTM, w=weights), "w", tolerance=tolerance)
        check(result, xy, weights, tolerance)


def test_lauf():
    town = in_metres(read("lauf"))
    xy = xy_of(town.centroid)
    check(centdian.straighttradeoff(town), xy, np.ones(len(xy)), 0.1)


def test_degenerate_cases_are_not_beaten_on_a_grid():
    rng = np.random.default_rng(1)
    grid = np.stack(np.meshgrid(np.arange(-1, 25, 0.25), np.arange(-25, 25, 0.25)), -1).reshape(
        -1, 2
    )
    for _ in range(150):
        xy, weights = tied_case(rng)
        weights = np.ones(len(xy)) if weights is None else weights
        result = centdian.straighttradeoff(points(xy, w=weights), "w", tolerance=0.01)
        front, (worst, total) = result.front, measure(grid, xy, weights, 2)
        assert worst.min() >= front.worst.min() - 1e-9
        assert total.min() >= front.total.min() - 1e-9
        assert (
            total / weights.sum() >= np.interp(-worst, -front.worst, front["mean"]) - 0.01
        ).all()
        for layer in (result.fvd, result.pareto_set, result.m_opt, result.c_opt):
            assert layer.is_valid.all()
        inside = xy_of(result.fvd.representative_point())
        own = np.linalg.norm(inside - xy[result.fvd.site_fid], axis=1)
        assert_allclose(own, measure(inside, xy, order=2)[0])
        assert result.fvd.area.sum() == pytest.approx(
            np.prod(np.ptp(result.fvd.total_bounds.reshape(2, 2), axis=0))
        )


@pytest.mark.parametrize("strays", [6, 12, 28])
def test_the_tolerance_is_met_on_a_front_that_is_nearly_level(strays):
    xy = np.array([(387_096 + 30.48 * i, 70_104) for i in range(100)] + [(0, 0)] * strays)
    found = solve_straight(xy, Weights.of(None, len(xy)), 0.1)
    front = found.front
    assert found.gap <= 0.1
    for limit in front.worst[0] - np.logspace(0, 5, 6):
        true = least_mean(xy, np.ones(len(xy)), limit, front.sites[-1])
        assert np.interp(-limit, -front.worst, front.mean) - true <= found.gap + 1e-4


def test_a_median_on_a_building():
    frame = points([[0, 0], [100, 0], [0, 100], [90, 80]], w=[1, 5, 1, 1])
    assert centdian.straighttradeoff(frame, "w").m_opt[["x", "y"]].to_numpy().tolist() == [[100, 0]]


def test_the_median_of_four_corners_is_where_the_diagonals_cross():
    median = centdian.straighttradeoff(points([[0, 0], [900, 0], [1000, 1000], [0, 300]])).m_opt
    assert_allclose(median[["x", "y"]], [[225, 225]], atol=1e-6)


def test_collinear_buildings_are_the_problem_on_a_line():
    along = np.array([0, 1, 2, 4, 9, 20])
    result = centdian.straighttradeoff(points(np.outer(along, [3, 4]) + ORIGIN, UTM))
    assert_allclose(result.front[["worst", "total"]], centdian.solve(5 * along).front)
    assert result.m_opt["shape"][0] == "segment"


def test_the_limit_is_kept():
    frame = points(village() + ORIGIN, UTM)
    limit = centdian.straighttradeoff(frame).front.worst.mean()
    sites = centdian.straighttradeoff(frame, max_worst=limit).sites
    site = sites.iloc[3]
    assert site.worst <= limit
    assert site["mean"] <= least_mean(xy_of(frame), np.ones(60), limit, xy_of(sites)[2]) + 0.1


def test_a_summary_of_the_far_buildings_keeps_the_proof(monkeypatch):
    xy, weights = village(n=3000, size=20_000), Weights.of(None, 3000)
    exact = solve_straight(xy, weights, 0.01).front
    monkeypatch.setattr(mean, "_CITY", 0)
    found = solve_straight(xy, weights, 0.3)
    above = np.interp(-exact.worst, -found.front.worst, found.front.mean) - exact.mean
    assert -0.01 <= above.min() <= above.max() <= found.gap <= 0.3
    assert_allclose(
        found.front.total, np.linalg.norm(found.front.sites[:, None] - xy, axis=2).sum(axis=1)
    )

    summed, rng, used = mean.Mean(xy.T.copy(), np.full(3000, 1 / 3000)), np.random.default_rng(0), 0
    for site in 5000 + np.cumsum(rng.normal(0, 8, (200, 2)), axis=0):
        value, gradient, error = summed.near(site, 0.002)
        others = site + rng.normal(0, 1, (20, 2)) * np.logspace(-1, 4, 20)[:, None]
        plane = value - error + (others - site) @ gradient
        assert abs(value - summed.exact(site).mean) <= error + 1e-9 <= 0.002
        assert (plane <= summed.values(others) + 1e-9).all()
        used += error > 0
    assert used > 150
