"""Roads as people have them, from Python."""

import geopandas as gpd
import numpy as np
import pytest
from numpy.testing import assert_allclose
from shapely.affinity import translate
from shapely.ops import linemerge
from support.frames import points, read, shapes, village, xy_of
from support.roads import CASES, CRS, moved, wkt
from support.warned import FAR, LOOSE_ROADS, STRAYS, expecting

import centdian

pytestmark = expecting(FAR, *LOOSE_ROADS)
WARNING = centdian.CentdianWarning
ERROR = centdian.CentdianError


def layers(case):
    roads = shapes([wkt(line) for line in case.lines], CRS, **case.fields)
    options = {name.lower(): value for name, value in case.options.items()}
    places = (points(moved(each), CRS) for each in ([case.building], case.stations))
    return *places, {"roads": roads, **options}


def covered(case):
    building, stations, options = layers(case)
    return centdian.coverage(building, stations=stations, metric="road", **options)


@pytest.mark.parametrize("name", CASES)
def test_every_road_tool_gives_the_right_trip(name):
    case = CASES[name]
    building, stations, options = layers(case)
    scored = centdian.scoresites(building, candidates=stations, metric="road", **options).output
    assert [covered(case).output.cost[0], scored.worst.min()] == pytest.approx([case.cost] * 2)
    far = points(moved([(5000, 9000)]), CRS)
    again = centdian.scoresites(building, candidates=far, existing=stations, metric=2, **options)
    assert again.output.worst[0] <= case.cost + 1e-6

    fields = {key: value for key, value in options.items() if key not in ("roads", "cost")}
    prepared = centdian.prepareroads(options["roads"], **fields).output
    found = centdian.coverage(
        building, stations=stations, metric="road", roads=prepared, cost=options.get("cost")
    )
    assert found.output.cost[0] == pytest.approx(case.cost)


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("gap", "a gap was closed at 1 place"),
        ("overpass", "at 1 place one road passes over another"),
        ("z missing as 0", "2 lines have z = 0 throughout"),
        ("N is closed", "1 line is one-way. 1 line is closed."),
        ("mph by name", "“SPEED_MPH” are read as mph"),
        ("km/h by choice", "are read as km/h"),
        ("stream", "no road for an engine: 1 line"),
        ("roundabout", "1 roundabout or motorway"),
        ("motorway", "no place joins 1 line"),
    ],
)
def test_the_log_says_what_was_done(name, said):
    assert said in " ".join(covered(CASES[name]).log)


@pytest.mark.parametrize(
    ("name", "fields", "said", "cost"),
    [
        ("TF", {"dir": ["N", "B"]}, r"could mean two things.*\(n\).*Prepare and check", 1000),
        ("TF", {"dir": ["T", "F"]}, r"could mean two things.*\(f, t\)", 1000),
        ("TF", {"dir": ["NB", None]}, r"not understood \(nb\).*Prepare and check", 1000),
        ("mph by choice", {"speed": [25]}, "look like mph.*Set SPEED_UNIT", 288),
        ("mph by choice", {"speed": [2.5]}, r"under a walking pace \(2.5\)", 2880),
        ("mph by choice", {"speed": [999]}, r"too high for a speed \(999\)", 144),
    ],
)
def test_doubtful_values_get_a_warning_with_the_cure(name, fields, said, cost):
    case = CASES[name]._replace(fields=fields, options={**CASES[name].options, "SPEED_UNIT": None})
    with pytest.warns(WARNING, match=said):
        assert covered(case).output.cost[0] == pytest.approx(cost)


def test_lines_without_z_join_those_with_it():
    case = CASES["overpass"]
    assert (
        covered(case._replace(lines=["-500 0,0 0,1000 0", *case.lines[1:]])).output.cost[0] == 400
    )


def test_no_station_is_sited_on_a_motorway():
    _, _, options = layers(CASES["motorway"])
    front = centdian.roadtradeoff(points(moved([(100, 29), (900, 29)]), CRS), **options).front
    assert set(front.y) == {5e6}


@expecting("not chosen as ONEWAY")
def test_the_station_on_its_own_piece_of_lauf():
    found = centdian.coverage(
        read("lauf"), stations=read("lauf", "stations"), metric="road", roads=read("lauf", "roads")
    ).output.to_crs(CRS)
    station = read("lauf", "stations").to_crs(CRS).geometry[2]
    assert found.cost[found.centroid.distance(station) < 100].max() < 400


@pytest.mark.parametrize("count", [5, 6, 40, 900])
@pytest.mark.parametrize("tool", ["tradeoff", "straighttradeoff"])
def test_failed_geocodes_are_named_at_any_share(count, tool):
    street = [(1_270_000 + 100 * i, 230_000) for i in range(100)]
    with pytest.warns(WARNING, match="strays decide.*features 100, 101, 102, 103, 104"):
        getattr(centdian, tool)(points(street + [(0, 0)] * count, 2926))
    town = [*village(size=0.1) + [-122, 47], *[(0, 0)] * count]
    with pytest.raises(ERROR, match="failed geocodes.*features 60, 61, 62, 63, 64"):
        getattr(centdian, tool)(points(town, 4326))


def test_failed_geocodes_among_stations_and_in_a_district_of_their_own():
    street = [(1_270_000 + 100 * i, 230_000) for i in range(10)]
    with pytest.warns(WARNING, match="“stations”: feature 1 at 0, 0"):
        centdian.coverage(points(street, 2926), stations=points([street[0], (0, 0)], 2926))
    with pytest.warns(WARNING, match="features 10, 11 at 0, 0"):
        centdian.tradeoff(
            points([*street, (0, 0), (0, 0)], 2926, d=[1] * 10 + [None] * 2), district="d"
        )


@expecting(STRAYS)
def test_swapped_x_and_y_are_told():
    lonlat = village(size=0.1) + [11, 49]
    town = points(lonlat, 4326)
    swapped = points(lonlat[:, ::-1], 4326)
    with pytest.raises(ERROR, match="With its x and y swapped"):
        centdian.coverage(town.to_crs(CRS), stations=swapped[:2])
    with pytest.raises(ERROR, match="With the buildings' x and y swapped"):
        centdian.coverage(swapped, stations=town[:2].to_crs(CRS))
    with pytest.raises(ERROR, match="With x and y swapped, it would lie inside"):
        centdian.tradeoff(points(xy_of(town.to_crs(CRS))[:, ::-1], CRS))


def merged(roads):
    lines = [
        {"Direction": way, "geometry": line}
        for way, group in roads.fillna({"Direction": "0"})
        .explode(index_parts=False)
        .groupby("Direction")
        for line in (linemerge(list(group.geometry)).geoms if way == "0" else group.geometry)
    ]
    return gpd.GeoDataFrame(lines, crs=roads.crs), {}


def shaken(roads):
    moves = np.random.default_rng(0).uniform(-1, 1, (len(roads), 2)) * 0.05
    return roads.set_geometry(
        [translate(g, *by) for g, by in zip(roads.geometry, moves)], crs=roads.crs
    ), {}


def merged_and_shaken(roads):
    return shaken(merged(roads)[0])


def recoded(roads):
    return roads.assign(Direction=roads.Direction.map({"1": "FT", "-1": "TF", "0": "B"})), {}


def in_minutes(roads):
    timed = roads.assign(minutes=roads.length / 1000 / 50 * 60)
    prepared = centdian.prepareroads(timed, oneway="Direction", time="minutes", time_unit="minutes")
    return prepared.output, {"oneway": None}


@pytest.mark.parametrize("change", [merged, shaken, merged_and_shaken, recoded, in_minutes])
def test_cambridge_gives_the_same_trips_in_any_form(change):
    def trips(roads, more):
        options = {"oneway": "Direction", "metric": "road", "cost": "seconds", **more}
        town = read("cambridge")
        stations = read("cambridge", "stations")
        return centdian.coverage(town, stations=stations, roads=roads, **options).output.cost

    usual = trips(read("cambridge", "roads"), {})
    changed = trips(*change(read("cambridge", "roads").to_crs(32619)))
    assert_allclose([changed.mean(), changed.max()], [usual.mean(), usual.max()], rtol=0.005)
    # A parcel that is as near to two streets may change from one to the other.
    assert (np.abs(changed - usual) <= 0.005 * usual + 0.02).mean() > 0.99
