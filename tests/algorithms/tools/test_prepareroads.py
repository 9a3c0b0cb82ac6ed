import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from support.frames import points, read, shapes
from support.roads import CRS, moved, wkt
from support.warned import FAR, LOOSE_ROADS, expecting

import centdian

pytestmark = expecting(FAR, *LOOSE_ROADS)
BLOCK = ["0 0,1000 0", "1000 0,1000 500,0 500,0 0"]


def roads(lines, **fields):
    return shapes([wkt(line) for line in lines], CRS, **fields)


def trip(layer, start=(0, 0), end=(1000, 0), **options):
    home, station = (points(moved([place]), CRS) for place in (end, start))
    return centdian.coverage(
        home, stations=station, metric="road", roads=layer, **options
    ).output.cost[0]


def speeds(layer, **options):
    return (
        centdian.prepareroads(layer, **options).output[["kmh_fwd", "kmh_back"]].to_numpy().tolist()
    )


def test_own_words():
    layer = roads([f"{x} 0,{x + 9} 0" for x in range(0, 36, 9)], d=["hin", "Zurück", "zu", "N"])
    words = {"forward": "hin", "backward": "her, zurück", "closed": ["zu"], "both": "n"}
    assert speeds(layer, oneway="d", **words) == [[50, 0], [0, 50], [50, 50]]


def test_speeds_by_class_after_those_of_the_road():
    layer = roads(BLOCK, highway=["living_street", "primary"], maxspeed=[None, "30 mph"])
    with pytest.warns(centdian.CentdianWarning, match="not chosen as SPEED"):
        assert speeds(layer) == [[10, 10], [65, 65]]
    assert_allclose(speeds(layer, speed="maxspeed"), [[10, 10], [48.28032] * 2])
    with pytest.warns(centdian.CentdianWarning, match="not in CLASS_SPEEDS.*: b"):
        found = speeds(roads(BLOCK, k=["A 1", "b"]), class_="k", class_speeds={"a 1": 70})
    assert found == [[70, 70], [50, 50]]
    with pytest.raises(centdian.CentdianError, match="CLASS_SPEEDS must pair"):
        speeds(layer, class_speeds=["primary", "fast"])


def test_times_and_their_unit():
    layer = roads(BLOCK, there=[1, "2,5"], back=[-1, None])
    options = {"time": "there", "time_back": "back"}
    assert_allclose(speeds(layer, **options, time_unit="minutes"), [[60, 0], [48, 48]])
    with pytest.warns(centdian.CentdianWarning, match="read as seconds.*Check TIME_UNIT"):
        speeds(layer, **options)


def test_against_a_one_way_street():
    layer = roads(BLOCK, oneway=["-1", "no"])
    for against, seconds in [(0, 144), (40, 144), (75, 96)]:
        prepared = centdian.prepareroads(layer, oneway="oneway", against=against).output
        assert trip(prepared, cost="seconds") == pytest.approx(seconds)


def test_levels_keep_lines_apart_also_once_prepared():
    lines = ["-500 0,0 0", "0 0,1000 0", "0 -500,0 0", "0 0,0 1000", "1000 0,1000 1000,0 1000"]
    layer = roads(lines, a=[0, 0, 0, 1, None], b=[0, 0, 1, 0, None])
    prepared = centdian.prepareroads(layer, level_from="a", level_to="b", crossings=True).output
    assert (trip(layer, (-200, 0), (0, 200)), trip(prepared, (-200, 0), (0, 200))) == (400, 4000)


def test_snap_and_crossings():
    gap = roads(["0 0,500 0", "503 0,1000 0", BLOCK[1]])
    assert [trip(centdian.prepareroads(gap, snap=snap).output) for snap in (2, 4)] == [2000, 1000]
    gap = roads(["0 0,500 0", "500.1 0,1000 0", BLOCK[1]])
    assert trip(centdian.prepareroads(gap, snap=0).output) == 2000
    lines = [*BLOCK, "300 -100,300 600"]
    for bridge, metres in [(None, 500), ("yes", 200 + 300)]:
        layer = roads(lines, bridge=[None, None, bridge])
        result = centdian.prepareroads(layer, crossings=True)
        assert trip(result.output, end=(300, 200)) == pytest.approx(metres)
        assert len(result.output) == (3 if bridge else 7)


def test_a_user_draws_a_road_and_deletes_one():
    prepared = centdian.prepareroads(roads(BLOCK, v=[36, 36]), speed="v").output
    assert trip(prepared[prepared.source_fid == 1], cost=1) == pytest.approx(200)
    drawn = pd.concat([prepared, roads(["500 0.2,500 499.9"])], ignore_index=True)
    assert trip(drawn, end=(500, 400), cost=1, default_speed=72) == pytest.approx(70, abs=0.01)
    with pytest.raises(centdian.CentdianError, match="newer Centdian"):
        trip(prepared.assign(centdian=4))


def test_version_1_of_the_stored_format():
    stored = roads(
        BLOCK,
        kmh_fwd=[0.0, 72.0],
        kmh_back=[50.0, 36.0],
        frontage=[1, 1],
        z_from=[None] * 2,
        z_to=[None] * 2,
        layer=[0, 0],
        snap=[0.5] * 2,
        source_fid=[7, 8],
        centdian=[1, 1],
    )
    assert trip(stored, cost="seconds") == pytest.approx(200)


def test_problems_are_ordered_by_the_road_that_they_affect():
    lines = [
        "0 0,3000 0,3000 1000,0 1000,0 0",
        "1000 -2,1000 -702",  # an island that nearly meets
        "2000 0,2000 998",  # a near miss with a way round of 4 km
        "500 0,500 -300",  # a one-way dead end
        "2500 1000,2500 1100,2600 1100,2600 900",  # a crossing with a way round of 400 m
        "0 500,10 500,10 510,2 510",  # a near miss that saves nothing
    ]
    result = centdian.prepareroads(roads(lines, o=[0, 0, 0, 1, 0, 0]), oneway="o")
    found = result.problems
    assert list(found.kind) == ["near miss", "near miss", "island", "crossing", "one-way trap"]
    assert_allclose(found.affected, [3998, 700, 700, 400, 300])
    assert list(found.source_fid[:3]) == [2, 1, 1]
    assert_allclose(
        found[["x", "y"]], moved([(2000, 999), (1000, -1), (1000, -2), (2600, 1000), (500, 0)])
    )
    assert "Islands: 1. Near misses: 2. Crossings that do not join: 1." in result.summary


@pytest.mark.parametrize("name", ["kotka", "lauf"])
@expecting("not chosen as SPEED")
def test_a_prepared_town_gives_the_trips_of_the_raw_one(name):
    town = read(name)
    raw = read(name, "roads")
    prepared = centdian.prepareroads(raw, oneway="oneway").output
    again = centdian.prepareroads(prepared).output
    costs = [
        centdian.coverage(town, stations=town[::900], metric="road", **options).output.cost
        for options in ({"roads": raw, "oneway": "oneway"}, {"roads": prepared}, {"roads": again})
    ]
    assert np.ptp(costs, axis=0).max() < 0.001
