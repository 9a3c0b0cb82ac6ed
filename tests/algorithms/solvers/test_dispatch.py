"""The replay against a simulation by events, and drawn calls against queueing theory."""

from dataclasses import dataclass, replace
from math import factorial

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from centdian.algorithms.messages import no_progress
from centdian.algorithms.solvers.days import DAY, YEAR, period
from centdian.algorithms.solvers.trips import PlaneTrips
from centdian.algorithms.solvers.workload import dispatch
from centdian.algorithms.solvers.workload.demand import RunDemand, drawn, grown
from centdian.algorithms.solvers.workload.dispatch import replay
from centdian.algorithms.solvers.workload.figures import Goal, estimate
from centdian.algorithms.solvers.workload.gains import gains
from centdian.algorithms.solvers.workload.ranking import Ranking


@dataclass
class Engine:
    station: int
    back: float
    calls: set


def by_events(demand, costs, engines):
    """Second by second, with a real queue."""
    fleet = [Engine(s, 0, set()) for s, count in enumerate(engines) for _ in range(count)]
    made, queue = {}, []
    for now in range(int(demand.time[-1] + demand.busy.sum()) + 1):
        queue += np.flatnonzero(demand.time == now).tolist()
        for run in list(queue):
            call = demand.call[run]
            able = [each for each in fleet if call not in each.calls]
            free = [each for each in able if each.back <= now]
            if free:
                engine = min(free, key=lambda each: costs[each.station, demand.place[run]])
                engine.back = now + demand.busy[run]
                engine.calls.add(call)
                made[run] = engine.station, now - demand.time[run]
            if free or not able:
                queue.remove(run)
    return [made.get(run, (-1, np.inf)) for run in range(len(demand))]


def case(rng, runs=40, several=True):
    trips = PlaneTrips(rng.random((rng.integers(1, 5), 2)), rng.random((12, 2)), False)
    engines = rng.integers(0, 3, len(trips.points))
    engines[rng.integers(len(engines))] += 1
    call = rng.integers(0, runs // 2, runs) if several else np.arange(runs)
    time = rng.integers(0, 100, runs)[call] + rng.integers(0, 4, runs)
    columns = time * 1.0, rng.integers(0, 12, runs) * 1.0, rng.integers(0, 12, runs)[call], call
    demand = RunDemand(*columns, np.ones(runs, dtype=bool), np.arange(runs), 100)
    return demand.take(np.arange(runs)), trips, engines


@pytest.mark.parametrize("cells", [dispatch.MOST_CELLS, 9], ids=["whole", "in parts"])
def test_the_replay_is_that_of_a_simulation_by_events(cells, monkeypatch):
    monkeypatch.setattr(dispatch, "MOST_CELLS", cells)
    rng, waits, surplus = np.random.default_rng(0), 0, 0
    for _ in range(120):
        demand, trips, engines = case(rng)
        costs = np.array([trips.from_site(site) for site in range(len(engines))])
        sent = replay(demand, trips, engines)
        assert list(zip(sent.station, sent.wait)) == by_events(demand, costs, engines)
        made = sent.station >= 0
        assert_allclose(sent.cost[made], costs[sent.station, demand.place][made])
        assert_allclose(sent.least, costs[engines > 0].min(axis=0)[demand.place])
        waits, surplus = waits + (sent.wait[made] > 0).sum(), surplus + (~made).sum()
    assert waits > 500
    assert surplus > 50


def test_a_gain_is_the_difference_of_two_replays_of_the_same_calls():
    rng = np.random.default_rng(1)
    for _ in range(10):
        demand, trips, engines = case(rng, several=False)
        goal = Goal(np.full(12, 0.6), np.zeros(len(engines)), 0, True)

        def share(engines, demand=demand, trips=trips):
            sent = replay(demand, trips, engines)
            return np.mean(sent.cost + sent.wait <= 0.6)

        found = gains(demand, trips, engines, goal, no_progress)
        more = [share(engines + one) - share(engines) for one in np.eye(len(engines), dtype=int)]
        assert_allclose(found.share.mean, more, atol=1e-12)
        assert more[found.ranks.argmin()] == pytest.approx(max(more))


@dataclass
class StoredTrips:
    """No more than the protocol asks for."""

    points: np.ndarray
    costs: np.ndarray

    def from_site(self, site):
        return self.costs[site]

    def to_only(self, places):
        return StoredTrips(self.points, self.costs[:, places])


def test_stored_trips_and_a_shared_ranking_give_the_same_replay_even_with_ties():
    rng = np.random.default_rng(4)
    for _ in range(30):
        demand, trips, engines = case(rng)
        costs = rng.choice([1, 2, 3, np.inf], (len(engines), 12))
        ranking = Ranking(costs)
        for fleet in (engines, engines[::-1]):
            expected = by_events(demand, costs, fleet)
            nearest = np.flatnonzero(fleet)[costs[fleet > 0].argmin(axis=0)]
            for each in (ranking, StoredTrips(trips.points, costs)):
                sent = replay(demand, each, fleet)
                assert list(zip(sent.station, sent.wait)) == expected
                assert_array_equal(sent.nearest, nearest[demand.place])


@pytest.mark.parametrize("block", [1, 64])
def test_replaying_only_the_stretches_that_differ_gives_the_gains_of_whole_replays(
    block, monkeypatch
):
    monkeypatch.setattr("centdian.algorithms.solvers.workload.gains._RUNS_PER_BLOCK", block)
    rng = np.random.default_rng(5)
    for _ in range(40):
        runs = np.arange(600)
        engines = rng.integers(0, 3, 6) + (np.arange(6) == 0)
        call = np.cumsum(rng.random(600) < 0.8)
        time = rng.integers(0, rng.choice([1500, 20_000]), 601)[call] + rng.integers(0, 4, 600)
        busy = rng.integers(0, 25, 600) * 1.0
        place = rng.integers(0, 12, 601)[call]
        demand = RunDemand(time * 1.0, busy, place, call, call % 3 > 0, runs, 1).take(runs)
        ranking = Ranking(rng.integers(1, 9, (6, 12)) * 1.0)
        goal = Goal(np.full(12, 3.0), np.zeros(6), 0.3, True)
        found = gains(demand, ranking, engines, goal, no_progress)
        before = goal.answers(demand, replay(demand, ranking, engines))
        for station, one in enumerate(np.eye(6, dtype=int)):
            after = goal.answers(demand, replay(demand, ranking, engines + one))
            expected = [*np.ravel(estimate(after.in_time - before.in_time))]
            expected.append((before.cost - after.cost).mean())
            got = [found.share.mean[station], found.share.error[station], found.saved[station]]
            assert_allclose(got, expected, atol=1e-12)


def erlang(engines, load):
    """The chance that a call must wait."""
    full = load**engines / factorial(engines) / (1 - load / engines)
    return full / (full + sum(load**k / factorial(k) for k in range(engines)))


def waits(engines, load, count, seed):
    demand = drawn(np.ones(1), load * YEAR, 1, count, seed)
    return replay(demand, PlaneTrips(np.zeros((1, 2)), np.zeros((1, 2)), True), np.array([engines]))


@pytest.mark.parametrize(("engines", "load"), [(1, 0.3), (2, 1.0), (5, 3.0)])
def test_erlang_s_delay_formula(engines, load):
    wait = waits(engines, load, 400_000, 0).wait
    assert (wait > 0).mean() == pytest.approx(erlang(engines, load), abs=0.005)
    assert wait.mean() == pytest.approx(erlang(engines, load) / (engines - load), rel=0.04)


def test_the_sampling_error_holds_the_truth_and_is_not_far_too_wide():
    found = np.array([estimate(waits(3, 2.0, 5000, seed).wait > 0) for seed in range(60)])
    mean, error = found[:, :, 0].T
    assert (np.abs(mean - erlang(3, 2.0)) <= error).mean() >= 0.9
    assert error.mean() < 6 * mean.std()


def log_of(days, calls, rng):
    """By day alone, with two runs to every fifth call."""
    starts = rng.integers(0, days, calls) * DAY + rng.triangular(6, 15, 20, calls) * 3600
    call = np.r_[np.arange(calls), np.arange(0, calls, 5)]
    runs = np.arange(len(call))
    log = RunDemand(starts[call], rng.random(len(call)) * 900, call, call, call % 2 == 0, runs, 1)
    log = log.take(runs)
    span, midnights, _ = period(log.time, log.busy)
    return replace(log, span=span), midnights


@pytest.mark.parametrize("days", [1, 30])
@pytest.mark.parametrize("factor", [0.4, 1.0001, 1.25, 3.5])
def test_growth_keeps_the_shape_of_the_day_and_whole_calls(days, factor):
    log, midnights = log_of(days, 2000, np.random.default_rng(2))
    more = grown(log, factor, midnights, 7)
    was, now = (
        np.bincount(d.time[d.firsts].astype(int) // 3600 % 24, None, 24) for d in (log, more)
    )
    assert np.abs(now - factor * was).max() <= 1.5
    assert_array_equal(np.bincount(more.call), 1 + (more.place[more.firsts] % 5 == 0))
    assert len(np.unique(more.time)) == len(more.firsts)
    assert 0 < more.time[0] <= more.time[-1] < days * DAY
    assert_array_equal(more.time, grown(log, factor, midnights, 7).time)


def test_growth_makes_engines_as_busy_as_more_real_calls_would():
    few, many = (drawn(np.ones(1), k * 1000, 3600, k * 20_000, 0) for k in (1, 2))
    more = grown(few, 2, period(few.time, few.busy)[1], 0)
    trips = PlaneTrips(np.zeros((1, 2)), np.zeros((1, 2)), True)
    shares = [(replay(each, trips, np.array([1])).wait > 0).mean() for each in (more, many)]
    assert shares[0] == pytest.approx(shares[1], abs=0.01)


def test_a_mistyped_year_does_not_stretch_the_period():
    log, _ = log_of(30, 500, np.random.default_rng(3))
    span, midnights, holes = period(np.r_[-10 * YEAR, log.time], np.r_[60, log.busy])
    assert (span, len(midnights), len(holes)) == (pytest.approx(log.span + 60), 31, 1)
