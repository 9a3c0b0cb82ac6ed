"""The routes of a calibration, against the other tools' trips; and the folds of its check."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support.grid import street_grid

from centdian.algorithms.arrays import NONE
from centdian.algorithms.messages import no_progress
from centdian.algorithms.solvers.calibration import settle
from centdian.algorithms.solvers.calibration.check import DAY, Folds
from centdian.algorithms.solvers.calibration.routes import RunRoutes, from_own
from centdian.algorithms.solvers.roads import searches
from centdian.algorithms.solvers.roads.network import Network
from centdian.algorithms.solvers.roads.streets import Streets
from centdian.algorithms.solvers.roads.trips import Access, RoadTrips

ISLAND = np.array([[900.0, 0], [1000, 0], [1100, 0]])


def town(rng):
    """Streets with one-ways, and last two that are cut off from them."""
    nodes, edges = street_grid(rng, jitter=15)
    edges = sorted((b, a, -way, kmh) for a, b, way, kmh in edges) + [
        (25, 26, 0, 30),
        (26, 27, 0, 50),
    ]
    nodes = np.vstack([nodes, ISLAND])
    ends = np.array([each[:2] for each in edges])
    way, kmh = np.array([each[2:] for each in edges]).T
    seconds = np.linalg.norm(nodes[ends[:, 0]] - nodes[ends[:, 1]], axis=1) * 3.6 / kmh
    costs = np.where(np.column_stack([way >= 0, way <= 0]), seconds[:, None], np.inf)
    return Network(nodes, ends, costs, np.ones(len(ends), dtype=bool))


def trips_on(network, seed, sites=4):
    """Some places are on nodes, some share a street, and the first few are on the island."""
    rng = np.random.default_rng(seed)
    streets = Streets.of(network)

    def access(count, off):
        edge = rng.choice(np.flatnonzero(network.is_main), count)
        locations = streets.locate(
            edge, np.clip(rng.uniform(-0.2, 1.2, count), 0, 1), rng.random(count)
        )
        own = streets.locate(len(network.ends) - rng.integers(1, 3, off), rng.random(off), 2.0)
        return Access(locations, np.arange(off) if off else NONE, own)

    return RoadTrips(rng.random((sites, 2)), access(sites, 2), access(200, 20), streets.graph)


def from_each(trips, home):
    """By a search of the whole network from every site."""
    table = np.array([trips.from_site(site) for site in range(len(trips.points))])
    return table[home, np.arange(len(home))]


@pytest.fixture(params=[4, 12], ids=["whole network", "cut-outs"])
def sites(request, monkeypatch):
    monkeypatch.setattr(searches, "_REGION", 3)
    return request.param


def test_bounded_searches_give_the_trips_of_whole_ones(sites):
    for seed in range(20):
        rng = np.random.default_rng(seed)
        trips = trips_on(town(rng), seed, sites)
        trips = replace(trips, sites=trips.sites.delayed(rng.choice([0, 30, 500], sites)))
        home = np.where(
            rng.random(200) < 0.2, rng.integers(sites, size=200), trips.from_nearest()[1]
        )
        assert_allclose(from_own(trips, home), from_each(trips, home), rtol=1e-9)


def test_the_seconds_by_class_add_up_to_the_trip_at_any_speeds(sites):
    for seed in range(20):
        rng = np.random.default_rng(seed)
        network = town(rng)
        factors = rng.uniform(0.3, 3, 3)
        classes = rng.integers(3, size=len(network.ends))
        home = rng.integers(sites, size=200)
        ways = RunRoutes.of(network, classes, trips_on(network, seed, sites), home)
        retimed = replace(network, costs=network.costs * factors[classes, None])
        expected = from_each(trips_on(retimed, seed, sites), home)
        for known in (None, ways.driven(np.ones(3), no_progress)):
            times = ways.driven(factors, no_progress, known) @ factors + ways.legs
            assert_allclose(times, expected, rtol=1e-9)


def test_shared_routes_give_a_long_logs_folds_the_times_of_their_own_routes(monkeypatch):
    monkeypatch.setattr(settle, "_SAMPLE", 150)
    rng = np.random.default_rng(1)
    network = town(rng)
    classes = rng.integers(3, size=len(network.ends))
    ways = RunRoutes.of(network, classes, trips_on(network, 1), rng.integers(4, size=200))
    truth = np.array([0.6, 1, 1.7])
    real = 40 + ways.legs + ways.driven(truth, no_progress) @ truth
    calibrator = settle.Calibrator.of(ways, real * rng.lognormal(0, 0.03, 200), 0, no_progress)
    for fold in range(5):
        found = calibrator.settled(np.flatnonzero(np.arange(200) % 5 != fold), no_progress)
        own = found.fit.times(ways.driven(found.fit.factors, no_progress), ways.legs)
        assert_allclose(found.times, own, rtol=0.01)
        assert_allclose(found.fit.factors, truth, rtol=0.08)


def test_a_day_stays_in_one_fold_and_every_fold_gets_every_weekday():
    dispatched = np.random.default_rng(0).uniform(0, 70 * DAY, 2000)
    folds = Folds.of(dispatched, np.arange(2000))
    day = dispatched // DAY
    assert folds.days == len(set(zip(day, folds.fold))) == 70
    assert len(set(zip(day % 7, folds.fold))) == 35


def test_a_few_runs_after_midnight_make_no_second_day_and_a_call_stays_in_one_fold():
    dispatched = np.linspace(0, 1.02 * DAY, 303)
    incident = np.arange(303) // 3
    folds = Folds.of(dispatched, incident)
    assert folds.days == 0
    assert len(set(zip(incident, folds.fold))) == 101
    assert np.bincount(folds.fold).min() >= 57
