"""Several stations, against trying every plan."""

import sys
from functools import partial
from itertools import combinations

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.sparse import csr_matrix
from support.frames import read
from support.plans import check_gap, exact_front, tune

import centdian
from centdian.algorithms.solvers.plans import solve, swaps, sweep, tuning
from centdian.algorithms.solvers.plans.center import center, covering, relaxation
from centdian.algorithms.solvers.plans.programs import child, highs
from centdian.algorithms.solvers.plans.programs.clock import RunClock
from centdian.algorithms.solvers.plans.table import plan, sources, table, tiles


def random_case(rng):
    sites = rng.integers(2, 11)
    homes = rng.integers(1, 40)
    if rng.random() < 0.5:
        costs = rng.integers(0, rng.choice([3, 10, 100]), (sites, homes)).astype(float)
    else:
        costs = np.linalg.norm(rng.random((sites, 1, 2)) - rng.random((homes, 2)) ** 2, axis=2)
    if rng.random() < 0.3:
        costs[1:][rng.random((sites - 1, homes)) < 0.3] = np.inf
    weights = np.r_[1, rng.integers(0, 5, homes - 1)] * rng.choice([1, 0.1, 1e6])
    return costs[rng.permutation(sites)], int(rng.integers(1, min(sites, 4) + 1)), weights


def figures(costs, plans, weights):
    trips = np.array([costs[list(plan)].min(axis=0) for plan in plans])
    trips = trips[np.isfinite(trips).all(axis=1)]
    return np.column_stack([trips.max(axis=1), trips @ weights])


@pytest.mark.parametrize("seed", range(4))
def test_the_front_is_that_of_every_plan_and_the_gap_is_kept(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    if seed % 2:  # several buildings to a group, as in a town
        tune(monkeypatch, OWN_GROUP_UP_TO=4, LEAST_GROUPS=8, GROUPS_A_STATION=0)
        tune(monkeypatch, SMALLEST_TILE=4, LARGEST_TILE=99)
    for _ in range(25):
        costs, count, weights = random_case(rng)
        every = figures(costs, combinations(range(len(costs)), count), weights)
        found = centdian.solve_plans(costs, count, weights, max_gap=0)
        assert_allclose(found.front, exact_front(every))
        assert_allclose(found.front, figures(costs, found.plans, weights))
        assert (found.gap, {len(set(plan)) for plan in found.plans}) == (0, {count})
        rough = centdian.solve_plans(costs, count, weights, max_gap=20)
        check_gap(rough.front, rough.gap, 20, every)


def test_the_bounds_hold_where_the_front_is_not_found_by_chance():
    rng = np.random.default_rng(0)
    for gap in (0, 0.5, 3):
        costs = rng.integers(1, 1000, (14, 30)).astype(float)
        weights = rng.random(30)
        every = figures(costs, combinations(range(14), 4), weights)
        found = centdian.solve_plans(costs, 4, weights, max_gap=gap)
        check_gap(found.front, found.gap, gap, every)


@pytest.mark.parametrize("seed", range(20))
def test_each_exchange_is_the_best_of_all_also_after_weights_and_demands_change(seed):
    rng = np.random.default_rng(seed)
    size = rng.integers(1, 13)
    old = rng.choice([0, size])
    quota = plan.Quota(size, rng.integers(1, size + 1) if old else size, old)
    costs = np.linalg.norm(rng.random((90, 1, 2)) - rng.random((30, 2)), axis=2)
    search = swaps.Interchange(costs[:60], np.arange(30), quota, np.arange(size))

    def total(sites):
        return search.weights @ costs[: len(search.weights), sites].min(axis=1)

    def best_neighbour(sites):
        outside = np.setdiff1d(np.arange(30), sites)
        others = [np.where(sites == out, into, sites) for out in sites for into in outside]
        return min(total(each) for each in others if (each >= old).sum() <= quota.most_new)

    for change in (
        lambda: None,
        lambda: search.add_demands(costs[60:], rng.uniform(0, 5, 30)),
        lambda: search.reweigh(np.arange(0, 90, 3), rng.uniform(0, 20, 30)),
    ):
        change()
        last = search.plan
        for sites in search.descend(lambda: None):
            assert total(sites) == pytest.approx(best_neighbour(last))
            last = sites
        assert best_neighbour(last) >= total(last) * (1 - 1e-9)


def test_no_plan_is_under_the_floor_from_fractions_and_it_comes_near_the_least_worst():
    rng = np.random.default_rng(0)
    shares = []
    for quota in [plan.Quota(3, 3), plan.Quota(4, 2, 4)] * 8:
        homes = rng.random((80, 2))
        costs = np.linalg.norm(rng.random((14, 1, 2)) - homes, axis=2)
        order = tiles.Tiles.of(homes, np.ones(80), np.ones(80, dtype=bool), 3, 3)
        trips = table.TripTable(sources.MatrixSource(costs, order), order, np.full(80, 9.0))
        every = np.array(list(combinations(range(14), quota.size)))
        every = every[(every >= quota.old).sum(axis=1) <= quota.most_new]
        least = figures(costs, every, np.ones(80))[:, 0].min()
        with highs.Highs(RunClock(60)) as solver:
            start = trips.plan(np.arange(quota.size))
            floors = list(relaxation.rising_floors(trips, quota, solver, start, 0.0))
        assert floors == sorted(floors)
        shares.append(floors[-1] / least)
    assert max(shares) < 1
    assert np.median(shares) > 0.95


def test_san_francisco():
    trips = read("sf_tracts", "network_distances").pivot(
        index="site", columns="tract", values="metres"
    )
    people = read("sf_tracts").set_index("tract").population[trips.columns]
    found = centdian.solve_plans(trips, 4, people)
    assert (found.mean[0], found.worst[-1]) == pytest.approx((2982.13, 7403.06), abs=0.005)
    beyond = centdian.solve_plans(trips > 5000, 4, people, max_gap=0).total[0]
    assert people.sum() - beyond == 875_247


def test_a_long_program_moves_to_a_child_with_the_same_answer(monkeypatch):
    costs = np.random.default_rng(1).integers(1, 1000, (14, 30))
    here = centdian.solve_plans(costs, 4, max_gap=5)
    started = []
    start = highs._start
    monkeypatch.setattr(tuning, "IN_PLACE_SECONDS", 0)
    monkeypatch.setattr(highs, "_start", lambda: started.append(start()) or started[-1])
    assert centdian.solve_plans(costs, 4, max_gap=5).plans.tolist() == here.plans.tolist()
    assert [process.poll() is not None for process in started] == [True]


def test_without_a_python_to_start_it_runs_in_place_and_says_so(monkeypatch, tmp_path):
    costs = np.random.default_rng(1).integers(1, 1000, (14, 30)).astype(float)
    clock = RunClock(60)
    here = centdian.solve_plans(costs, 4, max_gap=5)
    monkeypatch.setattr(tuning, "IN_PLACE_SECONDS", 0)
    monkeypatch.setattr(
        highs, "find_python", partial(lambda find, *_: find(tmp_path, tmp_path), highs.find_python)
    )
    found = solve.front_of_costs(costs, 1000, np.ones(30), 4, clock, 0.05)
    assert found.plans.tolist() == here.plans.tolist()
    assert ["No Python program could be started" in line for line in clock.feedback.log] == [True]


@pytest.mark.parametrize(
    ("program", "prefix", "python"),
    [
        ("OSGeo4W/bin/qgis-bin.exe", "OSGeo4W/apps/Python3", "OSGeo4W/apps/Python3/python.exe"),
        ("Contents/MacOS/QGIS", "Contents/Frameworks", "Contents/MacOS/python{}.{}"),
        ("Contents/MacOS/QGIS", "Contents/Frameworks", "Contents/MacOS/bin/python{}.{}"),
        ("app/bin/qgis", "usr", "usr/bin/python{}.{}"),
        ("venv/bin/python", "usr", "venv/bin/python"),
    ],
)
def test_python_is_found_where_each_installer_puts_it(program, prefix, python, tmp_path):
    for path in (tmp_path / program, python := tmp_path / python.format(*sys.version_info)):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()
    assert highs.find_python(tmp_path / program, tmp_path / prefix) == python


def test_an_integer_program_stops_at_the_gap_that_is_asked():
    """This set cover is far too hard to solve exactly. scipy 1.9 has no option for the gap."""
    rng = np.random.default_rng(0)
    rows = csr_matrix(-np.eye(200, 300) - (rng.random((200, 300)) < 0.03))
    ones = np.ones(300)
    costs = rng.uniform(1, 2, 300)
    with highs.Highs(RunClock(60)) as solver:
        found = solver.solve(costs, ones, rows, -ones[:200], whole=ones > 0, gap=0.5, size=45)
    assert found.status == child.SOLVED
    assert found.bound < costs @ found.x < 2 * found.bound


def test_a_gap_is_rounded_up():
    gaps = [sweep.in_percent(gap) for gap in (0.009999999999999903, 0.012301, 4.5678, 0)]
    assert gaps == [1, 1.24, 457, 0]


def test_out_of_time_the_gap_is_still_true():
    costs = np.random.default_rng(2).integers(1, 1000, (24, 300)).astype(float)
    every = figures(costs, combinations(range(24), 4), np.ones(300))
    for seconds in (0.001, 0.3):
        with pytest.warns(centdian.CentdianWarning, match="TIME_LIMIT cut the search short"):
            found = centdian.solve_plans(costs, 4, max_gap=0, time_limit=seconds)
        assert found.gap > 0
        assert (
            ((found.front[:, None] <= every * (1 + found.gap / 100)).all(axis=2)).any(axis=0).all()
        )


@pytest.mark.parametrize(
    ("costs", "count", "cause"),
    [
        ([[1, 2]], 2, "count must be at most 1"),
        ([[1, 2]], 0, "count must be at least 1"),
        ([1, 2], 1, r"shape \(sites, buildings\)"),
        ([[1, 2], [np.nan, 1]], 1, "0 or more.*site 1"),
        ([[1, np.inf], [2, np.inf]], 1, "No site reaches building 1"),
        ([[1, np.inf], [np.inf, 1]], 1, "No plan of size 1 reaches every building"),
        (np.zeros((10_001, 1)), 1, "at most 10,000 sites"),
    ],
)
def test_impossible_requests(costs, count, cause):
    with pytest.raises(centdian.CentdianError, match=cause):
        centdian.solve_plans(costs, count)


@pytest.mark.parametrize("rounding", [0, 1e-12])
def test_the_least_worst_needs_no_lucky_exchange_nor_equal_sums_both_ways(rounding, monkeypatch):
    if not rounding:
        monkeypatch.setattr(covering.CoveringProblem, "by_swaps", lambda *_: None)
    rng = np.random.default_rng(0)
    for _ in range(40):
        costs = rng.integers(1, 1000, (8, 12)).astype(float)
        back = (costs - rounding).T
        start = np.arange(3)

        def far_from(sites, costs=costs):
            return table.FarthestBuildings(
                np.arange(12), costs[sites].min(axis=0), costs[sites].argmin(axis=0)
            )

        with highs.Highs(RunClock(60)) as solver:
            found = center.Center(far_from, back.__getitem__, plan.Quota(3, 3), start, solver)
            found.solve()
        least = figures(costs, combinations(range(8), 3), np.ones(12))[:, 0].min()
        assert (found.worst, found.is_exact) == (least, True)
