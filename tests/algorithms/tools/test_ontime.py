"""Start-up and scatter, against Floyd and Warshall's trips and scipy's t distribution."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats
from shapely.geometry import LineString
from support.frames import ORIGIN, UTM, points, shapes
from support.grid import shortest_ways, street_grid
from support.warned import FAR, LOOSE_ROADS, STRAYS, expecting

import centdian
from centdian.algorithms.solvers.scores import score
from centdian.algorithms.solvers.weights import Weights

pytestmark = expecting(STRAYS, FAR, *LOOSE_ROADS)
STARTUP = 25
SPREAD = 0.3
TIMED = {"metric": "road", "cost": "seconds"}


def at(xy, **columns):
    return points(np.array(xy) + ORIGIN, UTM, **columns)


def lines(*texts):
    return shapes([f"LINESTRING({text})" for text in texts], UTM).translate(*ORIGIN)


def chances(travel, turnouts, standard, spread=SPREAD):
    return stats.t(4).cdf(np.log(np.maximum(standard - turnouts, 1e-300) / travel) / spread)


def expected(travel, turnouts, standard, weights, spread=SPREAD):
    def share(time):
        return np.average(chances(travel, turnouts, time, spread), weights=weights)

    return share(standard), optimize.brentq(lambda time: share(time) - 0.9, 0, 1e7)


class Grid:
    """Buildings on the junctions of random streets, and four stations with their own turnouts."""

    def __init__(self, seed):
        rng = np.random.default_rng(seed)
        self.nodes, edges = street_grid(rng, jitter=15)
        edges = [(a, b, 0, kmh) for a, b, _, kmh in edges]
        ways = shortest_ways(self.nodes, edges, seconds=True)
        homes = np.flatnonzero(np.isfinite(ways[0]))
        self.homes = homes
        self.travel = ways[:, homes] + STARTUP
        raw = [LineString(self.nodes[[a, b]] + ORIGIN) for a, b, *_ in edges]
        raw = shapes(raw, UTM, kmh=[edge[3] for edge in edges])
        self.roads = centdian.prepareroads(raw, speed="kmh", startup=STARTUP, spread=SPREAD).output
        self.w = rng.integers(1, 6, len(homes))
        self.s = rng.choice([40, 70, 90], len(homes))
        self.town = at(self.nodes[homes], w=self.w, s=self.s, d=homes % 2)
        self.sites = rng.choice(homes, 4, replace=False)
        self.waits = rng.uniform(25, 45, 4)
        self.stations = at(self.nodes[self.sites], wait=self.waits)
        self.options = {"roads": self.roads, "turnout_field": "wait", "standard_field": "s"}

    def trips(self, sites, waits, rank=0):
        """Each building's travel and turnout from its nearest station, or its second."""
        which = np.argsort(self.travel[sites] + waits[:, None], axis=0)[rank]
        return self.travel[sites[which], np.arange(len(which))], waits[which], self.s


@pytest.mark.parametrize("seed", range(4))
def test_coverage(seed):
    grid = Grid(seed)
    found = centdian.coverage(
        grid.town,
        "w",
        stations=grid.stations,
        baseline=grid.stations[:2],
        district="d",
        **TIMED,
        **grid.options,
    )
    first, second = (grid.trips(grid.sites, grid.waits, rank) for rank in (0, 1))
    assert_allclose(found.output.cost, first[0] + first[1])
    assert_allclose(found.output.cost2, second[0] + second[1])
    assert_allclose(found.output.ontime, chances(*first), atol=1e-9)
    for row, chosen in zip(found.summary_.itertuples(), [grid.town.d == 0, grid.town.d == 1, 1]):
        weights = grid.w * np.array(chosen)
        assert_allclose([row.ontime, row.p90_exp], expected(*first, weights), rtol=1e-6)
        assert row.ontime2 == pytest.approx(expected(*second, weights)[0])
    for row in found.station_points.itertuples():
        others = np.delete(grid.sites, row.station), np.delete(grid.waits, row.station)
        assert row.closed_exp == pytest.approx(expected(*grid.trips(*others), grid.w)[0])
        if (own := found.output.station.to_numpy() == row.station).any():
            assert_allclose([row.ontime, row.p90_exp], expected(*first, grid.w * own), rtol=1e-6)
    before = expected(*grid.trips(grid.sites[:2], grid.waits[:2]), grid.w)[0]
    assert f"The baseline gives an expected {before:.1%} of the “w”" in found.summary
    assert not any("bare driving" in line for line in found.log)


@pytest.mark.parametrize("has_stations", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_one_more_station(seed, has_stations):
    grid = Grid(seed)
    count = 2 * has_stations
    options = {**grid.options, "cost": "seconds", "turnout": 20, "existing": grid.stations[:2]}
    options.update({} if has_stations else {"existing": None, "turnout_field": None})

    def figures(site):
        trips = grid.trips(np.r_[grid.sites[:count], site], np.r_[grid.waits[:count], 20])
        return expected(*trips, grid.w)

    scored = centdian.scoresites(grid.town, "w", candidates=grid.town, metric=2, **options)
    truth = np.array([figures(site) for site in grid.homes])
    assert_allclose(scored.output[["ontime", "p90_exp"]], truth, rtol=1e-6)
    assert re.search(f"share in time[^.]* at feature {truth[:, 0].argmax()},", scored.summary)
    for site in centdian.roadtradeoff(grid.town, "w", spacing=500, **options).sites.itertuples():
        node = np.abs(grid.nodes + ORIGIN - [site.x, site.y]).sum(axis=1).argmin()
        assert_allclose([site.ontime, site.p90_exp], figures(node), rtol=1e-6)


def test_the_expected_p90_of_awkward_trips():
    rng = np.random.default_rng(0)
    for _ in range(40):
        count = rng.choice([1, 2, 10, 300])
        spread = rng.choice([0.001, 0.05, 0.3, 1.5])
        travel = np.exp(rng.normal(4, 2, count))
        turnouts = rng.choice([0, 60, 900], count)
        weights = rng.random(count) ** 4
        found = score(travel + turnouts, Weights.of(weights, count), 240, spread, turnouts)
        assert_allclose(found[4:], expected(travel, turnouts, 240, weights, spread), 1e-5, 1e-9)
    at_the_door = score(np.array([60.0] * 19 + [500]), Weights.of(None, 20), 60, 0.3, 60)
    assert at_the_door[4:] == pytest.approx((0.95, 60))


@pytest.mark.parametrize("waits", [[60], [0, 45, 300]])
def test_a_city_s_trips_are_pooled_without_loss(waits):
    rng = np.random.default_rng(0)
    travel = np.exp(rng.normal(5, 0.6, 12_000))
    turnouts = rng.choice(waits, 12_000)
    weights = rng.integers(0, 9, 12_000).astype(float)
    found = score(travel + turnouts, Weights.of(weights, 12_000), 240, SPREAD, turnouts)
    assert_allclose(found[4:], expected(travel, turnouts, 240, weights), rtol=2e-6)


def test_real_trips_drawn_with_that_scatter_have_these_figures():
    rng = np.random.default_rng(1)
    travel = rng.uniform(60, 260, 200_000)
    real = 60 + travel * np.exp(0.32 * rng.standard_t(4, len(travel)))
    found = score(travel + 60, Weights.of(None, len(travel)), 300, 0.32, 60)
    assert_allclose(found[4:], [np.mean(real <= 300), np.quantile(real, 0.9)], rtol=0.005)
    assert found.p90 < 0.9 * found.p90_exp


def test_bands_and_streets_begin_after_the_start_up():
    options = {"default_speed": 36}
    roads = centdian.prepareroads(lines("0 0, 4000 0"), startup=40, spread=0.3, **options).output
    options.update(roads=roads, limits="50,100,200", turnout=20, **TIMED)
    found = centdian.coverage(at([[300, 0], [3000, 0]]), stations=at([[0, 0]]), **options)
    assert found.streets.cost_to.tolist() == found.bands.cost_to.tolist() == [100, 200]
    assert_allclose(found.streets.length, [400, 1000])
    assert_allclose(found.bands.bounds.maxx - ORIGIN[0], [400, 1400], atol=10)
    for words in ["reaches an expected", "falls short of the usual goal", "90% expected within"]:
        assert words in found.report


def test_bare_driving_times_are_said_once_and_do_not_warn():
    town = at([[300, 0], [900, 0]])
    roads = lines("0 0, 1000 0")
    for found in [
        centdian.coverage(town, stations=town, baseline=town[:1], roads=roads, **TIMED),
        centdian.roadtradeoff(town, roads=roads, cost="seconds"),
        centdian.scoresites(town, candidates=town, roads=roads, **TIMED),
    ]:
        for text in filter(None, [" ".join(found.log), found.report]):
            assert text.count("bare driving times") == 1
    assert found.output.ontime.isna().all()
    assert "bare" not in str(centdian.coverage(town, stations=town, roads=roads, metric=2).log)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"standard": 4}, "STANDARD is 4, and is read as seconds. If you meant minutes, type 240"),
        ({"standard_field": "s"}, "“s” of feature 1 is 9, .* type 540"),
        ({"turnout": 1}, "TURNOUT is 1, .* type 60"),
        ({"staff": "n", "force_standard": 8}, "FORCE_STANDARD is 8, .* type 480"),
        ({"limits": "2,4,8"}, "LIMITS is 8, .* type 480"),
        ({"standard": 1.5, "cost": "metres"}, "read as metres. If you meant miles, type 2414"),
    ],
)
def test_minutes_typed_for_seconds(options, words):
    town = at([[0, 0], [900, 0]], s=[240, 9], n=[20, 4])
    with pytest.warns(centdian.CentdianWarning, match=words):
        centdian.coverage(town, stations=town, roads=lines("0 0, 900 0"), **{**TIMED, **options})


def test_calls_in_place_of_buildings_are_called_so():
    calls = at([[0, 0], [9000, 0]], call=["a", "b"], dispatched=["2020-01-01 10:00"] * 2)
    found = centdian.coverage(calls, stations=calls[:1])
    assert "The trip is longer than the standard for 1 of the 2 calls." in found.summary
    assert "reaches 50.0% of the calls" in found.report


def test_the_summary_counts_the_places_without_a_real_route():
    roads = lines("0 0, 3000 0", "0 200, 600 200")
    town = at([[100, 0], [200, 0], [2900, 0], [100, 200], [500, 200]])
    mainland = at([[0, 0]])
    island = at([[0, 200]])

    def summary(stations, **options):
        return centdian.coverage(town, stations=stations, roads=roads, metric=2, **options).summary

    assert "to 2 buildings," in summary(mainland)
    assert "1 of these counts as within the standard" in summary(mainland, standard=400)
    assert "to 3 buildings," in summary(island)
    assert "real route" not in summary(at([[0, 0], [0, 200]]))
    assert "to 2 buildings" in centdian.roadtradeoff(town, roads=roads).summary
    sites = at([[100, 0], [0, 200]])
    scored = centdian.scoresites(town, candidates=sites, roads=roads, metric=2).summary
    assert "to 2 buildings" in scored
    assert "from 1 candidate (feature 1)" in scored
