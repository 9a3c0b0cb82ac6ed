"""The road tools, against Floyd and Warshall's algorithm and against a search from every vertex."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import cKDTree
from shapely.geometry import LineString, box
from support.frames import ORIGIN, UTM, points, read, shapes, xy_of
from support.grid import shortest_ways, street_grid
from support.warned import LOOSE_ROADS, PLANAR, expecting

import centdian
from centdian.algorithms.api.frames import to_source
from centdian.algorithms.declared.roadtradeoff import RoadTradeoff
from centdian.algorithms.inputs.buildings import read_town
from centdian.algorithms.inputs.given import Given
from centdian.algorithms.inputs.places import Places
from centdian.algorithms.inputs.roads.joining import Routes
from centdian.algorithms.messages import Feedback
from centdian.algorithms.solvers.roads.shortcuts import Shortcuts, cheapest

pytestmark = expecting(PLANAR, *LOOSE_ROADS)
LOOP = ["LINESTRING(0 0, 100 0)", "LINESTRING(100 0, 100 100, 0 100, 0 0)"]


def unbeaten(worst, mean):
    """Indices, by comparing all pairs among those that a first pass leaves."""
    kept = np.flatnonzero((worst <= worst[mean.argmin()] + 1) & (mean <= mean[worst.argmin()] + 1))
    w = worst[kept, None] - worst[kept]
    m = mean[kept, None] - mean[kept]
    return kept[~((w > -1e-7) & (m > -1e-7) & ((w > 1e-6) | (m > 1e-7))).any(axis=1)]


def cost(buildings, site, roads, **options):
    found = centdian.coverage(
        points(buildings), stations=points(site), roads=roads, metric=2, **options
    )
    return found.output.cost.tolist()


@pytest.mark.parametrize("seconds", [False, True])
@expecting("SPEED is not used")
def test_small_graphs_with_one_way_streets_and_stations(seconds):
    rng = np.random.default_rng(seconds)
    for case in range(40):
        nodes, edges = street_grid(rng, jitter=15 * (case % 2))
        way = shortest_ways(nodes, edges, seconds)
        main = np.flatnonzero(np.isfinite(way[0] + way[:, 0]))
        homes = rng.choice(main, 12)
        stations = rng.choice(main, case % 3)
        weights = rng.integers(1, 4, 12)
        costs = np.minimum(way[main][:, homes], way[stations][:, homes].min(axis=0, initial=np.inf))
        worst = costs.max(axis=1)
        mean = costs @ weights / weights.sum()

        roads = shapes(
            [LineString(nodes[[a, b]] + ORIGIN) for a, b, *_ in edges],
            UTM,
            oneway=[["no", "yes", "-1"][edge[2]] for edge in edges],
            maxspeed=[str(edge[3]) for edge in edges],
        )
        options = {"roads": roads, "oneway": "oneway", "cost": int(seconds), "speed": "maxspeed"}
        options["existing"] = points(nodes[stations] + ORIGIN, UTM) if len(stations) else None
        town = points(nodes[homes] + ORIGIN, UTM, w=weights)
        front = centdian.roadtradeoff(town, "w", spacing=1000, **options).front
        found = [np.abs(nodes[main] + ORIGIN - site).sum(axis=1).argmin() for site in xy_of(front)]
        assert sorted(found) == list(unbeaten(worst, mean))
        assert_allclose(front[["worst", "mean"]].T, [worst[found], mean[found]], atol=1e-6)

        sites = points(nodes[main] + ORIGIN, UTM)
        scored = centdian.scoresites(town, "w", candidates=sites, metric="road", **options).output
        assert_allclose(scored[["worst", "mean"]].T, [worst, mean], atol=1e-6)
        assert list(np.flatnonzero(scored.pareto)) == sorted(found)


@pytest.mark.parametrize(
    ("name", "oneway", "has_stations"),
    [
        ("kotka", None, False),
        ("kotka", "oneway", False),
        ("lauf", None, False),
        ("lauf", "oneway", True),
    ],
)
@pytest.mark.slow
@expecting("but it was not chosen as ONEWAY")
def test_real_towns_equal_a_search_from_every_vertex(name, oneway, has_stations):
    buildings = read(name)
    roads = read(name, "roads")
    quiet = Feedback()
    existing = read(name, "stations") if has_stations else None
    sources = {
        "INPUT": to_source("", buildings, []),
        "ROADS": to_source("", roads, roads.columns[:-1]),
    }
    inputs = Given(RoadTradeoff, {**sources, "ONEWAY": oneway})
    town = read_town(inputs, quiet)
    routes = Routes.read(inputs, town, quiet)
    served = np.inf
    if has_stations:
        places = Places.read(to_source("", existing, []), town, quiet)
        stations = routes.from_places(places, 0, quiet)
        served = np.min([stations.from_site(site) for site in range(len(existing))], axis=0)
    trips = routes.from_vertices(50, 0)
    assert cKDTree(trips.points).query(trips.points, k=2)[0].max() <= 50
    every = (np.minimum(trips.from_site(site), served) for site in range(len(trips.points)))
    worst, mean = np.array([(costs.max(), costs.mean()) for costs in every]).T
    best = unbeaten(worst, mean)
    best = best[np.argsort(mean[best])]

    result = centdian.roadtradeoff(buildings, roads=roads, oneway=oneway, existing=existing)
    assert_allclose(result.front[["worst", "mean"]].T, [worst[best], mean[best]])
    scored = centdian.scoresites(
        buildings, candidates=result.sites, metric=2, roads=roads, oneway=oneway, existing=existing
    )
    assert_allclose(scored.output[["worst", "mean", "p90"]], result.sites[["worst", "mean", "p90"]])


def test_legs_count_and_trips_run_from_the_station():
    homes = [[70, -5], [10, -5], [30, -5]]
    site = [[30, -2]]
    assert cost(homes, site, shapes(LOOP)) == pytest.approx([47, 27, 7])
    for value, expected in [("yes", [47, 387, 7]), ("-1", [367, 27, 7]), (None, [47, 27, 7])]:
        roads = shapes(LOOP, oneway=[value, "no"])
        assert cost(homes, site, roads, oneway="oneway") == pytest.approx(expected)


def test_a_bridge_does_not_join_the_road_under_it():
    roads = shapes(["LINESTRING(0 0, 100 0)", "LINESTRING(100 0, 100 50, 50 50, 50 -50)"])
    assert cost([[50, -50]], [[0, 0]], roads) == pytest.approx([300])


@pytest.mark.parametrize(
    ("tag", "kmh"),
    [("50", 50), (60, 60), ("30 mph", 48.28032), ("70 km/h", 70), ("50;30", 30), ("walk", 6)]
    + [("3.25E+01", 32.5), ("DE:urban", 50)]
    + [(tag, 40) for tag in ("none", None, "", 0, "DE:fast", "-5")],
)
@expecting("not understood")
def test_speeds_as_they_come(tag, kmh):
    roads = shapes(["LINESTRING(0 0, 1000 0)"], maxspeed=[tag])
    found = cost([[1000, 20]], [[0, 0]], roads, cost="seconds", speed="maxspeed", default_speed=40)
    assert found == pytest.approx([3600 / kmh + 1.8])


def test_tags_that_are_not_understood_are_named():
    roads = shapes(LOOP, oneway=["sometimes", None])
    with pytest.warns(centdian.CentdianWarning, match=r"not understood \(sometimes\) in feature 0"):
        assert cost([[0, 0]], [[30, 0]], roads, oneway="oneway") == [30]


def test_a_one_way_dead_end_leaves_every_worst_finite():
    roads = shapes([*LOOP, "LINESTRING(200 0, 100 0)"], oneway=[None, None, "yes"])
    with pytest.warns(centdian.CentdianWarning, match=r"\(feature 1\) the nearest road cannot be"):
        result = centdian.roadtradeoff(points([[0, 0], [200, 0]]), roads=roads, oneway="oneway")
    assert result.front.worst.min() == 100


def test_far_buildings_and_loose_lines_are_reported():
    with pytest.warns(
        centdian.CentdianWarning, match=r"\(feature 0\) it is far to the main network"
    ):
        assert cost([[50, -900]], [[50, 0]], shapes(LOOP)) == [900]
    crossing = [f"LINESTRING({i} 0, {i} 90)" for i in range(5)] + ["LINESTRING(-9 5, 99 5)"]
    with pytest.warns(centdian.CentdianWarning, match="fall into 6 pieces.*split or snap"):
        cost([[1, 1]], [[9, 5]], shapes(crossing))


def test_land_and_limit():
    town = points([[0, 0], [0, 0], [0, 0], [400, 0]])
    roads = shapes(["LINESTRING(0 0, 400 0)"])
    assert centdian.roadtradeoff(town, roads=roads).front.x.tolist() == [0, 50, 100, 150, 200]
    lake = shapes([box(50, -9, 160, 9)])
    result = centdian.roadtradeoff(town, roads=roads, excluded=lake, max_worst=360)
    assert result.front.x.tolist() == [0, 50, 200]
    assert result.sites.x[3] == 50
    with pytest.raises(centdian.CentdianError, match="no vertex of the main road network"):
        centdian.roadtradeoff(town, roads=roads, allowed=shapes([box(0, 5, 9, 9)]))


def test_the_report_shows_before_and_after():
    town = points([[0, 0], [400, 0]])
    roads = shapes(["LINESTRING(0 0, 400 0)"])
    result = centdian.roadtradeoff(town, roads=roads, existing=points([[0, 0]]))
    assert "The existing stations give a mean of 200 m and a worst of 400 m" in result.summary
    assert "Today, without it" in result.report
    assert "Balanced" in result.report


def test_roads_of_another_place_are_refused():
    roads = shapes([LineString([(10.5, 45.1), (10.6, 45.1)])], UTM)
    with pytest.raises(
        centdian.CentdianError, match="km from the buildings. Check both layers' CRS"
    ):
        centdian.roadtradeoff(points([ORIGIN], UTM), roads=roads)


def test_shortcuts_keep_every_cost():
    rng = np.random.default_rng(0)
    size = 2000
    tails = rng.integers(size, size=5000)
    heads = (tails + rng.choice([-41, -1, 1, 41], 5000)) % size
    matrix = cheapest(tails, heads, rng.integers(0, 9, 5000).astype(float), size)
    shortcuts = Shortcuts.of(matrix)
    assert len(shortcuts.core) < size / 2
    for starts in rng.integers(size, size=(20, 2)):
        expected = (dijkstra(matrix, indices=starts) + [[3], [0.5]]).min(axis=0)
        assert_allclose(shortcuts.search(starts, np.array([3, 0.5])), expected)


def test_a_few_places_join_where_they_would_among_many():
    sources = {
        "INPUT": to_source("", read("kotka"), []),
        "ROADS": to_source("", read("kotka", "roads"), ["highway"]),
    }
    given = Given(RoadTradeoff, sources)
    town = read_town(given, Feedback())
    router = Routes.read(given, town, Feedback()).router
    rng = np.random.default_rng(0)
    far = town.points[:200] + rng.normal(0, 3000, (200, 2))
    places = rng.permutation(np.vstack([town.points[:200], far, router.network.nodes[:200]]))
    together = router.access(places, True)[0].locations
    for few in np.split(np.arange(len(places)), 60):
        alone = router.access(places[few], True)[0].locations
        assert alone.edge.tolist() == together.edge[few].tolist()
        assert alone.leg.tolist() == together.leg[few].tolist()
    assert "_frontage_index" in vars(router)
