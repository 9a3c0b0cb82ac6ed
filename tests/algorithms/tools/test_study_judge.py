"""The study judges a town by its own rules, district by district. Each is held to a plain loop."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.stats import t as student
from shapely.geometry import box
from support import town
from support.data import ROOT, shared
from support.dispatch import BLOCK, NODES, SIZE
from support.frames import ORIGIN, UTM, read, shapes
from support.town import EVERYWHERE, first_page, in_time, log, quarters, rows, study
from support.warned import FAR, LOOSE_ROADS, STRAYS, expecting

import centdian
from centdian.algorithms.solvers.forecast.turnout import inferred_delays

BARE = {"startup": 0, "spread": 0}
VOLUNTEERS = {"E1": 60, "E2": 300, "E3": 300}


@pytest.fixture(scope="module")
def trips():
    """(stations, buildings): bare seconds, by `coverage` of each station alone."""
    alike = {"roads": town.dispatch.roads(), "metric": "road", "cost": "seconds"}
    stations = town.stations()
    each = (
        centdian.coverage(town.at(EVERYWHERE), stations=stations[i : i + 1], **alike)
        for i in range(3)
    )
    return np.array([found.output.cost for found in each])


@pytest.mark.parametrize(
    ("clock", "step", "limit"),
    [("travel", "travel", 200), ("dispatch", "response", 280), ("call", "wait", 330)],
)
def test_each_clock_is_measured_in_each_district(clock, step, limit):
    runs = log(600, engines=2).eval("wait = handling + response")
    result = study(runs, clock=clock, standard=limit, target=75, districts=quarters())
    first = runs[runs["first"] == 1]
    by_district = first.groupby(town.quarter_of(first.node.to_numpy()))[step]
    found = rows(result)
    assert_allclose(found["mean"][by_district.mean().index], by_district.mean())
    assert_allclose(
        found.share[by_district.mean().index], by_district.agg(lambda s: (s <= limit).mean())
    )
    assert found.calls.sum() == 2 * 600
    assert result.share == pytest.approx(in_time(runs, limit, step))
    assert set(found.basis) == {"log"}
    assert result.calls.district.tolist() == town.quarter_of(first.node.to_numpy()).tolist()
    page = first_page(result)
    assert "the goal is 75%" in page
    assert "90%" not in page.replace("to 90%", "")
    wait = f"4 min {first.wait.mean() - 240:.0f} s"
    assert f"The whole wait, from the call until the first engine arrives, is {wait}" in page


def test_every_kind_of_rule_agrees_with_a_plain_loop(trips):
    table = pd.DataFrame(
        [
            ("first", "", "travel", 120, 90, None, None),
            ("mean", "", "dispatch", 200, None, None, None),
            ("second", "", "travel", 220, 50, 2, None),
            ("people", "town", "call", 400, 80, None, 7),
            (None, "NE", "call", 300, 100, None, None),
        ],
        columns=["name", "zone", "clock", "seconds", "share", "engines", "people"],
    )
    turnouts, staff, engines = np.array([60, 90, 140]), np.array([4, 3, 6]), np.array([1, 2, 1])
    stations = town.stations(out=turnouts, crew=staff, n=engines, stay=1)
    districts = quarters(kind=["town", "Town", "rural", "rural"])
    result = study(
        stations=stations, rules=table, districts=districts, zone="kind", fixed="stay", handling=30,
        turnout_field="out", staff="crew", engines="n", **BARE,
    )  # fmt: skip
    expected = [[] for _ in table.index]
    for own in trips.T:
        order = np.argsort(own + turnouts)
        enough = order[(staff[order].cumsum() >= 7).argmax()]
        soonest = (own + turnouts).min()
        times = (
            own.min(),
            soonest,
            np.sort(own.repeat(engines))[1],
            (own + turnouts)[enough] + 30,
            soonest + 30,
        )
        for each, time in zip(expected, times):
            each.append(time)
    quarter = town.quarter_of(EVERYWHERE)
    zones = [["SW", "NW", "SE", "NE"]] * 3 + [["SW", "NW"], ["NE"]]
    for rule, (times, zone) in enumerate(zip(np.array(expected), zones)):
        found = rows(result, rule=rule)
        assert found.index.tolist() == [*zone, "town"]
        for name, chosen in [
            *((each, quarter == each) for each in zone),
            ("town", np.isin(quarter, zone)),
        ]:
            share = (times[chosen] <= table.seconds[rule]).mean()
            assert (found["mean"][name], found.share[name]) == pytest.approx(
                (times[chosen].mean(), share)
            )
            is_met = times[chosen].mean() <= 200 if rule == 1 else share >= table.share[rule] / 100
            assert found.met[name] == is_met
    assert "NE: First engine within 5 min of the call, at every place" in set(result.forecast.rule)
    assert "Turnout is each station's own (TURNOUT_FIELD)" in first_page(result)
    assert "Call handling is taken to be 30 s (HANDLING)" in first_page(result)


def test_the_second_engine_is_measured_where_the_log_has_it_and_people_are_modelled():
    runs = log(400, engines=2)
    table = pd.DataFrame(
        {"clock": "dispatch", "seconds": 400, "engines": [2, 3, None], "people": [None, None, 8]}
    )
    result = study(
        runs, stations=town.stations(crew=4, stay=1), fixed="stay", rules=table, staff="crew"
    )
    assert rows(result)["mean"].town == pytest.approx(runs.response[runs["first"] == 0].mean())
    assert [rows(result, rule=rule).basis.town for rule in range(3)] == ["log", "model", "model"]
    assert "measured on 400 calls" in first_page(result)


def test_typical_times_stand_in_for_a_log_and_the_first_page_says_so(trips):
    result = study(clock="call", standard=360)
    chances = student.cdf(np.log((360 - 80 - 64) / (trips.min(axis=0) + 60)) / 0.3, 4)
    found = rows(result).loc["town"]
    assert (found.share, found.basis) == (pytest.approx(chances.mean()), "typical")
    assert found.share_lo < found.share - 0.05
    for words in ["typical times of two big cities", "ten points out", "1 min 20 s", "1 min 4 s"]:
        assert words in first_page(result)
    assert rows(study(startup=0))["mean"].town == pytest.approx(trips.min(axis=0).mean())


def test_a_rule_on_every_place_is_judged_by_the_farthest_and_its_range(trips):
    farthest = trips.min(axis=0).max() + 60
    for limit, met in [(farthest - 1, 0), (farthest + 1, -1), (1.2 * farthest + 1, 1)]:
        assert rows(study(standard=limit, target=100)).met.fillna(-1).town == met
    assert rows(study(standard=farthest - 59, target=100, startup=0)).met.town == 1


def test_a_building_may_have_its_own_standard_and_a_call_has_its_buildings():
    limits = np.where(EVERYWHERE // SIZE < 6, 150, np.nan)
    runs = log(500)
    alike = {"roads": town.dispatch.roads(), "stations": town.stations(stay=1), "fixed": "stay"}
    result = centdian.study(
        town.at(EVERYWHERE, own=limits), standard_field="own", runs=runs, add=0, **alike
    )
    assert result.share == pytest.approx(
        (runs.travel <= np.nan_to_num(limits, nan=240)[runs.node]).mean()
    )


@pytest.mark.parametrize("is_split", [True, False])
def test_turnout_belongs_to_the_station_and_the_career_station_is_not_closed(is_split):
    runs = log(700, turnouts=VOLUNTEERS, busy=1500).assign(busy=np.nan)
    runs = runs if is_split else runs.assign(turnout=np.nan, travel=np.nan)
    result = study(runs, stations=town.stations(), clock="dispatch", standard=300, max_loss=600)
    assert result.share == pytest.approx(in_time(runs, 300, "response"))
    turnouts = result.sites.turnout[result.sites.option == "today"].to_numpy()
    if is_split:
        assert_allclose(turnouts, [*VOLUNTEERS.values()], rtol=0.1)
    else:
        assert_allclose(turnouts, [0, 240, 240], atol=60)
        assert "with no turnout assumed" in first_page(result)
    assert "Station 1" not in set(result.sites.name[result.sites.status == "closed"])
    assert result.areas.load[0] > 0.8


def test_slow_roads_or_a_misplaced_station_are_not_taken_for_a_turnout():
    """Station 0 is plain, 1 has slow roads, 2 is far from its point, and 3 turns out late."""
    rng = np.random.default_rng(0)
    station = np.arange(4).repeat([3000, 600, 600, 600])
    trips = rng.uniform(20, 300, len(station))
    driven = np.select([station == 1, station == 2], [1.8 * trips, np.hypot(trips, 170)], trips)
    responses = (100 + 150 * (station == 3) + driven) * np.exp(rng.normal(0, 0.1, len(station)))
    assert_allclose(inferred_delays(responses, trips, station, 4), [0, 0, 0, 150, 0], atol=25)


def test_a_station_with_few_runs_is_drawn_towards_the_others():
    runs = log(500, turnouts={"E1": 55, "E2": 65})
    few = runs[runs.unit == "E3"].index
    runs = runs.drop(few[1:]).assign(turnout=lambda each: each.turnout.where(each.unit != "E3", 72))
    sites = study(town.as_runs(runs), clock="dispatch").sites
    assert_allclose(sites.turnout[:2], [55, 65], rtol=0.05)
    assert 60 < sites.turnout[2] < 68


def test_slower_nights_are_shown_apart():
    runs = log(900)
    is_night = runs.dispatched.str[11:13] < "06"
    result = study(
        town.as_runs(runs.assign(turnout=runs.turnout + 45 * is_night)), clock="dispatch"
    )
    assert "the usual turnout is 1 min 4" in first_page(result)
    assert "At night" not in first_page(study(runs, clock="dispatch"))


def test_a_log_with_no_clearing_times_is_replayed_with_busy():
    runs = log(900, busy=3000)
    whole, unknown = (study(each).options.replayed[0] for each in (runs, runs.assign(busy=np.nan)))
    assert np.isnan(unknown)
    assert study(runs.assign(busy=np.nan), busy=54).options.replayed[0] == pytest.approx(
        whole, abs=0.01
    )


def test_districts_may_overlap_have_gaps_and_be_in_another_crs():
    """The last is the first one's second polygon, and no building lies in the one before it."""
    cuts = [(-1, 6.5), (3.5, 8.5), (20, 21), (10.5, 11.5)]
    areas = shapes([box(a * BLOCK, -BLOCK, b * BLOCK, SIZE * BLOCK) for a, b in cuts]).translate(
        *ORIGIN
    )
    districts = shapes(list(areas), UTM, ward=["A", "B", "Moor", "A"]).to_crs(4326)
    runs = log(500)
    result = study(runs, districts=districts, districts_name="ward")
    column = runs.node // SIZE
    found = rows(result)
    assert found.calls.to_dict() == {
        "A": ((column <= 6) | (column == 11)).sum(),
        "B": column.between(4, 8).sum(),
        "Moor": 0,
        "town": 500,
    }
    assert pytest.approx(in_time(runs[column.between(4, 8)])) == found.share.B
    assert found.loc["Moor", ["share", "met"]].isna().all()
    assert found.geometry.A.area == pytest.approx(8.5 * 14 * BLOCK**2, rel=1e-3)
    with pytest.raises(centdian.CentdianError, match="no building lies in any of its districts"):
        study(districts=districts[2:3])


def test_a_place_on_a_border_is_in_one_district():
    x = NODES[5 * SIZE, 0] + ORIGIN[0]
    halves = shapes([box(x - 9000, 4.9e6, x, 5.1e6), box(x, 4.9e6, x + 9000, 5.1e6)], UTM)
    calls = rows(study(districts=halves)).calls
    assert calls.iloc[0] + calls.iloc[1] == calls.town == len(NODES)


@pytest.mark.slow
@expecting(*LOOSE_ROADS, FAR, STRAYS, "wrong road")
def test_lauf_is_judged_by_its_farthest_house_on_raw_and_prepared_roads_alike():
    homes, roads, stations = (read("lauf", layer) for layer in ("buildings", "roads", "stations"))
    fields = {"oneway": "oneway", "speed": "maxspeed"}
    prepared = centdian.prepareroads(roads, **fields, startup=60).output
    alike = {"stations": stations.assign(stay=1), "fixed": "stay", "add": 0}
    single = centdian.coverage(
        homes, stations=stations, roads=prepared, metric=2, cost=1, turnout=144
    )
    result = centdian.study(homes, roads=roads, clock="call", standard=500, target=100, **alike)
    minutes, seconds = divmod(round(single.output.cost.max()), 60)
    assert f"not met. The farthest building takes {minutes} min {seconds} s" in result.summary
    assert result.share == pytest.approx((single.output.cost <= 500).mean(), abs=1e-3)
    ways = [
        {"roads": roads},
        {"roads": roads, **fields},
        {"roads": centdian.prepareroads(roads, **fields).output},
    ]
    assert np.ptp([centdian.study(homes, **each, **alike).share for each in ways]) < 1e-4


@pytest.mark.slow
@expecting("far from the roads", FAR)
def test_london_is_judged_by_its_two_rules_as_measured():
    log_ = centdian.readcalls(shared("data/london_2017.csv.gz"), source_crs="EPSG:27700")
    stations = read("london", "stations").query("closed == 0").assign(stay=1)
    result = centdian.study(
        log_.calls[["geometry"]][::3],
        roads=read("london", "roads"),
        stations=stations, fixed="stay", add=0, runs=log_.runs,
        rules=ROOT / "resources" / "rules" / "lfb.csv",
    )  # fmt: skip
    found = result.forecast[result.forecast.district.isna()]
    assert found["mean"].round().tolist() == [318, 399]
    assert_allclose(found.calls, [30_428, 11_966], atol=20)
    assert found.met.tolist() == [1, 1]
    assert not (result.calls.cause == "turnout").any()
