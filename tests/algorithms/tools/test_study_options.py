"""The options are the best that could really be done, and the study says why calls are late."""

from itertools import combinations

import numpy as np
import pytest
from scipy.stats import t as student
from support import town
from support.dispatch import SIZE
from support.frames import xy_of
from support.town import EVERYWHERE, as_runs, first_page, log, node, quarters, rows, study

import centdian
from centdian.algorithms.solvers.options.additions import AdditionSearch, exchanged
from centdian.algorithms.solvers.options.losses import Losses, StationLosses, shares_by_rank
from centdian.algorithms.solvers.options.table import Entries

TWO = {"E1": (3, 3), "E2": (9, 4)}
DENSE = {f"E{n + 1}": xy for n, xy in enumerate((x, y) for x in (2, 6, 10) for y in (2, 6, 10))}


def typical_trips(nodes):
    """(nodes, buildings), by `coverage` of each alone."""
    alike = {"roads": town.dispatch.roads(), "metric": "road", "cost": "seconds"}
    each = (centdian.coverage(town.at(EVERYWHERE), stations=town.at([n]), **alike) for n in nodes)
    return 60 + np.array([found.output.cost for found in each])


@pytest.mark.parametrize(("seed", "most"), [(0, 120), (1, 25), (2, 45), (3, 8)])
def test_with_lots_and_a_limit_on_the_loss_each_option_is_the_best_of_all_plans(seed, most):
    nodes = np.random.default_rng(seed).permutation(EVERYWHERE)[:12]
    trips = typical_trips(nodes)
    quarter = town.quarter_of(EVERYWHERE)
    lots = town.at(nodes[4:], name=[f"Lot at {each}" for each in nodes[4:]])
    result = study(
        stations=town.at(nodes[:4]),
        candidates=lots,
        districts=quarters(),
        add=3,
        max_loss=most,
        standard=200,
    )

    def share(plan):
        return student.cdf(np.log(200 / trips[[*plan]].min(axis=0)) / 0.3, 4).mean()

    def is_allowed(plan):
        rise = trips[[*plan]].min(axis=0) - trips[:4].min(axis=0)
        return all(rise[quarter == each].mean() <= most for each in set(quarter))

    kept = [*combinations(range(4), 3)]
    plans = {
        f"add {n}": [(0, 1, 2, 3, *new) for new in combinations(range(4, 12), n)] for n in (1, 2, 3)
    }
    plans["move 1"] = [
        *filter(is_allowed, [(*old, new) for old in kept for new in range(4, 12)]),
        range(4),
    ]
    plans["close 1"] = [*filter(is_allowed, kept)] or [range(4)]
    for key, tried in plans.items():
        assert rows(result, key).share.town == pytest.approx(max(map(share, tried)), abs=1e-6)
    assert set(result.sites.name[result.sites.status == "new"]) <= set(lots.name)
    assert "It is proved that no such plan of the 8 lots does better" in result.report


@pytest.mark.parametrize("seed", range(12))
def test_with_busy_engines_the_search_finds_the_best_of_all_plans(seed):
    rng = np.random.default_rng(seed)
    sites, places, size, ranks = 18, 60, 2 + seed % 3, 1 + seed % 4 % 3
    xy = rng.random((sites + 4 + places, 2))
    costs = np.linalg.norm(xy[: sites + 4, None] - xy[sites + 4 :], axis=2).round(1 + seed % 2)
    engines = rng.integers(1, 3, 4) * (seed % 5 > 0)
    order = np.argsort(costs[sites:], axis=0)
    today = StationLosses(
        order, engines[order], np.sort(costs[sites:], axis=0), np.full(places, 2.0), ranks
    )
    weights = rng.random(places) * shares_by_rank(rng.random(places) / 2, ranks)
    entries = Entries(*np.indices((sites, places)).reshape(2, -1), costs[:sites].ravel())
    losses = Losses(entries, sites, weights, np.ones(sites, dtype=bool))

    def total(plan):
        every = np.vstack(
            [costs[[*plan]], costs[sites:].repeat(engines, axis=0), np.full((3, places), 2)]
        )
        return (np.sort(every, axis=0)[:ranks] * weights).sum()

    search = AdditionSearch(losses, today.levels(), np.arange(size), 0)
    search.prove(lambda: None)
    best = min(map(total, combinations(range(sites), size)))
    assert (total(search.plan), search.bound) == pytest.approx((best, best))
    assert total(exchanged(losses, today.levels(), size)) < 1.1 * best


def test_for_the_calls_a_station_goes_where_the_calls_are():
    corner = EVERYWHERE[(EVERYWHERE // SIZE <= 2) & (EVERYWHERE % SIZE >= 10)]
    runs = log(700, 0, TWO, np.r_[EVERYWHERE, corner.repeat(15)], busy=1500)
    found = {each: study(runs, TWO, add=1, demand=each) for each in ("buildings", "calls")}
    assert (
        rows(found["calls"], "add 1").share.town
        > rows(found["buildings"], "add 1").share.town + 0.02
    )
    assert "on the smoothed calls and the buildings. Engines may be busy." in found["calls"].report
    assert study(homes=TWO, add=1, demand="calls").sites.equals(study(homes=TWO, add=1).sites)


def test_nobody_is_abandoned_and_every_closure_names_who_loses():
    """Hardly any call comes from around the third station, and no other is near it."""
    homes = {"E1": (2, 2), "E2": (4, 3), "E3": (11, 11)}
    runs = log(
        600,
        0,
        homes,
        np.r_[EVERYWHERE[EVERYWHERE < 7 * SIZE].repeat(40) // SIZE * SIZE + 2, node(11, 12)],
    )
    alike = {"stations": town.stations(homes), "demand": "calls"}

    def closed(result):
        return set(result.sites.query("option == 'close 1' and status == 'closed'").name)

    assert "Station 3" in closed(study(runs, max_loss=900, **alike))
    result = study(runs, **alike)
    assert "Station 3" not in closed(result)
    assert result.forecast.d_mean.max() <= 120
    assert "The mean time gets longer for Station" in result.summary
    assert (
        "No station can close without costing some district over 1 s"
        in study(max_loss=1, **alike).summary
    )


def test_a_town_that_is_served_gets_a_line_for_each_new_station_and_no_page():
    result = study(log(500, 0, DENSE), DENSE, add=2, standard=400)
    assert result.options.added.tolist()[:3] == [0, 1, 2]
    assert not {"Add 1 station", "Add 2 stations", "Move 1 station"} & set(town.chapters(result))
    assert "Add 1 station. Nearly all are in time without it" in first_page(result)


def test_no_station_is_offered_next_door_to_another_but_more_engines_are():
    """The one station stands in the middle of its calls, and its engine is often out."""
    one = {"E1": (6, 6)}
    near = EVERYWHERE[(abs(EVERYWHERE // SIZE - 6) <= 1) & (abs(EVERYWHERE % SIZE - 6) <= 1)]
    runs = log(1500, 0, one, near, days=(0, 60), busy=1000)
    alike = {
        "homes": one,
        "buildings": near,
        "add": 1,
        "demand": "calls",
        "clock": "call",
        "standard": 400,
    }
    result = study(runs, **alike)
    sites = result.sites[result.sites.option == "add 1"]
    assert np.hypot(*np.diff(xy_of(sites), axis=0)[0]) >= 500
    assert "With no building, “One more engine” (Station 1) would reach" in result.summary
    assert "More engines at one place help as much as a new station" in first_page(result)
    lot = town.at([node(6, 7)])
    assert "next door to Station 1, so what helps is more engines" in first_page(
        study(runs, candidates=lot, **alike)
    )


def test_the_streets_that_would_do_nearly_as_well_are_named():
    roads = town.dispatch.roads()
    roads["name"] = [f"Street {each}" for each in roads.index]
    result = centdian.study(town.at(EVERYWHERE), roads=roads, stations=town.stations(TWO), add=1)
    assert "New 1 would do nearly as well up to" in result.report
    assert "on parts of Street" in result.report


@pytest.mark.parametrize("has_log", [False, True])
def test_a_planned_estate_is_judged_and_draws_a_station(has_log):
    built = EVERYWHERE[EVERYWHERE // SIZE <= 6]
    homes = {"E1": (2, 3), "E2": (3, 9)}
    runs = log(455, 0, homes, built) if has_log else None
    estate = town.at([node(12, 11), node(12, 12), node(11, 12)] * 20)
    result = study(runs, homes, built, planned=estate, add=1)
    today = rows(result)
    assert today.calls.planned == 60 * (5 if has_log else 1)
    assert today.calls.town == (455 if has_log else len(built))
    assert (today.met.planned, rows(result, "add 1").met.planned) == (0, 1)
    assert "Today's stations would not reach the 60 planned buildings in time" in first_page(result)
    assert "Add 1 station" in town.chapters(result)


def slowed(runs):
    return as_runs(runs.assign(travel=runs.travel * np.where(runs.index % 8, 1, 2.6)))


@pytest.mark.parametrize(
    ("cause", "lever", "homes", "planted"),
    [
        ("far", None, {"E1": (0, 0)}, {}),
        ("turnout", "turnout", DENSE, {"turnouts": dict.fromkeys(DENSE, 220)}),
        ("handling", "handling", DENSE, {"handling": 220}),
        ("busy", "engine", {"E1": (4, 4), "E2": (8, 8)}, {"busy": 2500, "days": (0, 40)}),
        ("slow", None, DENSE, {}),
    ],
)
def test_a_planted_cause_and_its_lever_come_first(cause, lever, homes, planted):
    middle = EVERYWHERE[(abs(EVERYWHERE // SIZE - 6) <= 3) & (abs(EVERYWHERE % SIZE - 6) <= 3)]
    nodes = middle if cause == "busy" else EVERYWHERE
    runs = log(900, 0, homes, nodes, **{"busy": 600, **planted})
    runs = slowed(runs).assign(busy=lambda each: each.response + 600) if cause == "slow" else runs
    result = study(runs, homes, nodes, clock="call", standard=384)
    late = result.calls[result.calls.late == 1]
    assert late.cause.value_counts(normalize=True).get(cause) > 0.6
    assert result.calls.cause.notna().sum() == len(late)
    assert town.chapters(result)[:2] == ["Today", "Why calls are late"]
    if lever:
        assert result.levers.lever[0] == lever
        assert result.levers.d_share[0] > 0.05
    else:
        assert not (result.levers.d_share > 0.05).any()


def test_the_turnout_lever_is_what_the_log_would_show_and_names_the_slow_station():
    runs = log(800, turnouts={"E2": 150})
    levers = study(runs, clock="dispatch", standard=320).levers
    held = runs.assign(response=runs.turnout.clip(upper=80) + runs.travel)
    gain = town.in_time(held, 320, "response") - town.in_time(runs, 320, "response")
    assert levers.fillna("").iloc[0].tolist() == [
        "turnout",
        "",
        pytest.approx((held.response - runs.response).mean()),
        pytest.approx(gain),
    ]
    assert levers.station[1] == "Station 2"
    assert f"and gain {100 * gain:.1f} points in time on a clock from the dispatch" in first_page(
        study(runs)
    )


def test_without_a_log_the_levers_are_modelled():
    alike = {"turnout_field": "out", "fixed": "stay", "clock": "call", "standard": 400}
    result = study(stations=town.stations(out=[60, 200, 80], stay=1), handling=100, **alike)
    quicker = study(stations=town.stations(out=[60, 80, 80], stay=1), handling=100, **alike)
    levers = result.levers.set_index(["lever", result.levers.station.fillna("")])
    assert levers.d_share["turnout", "Station 2"] == pytest.approx(quicker.share - result.share)
    assert levers.d_mean["handling", ""] == pytest.approx(-36)
