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
from centdian.algorithms.solvers.straight import discs, trace
from centdian.algorithms.solvers.straight.chords import solve_straight
from centdian.algorithms.solvers.straight.mean import StraightMean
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


def country(seed, n, width=0.7):
    """Villages over 500 km, and a third of the buildings in one city."""
    rng = np.random.default_rng(seed)
    size = np.array([1, width]) * 500_000
    xy = (rng.random((100, 2)) * size)[rng.integers(0, 100, n)] + rng.normal(0, 600, (n, 2))
    xy[: n // 3] = size / 8 + rng.normal(0, 3000, (n // 3, 2))
    return xy


def check_against_finer(found, finer):
    """The proved gap holds both in mean and in worst."""
    worst, mean = np.r_[found.front.worst, finer.worst], np.r_[found.front.mean, finer.mean]
    means = [np.interp(-worst, -front.worst, front.mean) for front in (found.front, finer)]
    worsts = [np.interp(mean, front.mean, front.worst) for front in (found.front, finer)]
    assert max(np.max(means[0] - means[1]), np.max(worsts[0] - worsts[1])) <= found.gap


@pytest.mark.parametrize(("seed", "width"), [(0, 0.7), (1, 0.7), (2, 0.02)])
def test_a_thinly_settled_country(seed, width, monkeypatch):
    xy = country(seed, 6000, width)
    weights = np.random.default_rng(seed).pareto(1.5, len(xy)) ** seed
    monkeypatch.setattr(discs, "_FEW", 100)
    found = solve_straight(xy, Weights.of(weights, len(xy)), 0.1)
    front, rows = found.front, found.front.thinned(100)
    assert found.gap <= 0.1
    assert_allclose(
        measure(front.sites[rows], xy, weights, 2), [front.worst[rows], front.total[rows]], 1e-10
    )
    for row in rows[[1, 30, 60, 90]]:
        limit = front.worst[row : row + 2].mean()
        true = least_mean(xy, weights, limit, front.sites[-1])
        assert -1e-3 <= front.mean[row : row + 2].mean() - true <= found.gap
    monkeypatch.setattr(discs, "_FEW", len(xy))
    check_against_finer(found, solve_straight(xy, Weights.of(weights, len(xy)), 0.01).front)


@pytest.mark.parametrize("missed", [0, 0.3, 1])
def test_cutting_planes_prove_what_the_trace_misses(missed, monkeypatch):
    rng, beyond = np.random.default_rng(2), trace._Search.beyond
    for n in (3, 5, 12, 100):
        xy, weights = village(n, n), Weights.of(rng.pareto(1, n), n)
        finer = solve_straight(xy, weights, 0.001).front
        with monkeypatch.context() as patch:
            patch.setattr(
                trace._Search, "beyond", lambda *a: None if rng.random() < missed else beyond(*a)
            )
            found = solve_straight(xy, weights, 0.3)
        assert found.gap <= 0.3
        check_against_finer(found, finer)


@pytest.mark.parametrize("width", [0.7, 0.001])
@pytest.mark.parametrize("error", [1e-3, 1e-7])
def test_the_series_for_far_buildings_keeps_its_error(width, error, monkeypatch):
    monkeypatch.setattr(discs, "_FEW", 10)
    rng, xy = np.random.default_rng(0), country(3, 1000, width)
    shares = rng.dirichlet(np.full(len(xy), 0.1))
    summed, used = discs.Discs(StraightMean(xy.T.copy(), shares)), 0
    for site in np.linspace(xy[0], xy[-1], 1500):
        value, gradient = summed.near(complex(*site), error, complex(*(xy[-1] - xy[0])) / 1500)
        others = site + rng.normal(0, 1, (4, 2)) * 10 ** rng.uniform(-3, 5, (4, 1))
        true = measure(np.vstack([site, others]), xy, shares, 2)[1]
        assert abs(value - true[0]) <= error
        assert (value - error + (others - site) @ [gradient.real, gradient.imag] <= true[1:]).all()
        used += len(summed._nested) > 2
    assert used > 1400
