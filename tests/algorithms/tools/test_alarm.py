"""The full alarm, against the stations taken one by one in order of their trips."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from shapely.geometry import LineString
from support.frames import ORIGIN, UTM, points, shapes
from support.grid import shortest_ways, street_grid
from support.warned import FAR, LOOSE_ROADS, STRAYS, expecting

import centdian

pytestmark = expecting(STRAYS, FAR, *LOOSE_ROADS)


def at(xy, **columns):
    return points(np.array(xy) + ORIGIN, UTM, **columns)


def brute_force(costs, staff, force):
    return [
        min((cost for cost in trips if staff[trips <= cost].sum() >= force), default=np.nan)
        for trips in costs.T
    ]


@pytest.mark.parametrize("metric", [0, 1])
def test_in_the_plane_with_ties_and_empty_stations(metric):
    rng = np.random.default_rng(metric)
    for count in [1, 2, 3, 5, 9, 30] * 2:
        xy = rng.integers(0, 9, (40, 2)) * 100
        sites = rng.integers(0, 9, (count, 2)) * 100
        staff = rng.choice([0, 1, 2.5, 4, 12], count)
        force = rng.choice([1, 6, 16])
        weights = rng.integers(1, 4, 40)
        standards = rng.choice([150, 300], 40)
        found = centdian.coverage(
            at(xy, w=weights, s=standards, d=np.arange(40) < 10),
            "w",
            stations=at(sites, n=staff),
            **{"staff": "n", "force": force, "standard_field": "s", "district": "d"},
            metric=metric,
        )
        truth = brute_force(np.linalg.norm(sites[:, None] - xy, metric + 1, axis=2), staff, force)
        assert_allclose(found.output.full_cost, truth, atol=1e-6)
        is_met = np.array(truth) <= 2 * standards
        parts = slice(10, 40), slice(10), slice(40)
        shares = [np.average(is_met[part], weights=weights[part]) for part in parts]
        assert_allclose(found.summary_.full_share, shares)
        assert ("too few people" in found.summary) == (staff.sum() < force)


def test_by_road_with_one_way_streets_turnouts_and_a_start_up():
    rng = np.random.default_rng(2)
    for _ in range(6):
        nodes, edges = street_grid(rng, jitter=15)
        ways = shortest_ways(nodes, edges, seconds=True)
        homes = np.flatnonzero(np.isfinite(ways[0] + ways[:, 0]))
        sites = rng.choice(homes, 7)
        staff = rng.integers(3, 9, 7)
        waits = rng.uniform(30, 60, 7)
        raw = [LineString(nodes[[a, b]] + ORIGIN) for a, b, *_ in edges]
        raw = shapes(raw, UTM, oneway=[e[2] for e in edges], kmh=[e[3] for e in edges])
        found = centdian.coverage(
            at(nodes[homes]),
            stations=at(nodes[sites], n=staff, wait=waits),
            roads=centdian.prepareroads(raw, oneway="oneway", speed="kmh", startup=39).output,
            **{"metric": 2, "cost": 1, "turnout_field": "wait", "staff": "n"},
            force_standard=100,
        )
        truth = brute_force(ways[sites][:, homes] + waits[:, None] + 39, staff, 16)
        assert_allclose(found.output.full_cost, truth)
        assert found.summary_.full_share[0] == pytest.approx(np.mean(np.array(truth) <= 100))


def test_what_is_said():
    town = at([[0, 0], [9000, 0]])
    stations = at([[0, 0], [900, 0], [0, 9]], n=["8", "8", None])
    with pytest.warns(centdian.CentdianWarning, match="empty in feature 2, so nobody comes"):
        found = centdian.coverage(town, stations=stations, staff="n")
    assert "A full alarm of 16 people reaches 50.0% of the buildings within 4,828 m" in found.report
    assert "Map of where the full alarm is late" in found.report
    few = centdian.coverage(town, stations=stations[:2], staff="n", force=17)
    assert "it takes 17, and together they have 16" in few.report
    assert few.output.full_cost.isna().all()
    with pytest.warns(centdian.CentdianWarning, match="no STAFF field is chosen"):
        found = centdian.coverage(town, stations=stations, force=12)
    assert found.summary_.full_share.isna().all()
    with pytest.raises(centdian.CentdianError, match="“-4” in feature 0, which cannot be"):
        centdian.coverage(town, stations=at([[0, 0]], n=["-4"]), staff="n")
    many = at(np.random.default_rng(0).random((14_000, 2)) * 900, n=np.ones(14_000))
    with pytest.raises(centdian.CentdianError, match="may take 3,000 stations"):
        centdian.coverage(many, stations=many[:3000], staff="n", force=3000)
