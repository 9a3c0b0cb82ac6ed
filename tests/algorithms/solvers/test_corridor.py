import numpy as np
import pytest
from numpy.testing import assert_allclose
from shapely.geometry import LineString, Point
from support.exact import tied_case
from support.frames import ORIGIN, UTM, points, shapes, village
from support.warned import FAR, PLANAR, STRAYS, expecting

import centdian
from centdian.algorithms.geometry.nearest import join

pytestmark = expecting(PLANAR, STRAYS, FAR)


def test_a_straight_line_is_the_problem_in_one_dimension():
    rng, line = np.random.default_rng(0), shapes([LineString([(0, 0), (30, 40), (90, 120)])])
    for _ in range(100):
        xy, weights = tied_case(rng)
        along, weights = 5 * xy[:, 0], np.ones(len(xy)) if weights is None else weights
        frame = points(np.outer(xy[:, 0], [3, 4]), w=weights)
        front, exact = (
            centdian.corridortradeoff(frame, "w", line=line).front,
            centdian.solve(along, weights),
        )
        assert_allclose(front[["worst", "total"]], exact.front, atol=1e-9)
        assert_allclose(front.chainage, exact.sites, atol=1e-9)


def test_bent_lines_against_brute_force():
    rng = np.random.default_rng(1)
    for seed in range(25):
        xy, weights = village(seed, 30) + ORIGIN, rng.random(30)
        line = LineString(np.column_stack([np.linspace(50, 900, 7), rng.random(7) * 900]) + ORIGIN)
        result = centdian.corridortradeoff(
            points(xy, UTM, w=weights), "w", line=shapes([line], UTM)
        )
        feet = np.array([line.project(Point(p)) for p in xy])
        legs = np.array([line.distance(Point(p)) for p in xy])
        front, tried = result.front, np.linspace(0, line.length, 4000)

        stated = np.abs(front.chainage.to_numpy()[:, None] - feet) + legs
        assert_allclose([stated.max(axis=1), stated @ weights], front[["worst", "total"]].T)
        assert_allclose([line.interpolate(c).coords[0] for c in front.chainage], front[["x", "y"]])
        others = np.abs(tried[:, None] - feet) + legs
        assert others.max(axis=1).min() >= front.worst.min() - 1e-6
        promised = np.interp(-others.max(axis=1), -front.worst, front.total)
        assert (others @ weights >= promised - 1e-6).all()
        for layer in (result.pareto_set, result.m_opt, result.c_opt):
            assert layer.is_valid.all()
            assert layer.within(line.buffer(1e-6)).all()
        assert result.pareto_set.length.sum() == pytest.approx(
            np.ptp(front.chainage.to_numpy()), abs=0.02
        )


def test_pieces_merge_whatever_their_order_and_direction():
    frame = points([[1, 2], [12, 3], [11, 9], [30, 12], [3, 1]])
    whole = centdian.corridortradeoff(frame, line=shapes(["LINESTRING(0 0, 10 0, 10 10, 30 10)"]))
    pieces = ["LINESTRING(10 0, 10 0, 10 10)", "MULTILINESTRING((30 10, 10 10), (10 0, 0 0))"]
    assert centdian.corridortradeoff(frame, line=shapes(pieces)).front.equals(whole.front)


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        (["LINESTRING(0 0, 5 0, 9 0)", "LINESTRING(5 0, 5 5)"], "branch at 5, 0"),
        (["LINESTRING(0 0, 5 0)", "LINESTRING(6 0, 9 0)"], "gap"),
        (["LINESTRING(0 0, 5 0, 5 5)", "LINESTRING(0 0, 5 5)"], "ring"),
    ],
)
def test_other_networks_are_sent_to_the_road_tool(lines, cause):
    with pytest.raises(centdian.CentdianError, match=f"{cause}.*roadtradeoff"):
        centdian.corridortradeoff(points([[1, 1]]), line=shapes(lines))


def test_the_nearest_segment_is_found_among_long_and_short_ones():
    rng = np.random.default_rng(2)
    a = rng.random((300, 2)) * 100
    b = a + rng.normal(size=(300, 2)) * rng.choice([0.1, 1, 40], (300, 1))
    xy = rng.normal(50, 80, (150, 2))
    segments = shapes([LineString(ends) for ends in zip(a, b)]).geometry
    assert_allclose(join(xy, a, b).leg, [segments.distance(Point(p)).min() for p in xy])
