"""The coverage study, against a separate search from each station."""

import re
import sqlite3
from contextlib import closing

import numpy as np
import pytest
from numpy.testing import assert_allclose
from shapely.geometry import LineString, Point
from shapely.ops import unary_union
from support.frames import ORIGIN, UTM, points, read, shapes, village, xy_of
from support.grid import shortest_ways, street_grid
from support.warned import FAR, LOOSE_ROADS, STRAYS, expecting

import centdian
from centdian.algorithms.geometry.geos import contains

pytestmark = expecting(STRAYS, FAR, *LOOSE_ROADS)
WARNING = centdian.CentdianWarning
ERROR = centdian.CentdianError


def at(xy, **columns):
    return points(np.array(xy) + ORIGIN, UTM, **columns)


def test_first_and_second_cost_with_one_way_streets_and_turnout():
    rng = np.random.default_rng(0)
    for case in range(25):
        nodes, edges = street_grid(rng, jitter=15)
        # Places in mid-street: the reference has a node there, and the roads have none.
        cuts = [(a, b, way, kmh, np.sort(rng.random(2))) for a, b, way, kmh in edges]
        inner = [nodes[a] + t * (nodes[b] - nodes[a]) for a, b, *_, shares in cuts for t in shares]
        pieces = [
            (*pair, way, kmh)
            for i, (a, b, way, kmh, _) in enumerate(cuts)
            for pair in [(a, 25 + 2 * i), (25 + 2 * i, 26 + 2 * i), (26 + 2 * i, b)]
        ]
        places = np.vstack([nodes, inner])
        ways = shortest_ways(places, pieces, seconds=True)
        homes = np.flatnonzero(np.isfinite(ways[0]))
        stations = rng.choice(np.flatnonzero(np.isfinite(ways[:, 0])), 2 + case % 7)
        turnouts = rng.uniform(0, 20, len(stations))
        costs = ways[stations][:, homes] + turnouts[:, None]

        found = centdian.coverage(
            at(places[homes]),
            stations=at(places[stations], wait=turnouts),
            roads=shapes(
                [LineString(nodes[[a, b]] + ORIGIN) for a, b, *_ in edges],
                UTM,
                oneway=[edge[2] for edge in edges],
                kmh=[edge[3] for edge in edges],
            ),
            **{"metric": 2, "cost": 1, "oneway": "oneway", "speed": "kmh", "turnout_field": "wait"},
        ).output
        assert_allclose(found[["cost", "cost2"]].T, np.sort(costs, axis=0)[:2], atol=1e-6)
        assert_allclose(found[["station", "station2"]].T, np.argsort(costs, axis=0)[:2])


@pytest.mark.parametrize("metric", [0, 1])
def test_the_tables_in_the_plane(metric):
    rng = np.random.default_rng(metric)
    xy = village(n=200)
    weights = rng.integers(1, 5, 200)
    standards = rng.choice([300, 600], 200)
    sites = village(1, 5)
    costs = np.linalg.norm(sites[:, None] - xy, metric + 1, axis=2)
    town = at(xy, w=weights, s=np.where(standards == 300, np.nan, 600), d=np.arange(200) % 3)
    options = {"standard": 300, "standard_field": "s", "district": "d", "limits": [200, 500]}
    found = centdian.coverage(
        town, "w", stations=at(sites), baseline=at(sites[:2]), metric=metric, **options
    )
    first, second = np.sort(costs, axis=0)[:2]
    assert_allclose(
        found.output[["cost", "cost2", "change"]].T,
        [first, second, first - costs[:2].min(axis=0)],
        atol=1e-6,
    )

    def figures(chosen):
        mean = np.average([first, first <= standards, second <= standards], 1, weights * chosen)
        return [chosen.sum(), first[chosen].max(), *mean]

    names = ["buildings", "worst", "mean", "covered", "covered2"]
    assert_allclose(
        found.summary_[names],
        [figures(town.d.isin(d).to_numpy()) for d in ([0], [1], [2], [0, 1, 2])],
    )
    assert found.summary_.district.isna().tolist() == [False] * 3 + [True]
    for area in found.areas.itertuples():
        own = costs.argmin(axis=0) == area.station
        assert_allclose([getattr(area, name) for name in names[:4]], figures(own)[:4])
        without = np.delete(costs, area.station, axis=0).min(axis=0) <= standards
        assert_allclose([area.load, area.if_closed], np.average([own, without], 1, weights))
        assert (contains(area.geometry, xy + ORIGIN) == own).all()
    for band in found.bands.itertuples():
        own = (first > band.cost_from) & (first <= band.cost_to)
        assert band.load == pytest.approx(np.average(own, weights=weights))
        assert (contains(band.geometry, xy + ORIGIN) == own).all()
    scored = centdian.scoresites(
        town, "w", candidates=at(village(2, 60)), metric=metric, standard=300, standard_field="s"
    )
    trips = np.linalg.norm(village(2, 60)[:, None] - xy, metric + 1, axis=2)
    assert_allclose(scored.output.covered, np.average(trips <= standards, 1, weights))


def test_a_slow_station_has_a_smaller_area_and_its_streets_say_so():
    road = shapes(["LINESTRING(0 0, 1000 0, 4000 0)"], UTM).translate(*ORIGIN)
    found = centdian.coverage(
        at([[500, 20], [3900, 20]]),
        stations=at([[0, 0], [4000, 0]], wait=[None, 180], n=["Town", None]),
        **{"roads": road, "metric": 2, "cost": 1, "default_speed": 36, "limits": "100, 250"},
        **{"turnout_field": "wait", "name": "n", "reach": 100},
    )
    assert found.areas["name"].tolist() == ["Town", "Station 1"]
    assert_allclose(
        found.areas.bounds - [*ORIGIN, *ORIGIN],
        [[-100, -100, 2900, 100], [2900, -100, 4100, 100]],
        atol=3,
    )
    streets = found.streets.assign(metres=found.streets.length).drop(columns="geometry")
    assert_allclose(streets, [[0, 0, 100, 1000], [0, 100, 250, 1500], [1, 100, 250, 700]])
    assert "Areas and bands stop 100 m from the roads." in found.log
    assert "a worst of 3 min 12 s" in found.summary


@pytest.mark.parametrize("name", ["kotka", "lauf", "liechtenstein", "swellendam", "cambridge"])
def test_areas_and_bands_agree_with_the_buildings_of_real_towns(name):
    town = read(name)
    roads = read(name, "roads")
    stations = town[::700] if name == "kotka" else read(name, "stations")
    oneway = "Direction" if name == "cambridge" else "oneway"
    found = centdian.coverage(town, stations=stations, roads=roads, metric="road", oneway=oneway)
    utm = town.estimate_utm_crs()
    output = found.output
    xy = xy_of(town.to_crs(utm).centroid)
    for layer in (found.areas, found.bands):
        assert layer.is_valid.all()
        assert unary_union(list(layer.geometry)).area == pytest.approx(
            sum(g.area for g in layer.geometry), rel=1e-7
        )
    areas = found.areas.to_crs(utm)
    bands = found.bands.to_crs(utm)
    assert sum(
        contains(a.geometry, xy[output.station == a.station]).sum() for a in areas.itertuples()
    ) >= 0.99 * len(xy)
    own = [(output.cost > b.cost_from) & (output.cost <= b.cost_to) for b in bands.itertuples()]
    assert sum(
        contains(band, xy[each]).sum() for band, each in zip(bands.geometry, own)
    ) >= 0.97 * np.sum(own)
    reach = float(
        next(line for line in found.log if "bands stop" in line).split()[4].replace(",", "")
    )
    lines = unary_union(list(roads.to_crs(utm).geometry))
    corners = np.vstack([part.exterior.coords for area in areas.geometry for part in area.geoms])
    assert (
        max(lines.distance(Point(*each)) for each in corners[:: len(corners) // 100]) < reach * 1.15
    )


def test_cambridge_is_served_much_as_its_own_districts_say():
    town = read("cambridge")
    districts = read("cambridge", "engine_districts")
    options = {"roads": read("cambridge", "roads"), "oneway": "Direction", "name": "SITE_NAME"}
    found = centdian.coverage(
        town, stations=read("cambridge", "stations"), metric=2, **options
    ).output
    engine = found["name"].replace("Fire Headquarters", "1").str[-1]
    inside = [contains(each, xy_of(town)) for each in districts.to_crs(town.crs).geometry]
    same = sum((engine[own] == name[-1]).sum() for own, name in zip(inside, districts.ENGINE))
    assert same / np.sum(inside) == pytest.approx(0.877, abs=0.001)


def test_one_plan_goes_straight_in_and_several_do_not():
    town = at([[0, 0], [0, 0], [4000, 0], [5200, 0], [5200, 0], [5200, 0]])
    old = at([[0, 0], [4000, 0]])
    planned = centdian.planstations(town, add=1, close=1, existing=old)
    sites = planned.sites
    found = centdian.coverage(
        town, stations=sites[sites.role == "median"], baseline=sites[sites.role == "today"]
    )
    assert found.output.change.tolist() == [0, 0, 1200, -1200, -1200, -1200]
    assert found.areas["name"].tolist() == ["Station 0", "New 1"]
    assert "shorter for 3 buildings. The trip gets longer for 1 building." in found.summary
    for layer, field in [(sites, "role"), (planned.plans, "step")]:
        with pytest.raises(ERROR, match=f"several plans, one for each {field}.*filter"):
            centdian.coverage(town, stations=layer)
        with pytest.raises(ERROR, match="Give EXISTING one of them"):
            centdian.scoresites(town, candidates=old, existing=layer)
    with pytest.warns(WARNING, match="all its sites count as open at once"):
        centdian.coverage(town, stations=centdian.tradeoff(town).sites)


def test_the_report():
    town = at([*village(), [5000, 0], [5020, 0]], d=["<i>x"] * 61 + [None])
    stations = at([[0, 0], [500, 500]], n=["<b>A&B $x^{", "=1+1"])
    options = {
        "name": "n",
        "district": "d",
        "baseline": stations[:1],
        "standard": 1609.344,
        "miles": True,
    }
    page = centdian.coverage(town, stations=stations, **options).report
    for words in ["&lt;b&gt;A&amp;B", "&lt;i&gt;x", "Within 1 mi", "Before and after", "NULL"]:
        assert words in page
    assert ("<b>" in page, "<i>" in page, page.count("<img")) == (False, False, 3)
    assert re.search(r"<td>A</td><td[^>]*>45\.15\d+, 15\.06\d+</td><td[^>]*>2</td>.{19}3\.2%", page)
    assert "Within 700 m" in centdian.tradeoff(town, standard=700).report


def test_a_saved_script_gets_the_fields_and_layers_that_it_got(tmp_path):
    found = centdian.coverage(at([[0, 0]], name=["home"], cost=[5]), stations=at([[0, 9]]))
    assert found.output[["name", "cost_1", "cost", "name_1"]].to_numpy().tolist() == [
        ["home", 5, 9, "Station 0"]
    ]
    assert found.output[["station2", "cost2", "change"]].isna().all(axis=None)
    found.to_file(tmp_path / "c.gpkg")
    with closing(sqlite3.connect(tmp_path / "c.gpkg")) as database:
        assert database.execute("SELECT table_name FROM gpkg_contents").fetchall() == [("output",)]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"limits": "1,200, 2,400"}, "LIMITS must be rising numbers"),
        ({"limits": "near"}, "LIMITS must be rising numbers"),
        ({"limits": list(range(1, 60))}, "at most 50"),
        ({"turnout_field": "t"}, "turnout is a time"),
        ({"standard_field": "t"}, "a standard cannot be negative"),
    ],
)
def test_options_that_are_refused(options, cause):
    with pytest.raises(ERROR, match=cause):
        centdian.coverage(at([[0, 0]], t=[-1]), stations=at([[0, 9]], t=[1]), **options)
