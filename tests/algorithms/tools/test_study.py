"""The whole study is held to the single tools."""

import re
import warnings
from html import unescape

import geopandas as gpd
import numpy as np
import pytest
from numpy.testing import assert_allclose
from support.data import ROOT
from support.frames import ORIGIN, UTM, points, read, shapes
from support.town import chapters, first_page
from support.warned import LOOSE_ROADS, STRAYS, expecting

import centdian

pytestmark = expecting(*LOOSE_ROADS)
FIGURES = ["mean", "p90", "worst", "covered", "ontime", "p90_exp"]
BY_ROAD = {"metric": "road", "cost": "seconds"}
ONE_ENGINE = "runs were made by 2 units"
NASTY = "<h2>A&B</h2> $x^{"


@pytest.fixture(scope="module")
def kotka():
    homes, roads = read("kotka")[::4], read("kotka", "roads")
    stations = gpd.read_file(ROOT / "resources" / "made_up_stations.geojson")
    with warnings.catch_warnings():
        for text in LOOSE_ROADS:
            warnings.filterwarnings("ignore", f".*{text}", centdian.CentdianWarning)
        log = ROOT / "resources" / "made_up_log.csv"
        runs = centdian.readcalls(log, priority="Priority", urgent="urgent").runs
        prepared = centdian.prepareroads(roads, oneway="oneway", speed="maxspeed").output
        alike = {"roads": prepared, "stations": stations, "name": "name"}
        whole = centdian.study(homes, runs=runs, add=2, max_loss=600, **alike)
        fit = centdian.calibrate(runs, **alike)
    return homes, roads, stations, runs, whole, fit


@expecting(ONE_ENGINE)
def test_each_option_has_the_figures_that_coverage_and_workload_give_its_sites(kotka):
    homes, _, _, runs, whole, fit = kotka
    options = whole.options.set_index("option")
    assert list(options.index) == ["today", "add 1", "add 2", "move 1", "close 1"]
    assert options[["added", "closed"]].to_numpy().tolist() == [
        [0, 0],
        [1, 0],
        [2, 0],
        [1, 1],
        [0, 1],
    ]
    for key, sites in whole.sites.groupby("option"):
        alike = {"stations": sites, "roads": fit.output, **BY_ROAD}
        single = centdian.coverage(homes, **alike).summary_
        assert_allclose(options.loc[key, FIGURES].astype(float), single[FIGURES].iloc[-1], 1e-4)
        busy = centdian.workload(runs, **alike).summary_
        assert options.replayed[key] == pytest.approx(busy.ontime.iloc[-1], abs=1e-4)
    assert options.ontime["close 1"] < options.ontime["today"] < options.ontime["add 1"]


@pytest.mark.parametrize(("key", "add", "close"), [("add 1", 1, 0), ("move 1", 1, 1)])
def test_an_option_is_as_good_as_the_plan_of_planstations(kotka, key, add, close):
    homes, _, stations, _, whole, fit = kotka
    plans = centdian.planstations(
        homes, existing=stations, add=add, close=close, roads=fit.output, **BY_ROAD
    ).sites
    best = plans.ontime[plans.role == "ontime"].iloc[0]
    assert whole.options.set_index("option").ontime[key] == pytest.approx(best, abs=0.01)


def test_the_layers_of_today_are_those_of_coverage(kotka):
    homes, _, stations, _, whole, fit = kotka
    single = centdian.coverage(homes, stations=stations, name="name", roads=fit.output, **BY_ROAD)
    assert whole.late.site_fid.tolist() == single.output.index[single.output.covered == 0].tolist()
    assert len(whole.late) > 0
    assert_allclose(whole.areas.load, single.areas.load)
    assert_allclose(whole.bands.load, single.bands.load)


def test_the_first_page_judges_by_the_log_and_the_chapters_follow_in_order(kotka):
    *_, runs, whole, _ = kotka
    timed = runs[(runs.urgent == 1) & runs.travel.notna()]
    assert f"The log shows {(timed.travel <= 240).mean():.1%} of urgent calls" in first_page(whole)
    assert chapters(whole)[:3] == ["Today", "Why calls are late", "Add 1 station"]
    assert re.findall(r"<h2>Appendix [A-F]. (.*?)</h2>", whole.report) == [
        "All districts and stations",
        "What the dispatch log shows",
        "How well the model fits the log",
        "Who is within reach today",
        "How busy the engines are",
        "Faults in the data, and the method",
    ]
    links = re.findall(r'href="#(\w+)"', whole.report)
    assert links == re.findall(r'class="chapter" id="(\w+)"', whole.report)
    assert "bare driving" not in first_page(whole)
    assert len(set(whole.log)) == len(whole.log)


def test_bare_times_are_those_of_coverage_and_meet_the_standard_only_on_paper(kotka):
    homes, roads, stations, *_ = kotka
    stations = stations.assign(name=[NASTY, "B"])
    result = centdian.study(homes, roads=roads, stations=stations, add=1, startup=0, target=80)
    prepared = centdian.prepareroads(roads, oneway="oneway", speed="maxspeed").output
    single = centdian.coverage(homes, stations=stations, roads=prepared, **BY_ROAD).summary_
    assert_allclose(result.options[FIGURES].iloc[0], single[FIGURES].iloc[-1], 1e-4)
    assert "On paper the standard is met" in result.summary
    assert "bare driving" in first_page(result)
    assert result.options[["ontime", "replayed"]].isna().all(axis=None)
    assert NASTY not in result.report
    assert NASTY in unescape(result.report)
    with pytest.raises(centdian.CentdianError, match="several plans"):
        centdian.coverage(homes, stations=result.sites)


def test_without_stations_it_plans_from_nothing(kotka):
    homes, roads, _, runs, *_ = kotka
    with pytest.warns(centdian.CentdianWarning, match="not fitted to the log. That takes STATIONS"):
        result = centdian.study(homes, roads=roads, runs=runs, standard=160, startup=0)
    options = result.options
    assert options.option.tolist() == ["today", "add 1", "add 2", "add 3"]
    assert (options.covered[0], np.isnan(options["mean"][0])) == (0, True)
    fewest = int((options.covered >= 0.9).idxmax())
    assert len(result.areas) == fewest > 1
    assert f"is “Build {fewest} stations”" in result.summary
    assert chapters(result)[:2] == ["Today", "Why calls are late"]


def test_a_log_that_is_too_short_to_fit_is_said_and_the_study_goes_on(kotka):
    homes, roads, stations, runs, *_ = kotka
    with pytest.warns(centdian.CentdianWarning, match="not fitted to the log"):
        result = centdian.study(
            homes, roads=roads, stations=stations, name="name", runs=runs[:9], add=0
        )
    assert "How well the model fits the log" not in result.report
    assert "typical times of two big cities" in first_page(result)


def test_stations_that_must_stay_are_neither_moved_nor_closed(kotka):
    homes, roads, stations, *_ = kotka
    options = {"roads": roads, "fixed": "stay", "add": 0, "standard": 120, "max_loss": 600}
    sites = centdian.study(homes, stations=stations.assign(stay=[0, 1]), **options).sites
    assert set(sites.name[sites.status == "closed"]) == {"Made-up station 1"}
    result = centdian.study(homes, stations=stations.assign(stay=1), **options)
    assert result.options.option.tolist() == ["today"]
    assert "The options" not in result.report


def test_what_it_cannot_study_is_refused(kotka):
    homes, roads, stations, *_ = kotka
    with pytest.raises(centdian.CentdianError, match="no station to study"):
        centdian.study(homes, roads=roads, add=0)
    with pytest.raises(centdian.CentdianError, match="these are not runs.*readcalls"):
        centdian.study(homes, roads=roads, stations=stations, runs=homes)
    with pytest.raises(centdian.CentdianError, match="ADD must be at most 10"):
        centdian.study(homes, roads=roads, add=11)


def test_the_advice_rests_on_the_forecast_and_is_no_rosier_than_the_log(kotka):
    """A twentieth of the runs get a wrong stamp, which the fit passes over but the log counts."""
    homes, roads, stations, runs, *_ = kotka
    runs = runs.assign(travel=runs.travel.where(runs.index % 20 > 0, 3000))
    whole = centdian.study(homes, roads=roads, stations=stations, runs=runs, target=85)
    shares = whole.forecast[whole.forecast.district.isna()].set_index("option").share
    measured = (runs.travel[(runs.urgent == 1) & runs.travel.notna()] <= 240).mean()
    assert shares.today == pytest.approx(measured, abs=0.002)
    assert shares.max() < 0.95
    key = shares.index[shares >= 0.85][0]
    assert re.search(
        f"“{key.title()} stations?”, which would reach {shares[key]:.1%}", whole.summary
    )


@expecting(STRAYS)
def test_once_nearly_all_are_reached_an_option_lowers_the_mean():
    """The one far house would draw a station to itself, and away from the two villages."""
    xy = [(x, 10) for x in [*range(4000, 4300, 3), *range(5000, 5300, 3), 12_000]]
    road = shapes(["LINESTRING(0 0, 12000 0)"], UTM).translate(*ORIGIN)
    result = centdian.study(points(np.add(xy, ORIGIN), UTM), roads=road, add=2, startup=0)
    sites = result.sites[result.sites.option == "add 2"]
    assert_allclose(sorted(sites.x - ORIGIN[0]), [4150, 5150], atol=50)
    assert re.search(r"\d+ m west of the town&#x27;s middle; \d+ m east of", result.report)


def test_with_no_time_left_it_still_gives_every_option_and_says_so(kotka):
    homes, roads, stations, *_ = kotka
    with pytest.warns(centdian.CentdianWarning, match="TIME_LIMIT cut the search for the option"):
        result = centdian.study(
            homes, roads=roads, stations=stations, standard=150, time_limit=0.001
        )
    assert result.options.added.tolist()[:4] == [0, 1, 2, 3]
    assert result.options.ontime[:4].is_monotonic_increasing


@expecting(ONE_ENGINE, "Take these roads as a rough guide")
def test_a_station_without_an_engine_is_said(kotka):
    homes, roads, stations, runs, *_ = kotka
    options = {"roads": roads, "runs": runs[:200], "name": "name", "engines": "n", "add": 0}
    options["max_loss"] = 600
    with pytest.warns(centdian.CentdianWarning, match="ENGINES is 0 for Made-up station 2"):
        result = centdian.study(homes, stations=stations.assign(n=[1, 0]), **options)
    closed = result.sites.name[
        (result.sites.option == "close 1") & (result.sites.status == "closed")
    ]
    left = result.options.replayed[0] * (closed.item() == "Made-up station 2")
    assert result.options.replayed.iloc[-1] == left
