"""Plans by road without candidates, against every plan of every vertex."""

from itertools import combinations, count

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.sparse.csgraph import floyd_warshall
from shapely.geometry import LineString
from support.frames import ORIGIN, UTM, points, shapes
from support.plans import IDLE, exact_front, tune
from support.warned import FAR, LOOSE_ROADS, STRAYS, expecting

import centdian
from centdian.algorithms.solvers.plans.programs import clock
from centdian.algorithms.solvers.plans.sites import pool
from centdian.algorithms.tools import planning

pytestmark = expecting(STRAYS, FAR, IDLE, *LOOSE_ROADS, "TIME_LIMIT cut", "minutes", "one spot")


class Town:
    """A jittered grid whose streets have two bends each. Every place stands on a vertex, so that
    Floyd and Warshall give the trips. Some streets are one-way, and speeds change at the bends."""

    def __init__(self, rng, side, homes, stations):
        xy = [*np.indices((side, side)).reshape(2, -1).T * 300 + rng.uniform(-40, 40, (side**2, 2))]
        edges = []
        for a, b in combinations(range(side**2), 2):
            if b - a == side or (b - a == 1 and b % side):
                is_inner = all(0 < at < side - 1 for at in divmod(a, side))
                is_oneway = is_inner and rng.random() < 0.5
                way = [a, len(xy), len(xy) + 1, b][:: rng.choice([1, -1]) if a % 2 else 1]
                xy += [xy[a] + (xy[b] - xy[a]) * t + rng.uniform(-9, 9, 2) for t in (0.3, 0.7)]
                edges += [(*pair, is_oneway) for pair in zip(way, way[1:])]
        xy = np.array(xy)
        tail, head, is_oneway = np.array(edges).T
        there, back = rng.uniform(5, 30, (2, len(edges)))
        back = np.where(is_oneway, -1, np.where(rng.random(len(edges)) < 0.7, there, back))
        graph = np.zeros((len(xy),) * 2)
        graph[tail, head] = there
        graph[head, tail] = np.maximum(back, 0)
        lines = [LineString(xy[list(pair)] + ORIGIN) for pair in zip(tail, head)]
        self.roads = centdian.prepareroads(
            shapes(lines, UTM, there=there, back=back), time="there", time_back="back"
        ).output
        at = rng.integers(len(xy), size=homes)
        old = rng.integers(len(xy), size=stations)
        self.weights = rng.integers(1, 9, homes)
        self.is_exempt = rng.random(homes) < 0.1
        self.homes = points(xy[at] + ORIGIN, UTM, w=self.weights, far=self.is_exempt)
        self.turnouts = rng.choice([0, 15, 40], stations)
        self.stations = points(xy[old] + ORIGIN, UTM, wait=self.turnouts)
        trips = floyd_warshall(graph)
        self.is_connected = np.isfinite(trips).all()
        self.new = trips[:, at] + 20
        self.old = trips[old][:, at] + self.turnouts[:, None]

    def every(self, add, close):
        """The trips of all plans."""
        plans = []
        for new in range(max(add - close, 0), add + 1):
            added = np.array(list(combinations(range(len(self.new)), new)), dtype=int)
            added = self.new[added].min(axis=1, initial=np.inf)
            for kept in combinations(range(len(self.old)), len(self.old) + add - close - new):
                plans.append(np.minimum(added, self.old[list(kept)].min(axis=0, initial=np.inf)))
        return np.vstack(plans)

    def options(self):
        options = {"roads": self.roads, "metric": "road", "cost": "seconds", "turnout": 20}
        if len(self.old):
            options.update(existing=self.stations, turnout_field="wait")
        return {**options, "spacing": 1000, "exempt": "far", "standard": 110}


def random_town(rng, *size):
    return next(town for _ in count() if (town := Town(rng, *size)).is_connected)


def check(found, town, trips):
    every = np.column_stack([trips[:, ~town.is_exempt].max(axis=1), trips @ town.weights])
    rows = found.front[["worst", "total"]].to_numpy()
    is_near = rows[:, None] <= every * (1 + found.gap_anywhere / 100 + 1e-6)
    assert is_near.all(axis=2).any(axis=0).all()
    assert found.gap <= found.gap_anywhere
    assert all((np.abs(every / row - 1) < 1e-6).all(axis=1).any() for row in rows)
    return every


@pytest.fixture(autouse=True)
def as_in_a_city(monkeypatch):
    """A table with few of the vertices, and several tiles and patches."""
    tune(monkeypatch, FIRST_SITES=8, FIRST_SITES_A_STATION=0, PATCH_JUNCTIONS=6)
    tune(monkeypatch, OWN_GROUP_UP_TO=4, LEAST_GROUPS=16, SMALLEST_TILE=8, LARGEST_TILE=99)


CASES = [
    *[(0, 2, 0, False), (2, 2, 0, True), (3, 1, 1, False), (2, 2, 1, False), (0, 1, 0, False)],
    *[(3, 1, 2, False), (2, 2, 0, False), (0, 2, 0, True), (3, 2, 2, True)],
]
"""Existing stations, ADD, CLOSE, and whether the search is on cells of buildings."""


def sweep(seed, stations, add, close, is_aggregated, monkeypatch):
    rng = np.random.default_rng([seed, stations, add, close])
    town = random_town(rng, 5, 40, stations)
    gap = rng.choice([0, 1, 5])
    if is_starved := rng.random() < 0.5:  # the bound must hold without the best vertices too
        tune(
            monkeypatch, INTEGER_VERTICES=-1, PRICING_ROUNDS=1, EXACT_VERTICES=rng.choice([0, 999])
        )
        tune(monkeypatch, DOUBLE_PRECISION_UP_TO=0, CACHED_BYTES=1000)
    if is_aggregated:
        tune(monkeypatch, AGGREGATE_FROM=1)
    found = centdian.planstations(
        town.homes, "w", add=add, close=close, max_gap=gap, **town.options()
    )
    every = check(found, town, town.every(add, close))
    assert found.gap <= gap
    if not (is_starved or is_aggregated):
        assert found.gap_anywhere <= gap
        if not gap:
            assert_allclose(found.front[["worst", "total"]], exact_front(every), rtol=1e-6)


@pytest.mark.parametrize("case", CASES)
def test_no_plan_of_any_vertices_breaks_the_gap(case, monkeypatch):
    sweep(0, *case, monkeypatch)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(1, 11))
@pytest.mark.parametrize("case", CASES)
def test_nor_in_many_more_towns(case, seed, monkeypatch):
    sweep(seed, *case, monkeypatch)


@pytest.mark.parametrize("case", CASES[:3])
def test_nor_when_the_run_is_cut_short(case, monkeypatch):
    town = random_town(np.random.default_rng(1), 5, 40, case[0])
    gaps = []
    trips = town.every(*case[1:3])
    ticks = count()
    monkeypatch.setattr(clock, "monotonic", lambda: next(ticks))
    tune(monkeypatch, AGGREGATE_FROM=1 if case[3] else 99)
    for looks in (1, 150, 600, 2500):
        options = {"add": case[1], "close": case[2], "time_limit": looks, **town.options()}
        check(found := centdian.planstations(town.homes, "w", **options), town, trips)
        gaps.append(found.gap_anywhere)
    assert gaps[0] > gaps[-1] < np.inf


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("patch", [6, 40])
def test_the_table_and_the_prices_are_those_of_a_search_from_each_site(seed, patch, monkeypatch):
    """With places beside the streets, and some on a road that is cut off."""
    tune(monkeypatch, PATCH_JUNCTIONS=patch)
    rng = np.random.default_rng(seed)
    settings = []
    town = random_town(rng, 5, 1, 0)
    read = planning.Setting.read
    island = shapes([LineString(ORIGIN + [[1400, 0], [1400, 900]])], UTM)
    island = centdian.prepareroads(island).output
    roads = shapes([*town.roads.geometry, *island.geometry], UTM)
    for name in town.roads.columns.drop("geometry"):
        roads[name] = [*town.roads[name], *island[name]]
    homes, stations = (points(rng.uniform(0, 1450, (n, 2)) + ORIGIN, UTM) for n in (150, 30))
    monkeypatch.setattr(
        planning.Setting, "read", lambda *a: settings.append(read(*a)) or settings[0]
    )
    options = {"roads": roads, "metric": "road", "cost": "seconds", "turnout": 20, "spacing": 40}
    centdian.planstations(homes, existing=stations, add=0, **options)
    problem = settings[0].problem
    (own := pool.Pool(problem, np.ones(30, dtype=bool), 3)).add(np.arange(settings[0].most_new))
    trips = np.array(
        [
            each.from_site(s)
            for each in (problem.today, problem.everywhere)
            for s in range(len(each.points))
        ]
    )
    ordered = trips[:, own.table.tiles.order]
    assert_allclose(own.table.costs(np.arange(len(trips)), np.arange(150)), ordered)
    assert (own.table.nearest <= np.minimum.reduceat(ordered, own.table.tiles.starts, 1).T).all()
    # Beside stations that stay, the searches stop early, and no trip is over theirs.
    beside = pool.Pool(problem, np.arange(30) < 26, 3)
    beside.add(np.arange(settings[0].most_new))
    capped = np.minimum(np.delete(trips, range(26, 30), axis=0), trips[26:30].min(axis=0))
    found = beside.table.costs(np.arange(len(capped)), np.arange(150))
    assert_allclose(found, capped[:, beside.table.tiles.order])
    for top in (40, 150, 90):
        levels = rng.uniform(0, top, 150)
        pricer = problem.locations.pricer
        saved = np.maximum(levels - trips[30:], 0).sum(axis=1)
        assert (pricer.bounds(levels, lambda: None) >= saved).all()
        exact = pricer.exact(np.arange(len(saved)), lambda: None)
        assert (exact >= saved).all()
        assert_allclose(exact, saved, atol=0.01 * top)
