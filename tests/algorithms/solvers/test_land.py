"""Limits, outliers, land and the zone, against brute force."""

from itertools import combinations

import numpy as np
import pytest
from numpy.testing import assert_allclose
from shapely.geometry import MultiPoint, Point, Polygon, box
from shapely.ops import unary_union
from shapely.wkb import loads
from support.exact import measure, tied_case
from support.frames import ORIGIN, UTM, in_metres, points, read, shapes, village, xy_of
from support.warned import PLANAR, STRAYS, expecting

import centdian
from centdian.algorithms.geometry import wkb
from centdian.algorithms.geometry.export import export
from centdian.algorithms.geometry.frame import Frame
from centdian.algorithms.geometry.geos import covers, shapes_of
from centdian.algorithms.geometry.shapes import SHELL, Shapes
from centdian.algorithms.solvers.manhattan.outliers import outliers

pytestmark = expecting(PLANAR, STRAYS)
CHAIN = np.array(
    [[14, 19], [6, 16], [2, 4], [0, 6], [4, 9], [39, 0], [9, 7], [3, 2], [7, 18], [31, 13]], float
)


def least_worst(xy):
    return max(np.ptp(xy.sum(axis=1)), np.ptp(xy[:, 0] - xy[:, 1])) / 2


def grid(low, high, step):
    return np.stack(np.meshgrid(*[np.arange(low, high, step)] * 2), axis=-1).reshape(-1, 2)


def best_total(front, worst):
    """The least total that the FRONT table promises within each worst."""
    w, t, jump = (front[name].to_numpy() for name in ("worst", "total", "jump"))
    best = np.where(w <= worst[:, None] + 1e-7, t, np.inf).min(axis=1)
    for i in np.flatnonzero(jump[:-1] == 0):
        line = np.interp(worst, w[[i + 1, i]], t[[i + 1, i]], left=np.inf)
        best = np.minimum(best, line)
    return best


def along_boundary(land, count=40):
    ends = shapes_of([land]).segments()[0]
    shares = np.linspace(0, 1, count + 1)[:, None, None]
    return (ends[:, 0] + shares * (ends[:, 1] - ends[:, 0])).reshape(-1, 2)


def check_front(result, land, xy, weights, samples):
    front, scale = result.front, len(xy) if weights is None else weights.sum()
    rows = front[["x", "y"]].to_numpy()
    assert_allclose(measure(rows, xy, weights), front[["worst", "total"]].T, atol=1e-6 * scale)
    assert max(land.distance(Point(site)) for site in [*rows, *xy_of(result.sites)]) < 1e-6
    assert (np.diff(front.worst) < 1e-6).all()
    assert (np.diff(front["mean"]) > -1e-6).all()
    assert front.jump.iloc[-1] == 0

    samples = np.concatenate([samples[covers(land, samples)], along_boundary(land)])
    worst, total = measure(samples, xy, weights)
    promised = best_total(front, worst)
    assert (total >= promised - 1e-6 * scale).all()

    # Every sample on the front is in the Pareto set, ties included.
    assert result.pareto_set.is_valid.all()
    assert set(result.pareto_set.geom_type) == {"Polygon"}
    drawn = unary_union(list(result.pareto_set.geometry))
    unbeaten = (total < promised + 1e-9) & (best_total(front, worst - 1e-4) > total + 1e-9)
    open_end = (np.abs(worst[:, None] - front.worst.to_numpy()) < 1e-6).any(axis=1)
    assert covers(drawn.buffer(1e-6), samples[unbeaten & ~open_end]).all()
    assert covers(drawn.buffer(1e-6), rows).all()
    # And all that is drawn is on the land and on the front.
    assert land.buffer(0.002).contains(drawn)
    inside = np.array([p.representative_point().coords[0] for p in result.pareto_set.geometry])
    worst, total = measure(inside, xy, weights)
    assert (
        total <= best_total(front, np.maximum(worst - 0.002, front.worst.min())) + 0.002 * scale
    ).all()
    assert (worst <= result.pareto_set.worst_from + 0.002).all()
    assert (worst >= result.pareto_set.worst_to - 0.002).all()

    losses = np.maximum(
        front.worst / front.worst.min(), front.total / max(front.total.min(), 1e-300)
    )
    balanced = result.sites.iloc[1]
    if front.total.min() > 1e-6:
        own = max(balanced.worst / front.worst.min(), balanced.total / front.total.min())
        assert own <= losses.min() + 1e-7


def random_land(rng, size, whole):
    def polygon():
        corners = rng.random(2) * size + rng.normal(0, size / 5, (rng.integers(3, 6), 2))
        corners = np.round(corners) if whole else corners
        hull = MultiPoint([tuple(p) for p in corners]).convex_hull
        return hull.envelope if rng.random() < 0.4 else hull

    allowed, excluded = ([p for p in (polygon() for _ in range(n)) if p.area] for n in (5, 2))
    return allowed, excluded, unary_union(allowed).difference(unary_union(excluded))


@pytest.mark.parametrize("whole", [True, False], ids=["full of ties", "general position"])
@pytest.mark.slow
def test_no_allowed_site_beats_the_front(whole):
    rng = np.random.default_rng(whole)
    for case in range(50):
        xy, weights = tied_case(rng) if whole else (village(case, 25, 14), rng.random(25))
        xy = xy + [400, 400]
        allowed, excluded, land = random_land(rng, 14, whole)
        if not (allowed and excluded and land.area):
            continue
        allowed, excluded = (shapes(each).translate(400, 400) for each in (allowed, excluded))
        land = unary_union(list(allowed)).difference(unary_union(list(excluded)))
        frame = points(xy, w=np.ones(len(xy)) if weights is None else weights)
        result = centdian.tradeoff(frame, "w", allowed=allowed, excluded=excluded)
        check_front(result, land, xy, weights, grid(390, 425, 0.25))

        # Without a jump, the way between two rows is real.
        front = result.front
        for i in np.flatnonzero(front.jump[:-1] == 0)[:2]:
            half = front[["worst", "total"]].iloc[i : i + 2].mean()
            limited = centdian.tradeoff(
                frame, "w", allowed=allowed, excluded=excluded, max_worst=half.worst
            ).sites.iloc[3]
            assert (limited.worst, limited.total) == pytest.approx(tuple(half), abs=1e-5)
            assert land.distance(limited.geometry) < 1e-6


@pytest.mark.parametrize("role", ["allowed", "excluded"])
def test_many_parcels_give_the_answer_of_their_union(role):
    xy, rng = village(6, 400) + ORIGIN, np.random.default_rng(6)
    lots = [box(*(p + ORIGIN), *(p + ORIGIN + 25)) for p in grid(-100, 1100, 25.0)]
    odds = [0.2 if lot.centroid.distance(Point(ORIGIN + 400)) < 330 else 0.6 for lot in lots]
    lots = [lot for lot, p in zip(lots, odds) if (rng.random() < p - 0.2) == (role == "allowed")]
    apart = centdian.tradeoff(points(xy, UTM), **{role: shapes(lots, UTM)})
    land = unary_union(lots)
    land = land if role == "allowed" else land.buffer(900).difference(land)
    check_front(apart, land, xy, None, grid(-100, 1100, 12.5) + ORIGIN)


def test_a_lake_over_the_whole_pareto_set():
    lake = box(2, -2, 26, 14)
    result = centdian.tradeoff(points(CHAIN), excluded=shapes([lake]))
    check_front(result, box(-50, -50, 90, 90).difference(lake), CHAIN, None, grid(-9, 40, 0.5))
    assert all(lake.exterior.distance(site) < 1e-9 for site in result.sites.geometry)
    # By hand: from (7, 9) to the north shore at (7, 14) costs 4 × 2 + 1 × 4.
    assert result.front[["x", "y", "worst", "total"]].iloc[0].tolist() == [7, 14, 46, 153]
    assert result.m_opt.total[0] == 141
    assert result.c_opt.worst[0] == 25
    assert "costs 1.2 m (8.5%) on the best mean" in result.summary


def test_an_island_in_the_lake():
    lake = box(-20, -30, 60, 50).difference(box(10, 4.5, 12, 5.5))
    result = centdian.tradeoff(points(CHAIN), excluded=shapes([lake]))
    # The island lies within one free Pareto cell, so all of it is Pareto.
    assert result.front[["worst", "total", "jump"]].to_numpy().tolist() == [
        [34.5, 153, 0],
        [31.5, 165, 0],
    ]
    assert result.pareto_set.geometry[0].equals(box(10, 4.5, 12, 5.5))
    assert list(result.pareto_set["shape"]) == ["area"]


def test_two_parcels_make_a_jump():
    parcels = shapes([box(5, 7, 7, 9), box(20, 4, 22, 6)])
    result = centdian.tradeoff(points(CHAIN), allowed=parcels, max_worst=35)
    assert result.front.jump.tolist()[0] == 1
    assert result.sites.geometry[3].within(parcels.geometry[1].buffer(1e-9))


def test_land_that_holds_everything_changes_nothing():
    free = centdian.tradeoff(points(CHAIN))
    held = centdian.tradeoff(points(CHAIN), allowed=shapes([box(-5, -5, 50, 50)]))
    assert held.front.equals(free.front)
    assert "costs nothing" in held.summary


@expecting("repaired the invalid")
def test_land_in_another_crs_with_holes_parts_and_faults():
    xy = village(3, 200) + ORIGIN
    bow_tie = Polygon(ORIGIN + [[0, 0], [500, 500], [500, 0], [0, 500]])
    ring = box(*(ORIGIN + 300), *(ORIGIN + 900)).difference(box(*(ORIGIN + 400), *(ORIGIN + 600)))
    given = shapes([bow_tie, ring.union(box(*(ORIGIN - 90), *(ORIGIN - 10)))], UTM)
    with pytest.warns(centdian.CentdianWarning, match="repaired the invalid feature 0"):
        same = centdian.tradeoff(points(xy, UTM), allowed=given)
    wings = [Polygon(ORIGIN + [[x, 0], [250, 250], [x, 500]]) for x in (0, 500)]
    land = unary_union([*wings, given.geometry[1]])
    check_front(same, land, xy, None, grid(-100, 1000, 10) + ORIGIN)
    other = centdian.tradeoff(points(xy, UTM), allowed=given.to_crs(4326))
    assert_allclose(xy_of(other.sites), xy_of(same.sites), atol=0.05)


def test_land_as_large_as_the_world():
    town = points(village() + ORIGIN, UTM).to_crs(4326)
    held = centdian.tradeoff(town, allowed=shapes([box(-180, -90, 180, 90)], 4326))
    assert held.front.equals(centdian.tradeoff(town).front)


def test_a_thinned_front_keeps_exact_rows_and_stays_on_the_land():
    xy = village(4, 3000) + ORIGIN
    lakes = [Point(ORIGIN + [c, c]).buffer(25) for c in (280, 360, 440)]
    whole, thin = (
        centdian.tradeoff(points(xy, UTM), excluded=shapes(lakes, UTM), max_rows=most)
        for most in (0, 40)
    )
    assert len(thin.front) == 40 < len(whole.front)
    assert set(thin.front.worst) <= set(whole.front.worst)
    assert thin.sites.equals(whole.sites)
    drawn = unary_union(list(thin.pareto_set.geometry))
    assert not drawn.intersects(unary_union(lakes).buffer(-0.002))
    assert covers(drawn.buffer(1e-6), whole.front[["x", "y"]].to_numpy()).all()


@pytest.mark.parametrize(
    ("land", "cause"),
    [
        ({"allowed": [box(0, 0, 5, 5)], "excluded": [box(-1, -1, 6, 6)]}, "No land is left"),
        ({"allowed": [box(0, 0, 5, 5)], "excluded": [box(0, 0, 5, 5)]}, "No land is left"),
        ({"allowed": [box(1e6, 1e6, 2e6, 2e6)]}, "no land is left.*near the buildings"),
        ({"allowed": []}, "no land is left"),
        ({"allowed": [Point(1, 1)]}, "polygons are needed"),
    ],
)
def test_no_land_is_an_error(land, cause):
    with pytest.raises(centdian.CentdianError, match=cause):
        centdian.tradeoff(points(CHAIN), **{name: shapes(each) for name, each in land.items()})


def test_the_limit():
    sites = centdian.tradeoff(points(CHAIN), max_worst=30).sites.set_index("role")
    assert (sites.worst["limit"], sites.total["limit"]) == pytest.approx((30, 171))
    assert centdian.tradeoff(points(CHAIN), max_worst=99).sites.total[3] == 141
    assert centdian.tradeoff(points(CHAIN), max_worst=25).sites.total[3] == 199
    with pytest.warns(centdian.CentdianWarning, match="smallest possible limit is 25 m"):
        result = centdian.tradeoff(points(CHAIN), max_worst=24.9)
    assert list(result.sites.role) == ["median", "balanced", "center"]


def test_outliers_equal_trying_all_subsets():
    rng = np.random.default_rng(2)
    for case in range(400):
        xy = tied_case(rng)[0] * 1.0 if case % 2 else rng.standard_cauchy((rng.integers(1, 12), 2))
        for k in range(1, min(len(xy), 4)):
            best = min(
                least_worst(np.delete(xy, out, 0)) for out in combinations(range(len(xy)), k)
            )
            found = outliers(xy, k)
            assert len(set(found)) == k
            assert least_worst(np.delete(xy, found, 0)) == pytest.approx(best)


def test_outliers_leave_the_worst_but_not_the_mean():
    result = centdian.tradeoff(points(CHAIN), outliers=2)
    assert list(result.left_out.site_fid) == [5, 9]
    assert "Left out of the worst distance: features 5, 9." in result.log
    for table in (result.front, result.sites):
        rows = table[["x", "y"]].to_numpy()
        assert_allclose(table.worst, measure(rows, np.delete(CHAIN, [5, 9], 0))[0])
        assert_allclose(table.total, measure(rows, CHAIN)[1])
    assert not {5, 9} & set(result.fvd.site_fid)
    with pytest.raises(centdian.CentdianError, match="only 10 buildings"):
        centdian.tradeoff(points(CHAIN), outliers=10)


def test_outliers_in_swellendam():
    town = in_metres(read("swellendam"))
    worst = [centdian.tradeoff(town, outliers=k).c_opt.worst[0] for k in (0, 47)]
    assert worst[0] == pytest.approx(12_900, abs=50)
    assert worst[1] < 6_850


@pytest.mark.parametrize("restricted", [False, True])
def test_the_zone_is_its_definition(restricted):
    rng = np.random.default_rng(5)
    for case in range(12):
        xy, weights, slack = village(case, 30) + 500, rng.random(30), rng.choice([0, 1, 5, 30])
        allowed = unary_union(random_land(rng, 1500, False)[0]) if restricted else None
        land = {"allowed": shapes([allowed])} if restricted else {}
        result = centdian.tradeoff(points(xy, w=weights), "w", slack=slack, **land)
        zone, accuracy, front = result.zone.geometry[0], result.zone.accuracy[0], result.front
        assert zone.is_valid
        assert zone.geom_type == "MultiPolygon"
        assert accuracy < 1

        rows = front[["worst", "total"]].to_numpy()
        lines = [np.linspace(*rows[i : i + 2], 400) for i in np.flatnonzero(front.jump[:-1] == 0)]
        pareto = np.concatenate([rows, *lines]) * (1 + slack / 100)
        samples = rng.uniform(*np.reshape(zone.buffer(30).bounds, (2, 2)), (1500, 2))
        worst, total = measure(samples, xy, weights)
        wanted = ((worst[:, None] <= pareto[:, 0]) & (total[:, None] <= pareto[:, 1])).any(axis=1)
        wanted &= covers(allowed, samples) if restricted else True
        wrong = samples[covers(zone, samples) != wanted]
        assert all(zone.boundary.distance(Point(site)) <= accuracy for site in wrong)
        assert all(zone.distance(site) <= accuracy for site in result.sites.geometry)
        if slack and not restricted:
            assert [len(part.interiors) for part in zone.geoms] == [0]
            assert zone.length < 1.5 * zone.convex_hull.length  # no hairline cracks


def test_the_zone_of_one_building():
    zone = centdian.tradeoff(points([[3, 4]])).zone.geometry[0]
    assert zone.contains(Point(3, 4))
    assert zone.area < 1e-5


@pytest.mark.parametrize("bearing", [45, 17, 90])
def test_turned_frames_far_from_the_origin_give_valid_polygons(bearing):
    rng = np.random.default_rng(bearing)
    for _ in range(25):
        xy, _ = tied_case(rng)
        lakes = shapes(random_land(rng, 14, True)[0]).translate(5e6, 5e6)
        options = {"bearing": bearing, "outliers": len(xy) // 2, "max_rows": rng.choice([0, 2])}
        result = centdian.tradeoff(points(xy + 5e6), excluded=lakes, **options)
        assert all(each.is_valid.all() for each in (result.pareto_set, result.fvd, result.m_opt))


def test_a_crossing_made_by_rounding_is_mended():
    crossed = Shapes.of_paths([np.array([[0, 0], [9, 0], [9, 9], [9 + 1e-9, 9 - 1e-9]])], SHELL)
    assert not loads(wkb.write(crossed)[0]).is_valid
    for kind in ("Polygon", "MultiPolygon"):
        mended = loads(export(crossed, Frame("", None), kind)[0])
        assert (mended.is_valid, mended.geom_type) == (True, kind)
        assert mended.area == pytest.approx(40.5)
