"""Maps lose their slivers, and keep what matters."""

import numpy as np
import pytest
from support.frames import ORIGIN, UTM, points, read, shapes
from support.warned import FAR, LOOSE_ROADS, STRAYS, expecting

import centdian
from centdian.algorithms.geometry.partition import OUTSIDE
from centdian.algorithms.solvers.coverage.slivers import widened

pytestmark = expecting(STRAYS, FAR, *LOOSE_ROADS)


@pytest.mark.parametrize("width", [2, 3, 4])
def test_a_strip_goes_but_a_lone_road_and_a_narrow_area_stay(width):
    grid = np.full((30, 30), OUTSIDE)
    grid[2:14, 2:20] = 0
    grid[14:28, 2:20] = 1
    grid[5, 20:28] = 0
    grid[22, 8] = 2
    tidy = grid.copy()
    grid[5:14, 10] = 1
    tidy[13, 10] = 1  # it touches the rest
    cell = np.indices(grid.shape).reshape(2, -1).T
    assert (widened(grid.ravel(), cell, grid, width) == tidy.ravel()).all()


@pytest.mark.parametrize("has_home", [False, True])
def test_a_flyover_leaves_no_sliver_unless_the_town_is_on_it(has_home):
    streets = [f"{x} 0, {x} 300, {x} 600" for x in range(0, 2001, 100)]
    streets += [", ".join(f"{x} {y}" for x in range(0, 2001, 100)) for y in (0, 300, 600)]
    roads = shapes([f"LINESTRING({each})" for each in [*streets, "0 300, 30 450, 1850 450"]], UTM)
    town = points(np.array([[0, 0], [2000, 600], [1750, 450]][: 2 + has_home]) + ORIGIN, UTM)
    stations = points(np.array([[0, 300], [2000, 300]]) + ORIGIN, UTM)
    found = centdian.coverage(town, stations=stations, roads=roads.translate(*ORIGIN), metric=2)
    assert found.areas.geometry[0].contains(town.geometry.iloc[-1]) == has_home
    if not has_home:
        assert [len(area.geoms) for area in found.areas.geometry] == [1, 1]
        assert found.areas.bounds.maxx[0] - ORIGIN[0] < 1100


def test_each_of_cambridge_s_areas_is_one_piece():
    town, stations, roads = (read("cambridge", each) for each in ("buildings", "stations", "roads"))
    found = centdian.coverage(town, stations=stations, roads=roads, metric=2, oneway="Direction")
    assert [len(area.geoms) for area in found.areas.geometry] == [1] * 8
