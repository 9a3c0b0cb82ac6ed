"""Roads from any source give the right trip, or say why not."""

import numpy as np
import pytest
from support.frames import points, read, shapes, village
from support.roads import CRS, SOURCES, ferry, loop, moved, overture, tagged, viaduct, wkt
from support.warned import FAR, LOOSE_ROADS, expecting

import centdian

WARNING = centdian.CentdianWarning
DOUBT = "may have joined the wrong road"


def roads_of(case):
    return shapes([wkt(line) for line in case.lines], CRS, **case.fields)


def covered(case, roads=None, **options):
    home, stations = (points(moved(each), CRS) for each in ([case.building], case.stations))
    if roads is None:
        roads = roads_of(case)
        options = {**lower(case.options), **options}
    return centdian.coverage(home, stations=stations, metric="road", roads=roads, **options)


def trip(case, roads=None, **options):
    return covered(case, roads, **options).output.cost[0]


def lower(options):
    return {name.lower(): value for name, value in options.items()}


def prepared(case, **options):
    return centdian.prepareroads(roads_of(case), **options).output


@pytest.mark.parametrize("name", SOURCES)
def test_raw_and_prepared(name):
    case = SOURCES[name]
    options = lower(case.options)
    cost = options.pop("cost", 0)
    assert trip(case) == pytest.approx(case.cost)
    assert trip(case, prepared(case, **options), cost=cost) == pytest.approx(case.cost)


def test_lists_and_records_as_python_holds_them():
    assert trip(tagged(0, ["footway", "steps"])) == 2500
    rules = np.array([{"values": np.array(["is_abandoned"]), "between": None}])
    case = overture(0)
    assert trip(case._replace(fields={**case.fields, "road_flags": [rules, None]})) == 2500
    with pytest.warns(WARNING, match="rules in “road_flags” cannot be read in feature 0"):
        trip(case._replace(fields={**case.fields, "road_flags": ['[{"values": ["is_', None]}))


def test_a_street_that_osmnx_merged_with_its_bridge_keeps_its_houses():
    fields = {"highway": ["residential", "motorway"], "bridge": ["yes", None]}
    assert trip(viaduct(osmid=[[1, 2], 3], **fields)) == 310


@pytest.mark.parametrize(
    ("field", "classes", "kmh"),
    [
        ("highway", ["track", "pedestrian"], [15, 10]),
        ("MTFCC", ["S1100", "S1400"], [90, 25]),
        ("RoadClass", ["Primary", "Alley"], [90, 15]),
        ("class", ["primary", "unknown"], [65, 25]),
        ("RoadClass", ["Primary Arterial", "Minor Arterial"], [65, 55]),
        ("RoadClass", ["Major Collector", "Local"], [40, 25]),
        ("roadclass", ["A road", "B road"], [65, 55]),
        ("roadclass", ["motorway", "minor"], [90, 25]),
        ("FUNC_CLASS", ["Freeway Ramp", "Freeway Frontage Road"], [45, 25]),
    ],
)
def test_each_schema_has_its_speeds(field, classes, kmh):
    case = loop(0, **{field: classes})
    assert list(prepared(case).kmh_fwd) == kmh
    assert list(prepared(case, class_speeds=dict(zip(classes, [7, 8]))).kmh_fwd) == [7, 8]


def test_the_log_says_how_a_city_s_classes_are_taken():
    result = centdian.prepareroads(roads_of(loop(0, k=["A Road", "Local"])), class_="k")
    assert "a road as primary, local as residential" in " ".join(result.log)
    assert "in km/h: a road 65, local 25" in " ".join(result.log)


def test_a_long_primary_without_any_ramp_is_a_main_street():
    lines = [wkt(f"{x} 0,{x + 100} 0") for x in range(0, 1500, 100)]
    found = centdian.prepareroads(shapes(lines, CRS, RoadClass=["Primary"] * 14 + ["Local"])).output
    assert list(found.kmh_fwd) == [65] * 14 + [25]
    assert found.frontage.all()


@expecting("not in CLASS_SPEEDS")
def test_no_frontage_for_a_city_s_own_classes():
    case = viaduct(kind=[5.0, 1.0])
    assert trip(case, prepared(case, class_="kind", no_frontage="1")) == 310
    again = centdian.prepareroads(prepared(case, class_="kind"), no_frontage=[1]).output
    assert trip(case, again) == 310
    with pytest.raises(centdian.CentdianError, match="Choose CLASS too"):
        prepared(case, no_frontage="1")
    misfiled = viaduct(kind=[5, 5], street=["Elm St", "I-5 N OFF RAMP"])
    with pytest.warns(WARNING, match="no road has the class 6 of NO_FRONTAGE. Its classes are: 5"):
        assert trip(case, prepared(misfiled, class_="kind", no_frontage="6")) == 310


@expecting(*LOOSE_ROADS)
def test_no_place_is_on_an_upper_level_and_no_station_on_a_bridge():
    case = viaduct(a=[0, 1], b=[0, 1])
    assert list(prepared(case, level_from="a", level_to="b").frontage) == [1, 0]
    homes = points(moved([(100, 29), (900, 29)]), CRS)
    assert set(centdian.roadtradeoff(homes, roads=roads_of(SOURCES["viaduct"])).front.y) == {5e6}


@pytest.mark.parametrize("cost", ["metres", "seconds"])
@pytest.mark.parametrize("tool", ["coverage", "scoresites", "roadtradeoff", "planstations"])
def test_every_tool_names_a_house_that_joined_an_unmarked_viaduct(tool, cost):
    homes = points(moved([(290, 20), *((x, -9) for x in range(0, 600, 50))]), CRS)
    site = points(moved([(0, -1)]), CRS)
    options = {
        "coverage": {"stations": site, "metric": "road"},
        "scoresites": {"candidates": site, "metric": "road"},
        "planstations": {"add": 1, "metric": "road"},
    }.get(tool, {})
    with pytest.warns(WARNING, match=rf"1 place \(feature 0\) {DOUBT}.*NO_FRONTAGE") as said:
        getattr(centdian, tool)(homes, roads=roads_of(viaduct()), cost=cost, **options)
    assert sum(DOUBT in str(each.message) for each in said) == 1


def test_a_station_that_joined_it_is_named_too():
    case = viaduct()._replace(stations=[(290, 20)], building=(0, -9))
    with pytest.warns(WARNING, match=f"“stations”: 1 place .* {DOUBT}"):
        trip(case)


@expecting(FAR, *LOOSE_ROADS)
def test_a_clean_town_without_classes_is_quiet():
    town = read("kotka")
    roads = read("kotka", "roads")
    roads = roads[~roads.highway.str.startswith("motorway")][["geometry"]]
    assert DOUBT not in " ".join(centdian.roadtradeoff(town, roads=roads).log)


def test_a_mile_on_a_layer_in_feet_takes_two_minutes():
    roads = shapes(["LINESTRING (1270000 230000, 1275280 230000)"], 2926, SpeedLimit=[30])
    home, station = (points([(x, 230_000)], 2926) for x in (1_275_280, 1_270_000))
    options = {"stations": station, "metric": "road", "cost": "seconds"}
    with pytest.warns(WARNING, match="read as mph"):
        found = centdian.coverage(home, roads=roads, speed="SpeedLimit", **options)
    assert found.output.cost[0] == pytest.approx(120, abs=0.01)
    osm = roads.assign(highway="primary", maxspeed=40)  # its bare numbers are km/h everywhere
    assert centdian.prepareroads(osm, speed="maxspeed").output.kmh_fwd[0] == 40


@pytest.mark.parametrize("closed", [1_000_000, 99_999, np.inf])
def test_a_huge_time_is_closed(closed):
    case = loop(0, there=[50, 180], back=[closed, 180])._replace(
        stations=[(700, 0)], building=(0, 0)
    )
    assert trip(case, prepared(case, time="there", time_back="back")) == 2500


def test_a_ferry_for_people_on_foot_is_no_route():
    with pytest.warns(WARNING) as said:
        covered(ferry(0, motor_vehicle="no"))
    assert any("may be far too short" in str(each.message) for each in said)


@expecting(*LOOSE_ROADS)
@pytest.mark.parametrize(
    ("fields", "lines"),
    [({"BRIDGE": ["N", "Y"]}, 2), ({"layer": [0, 1]}, 2), ({"Layer": ["1", "2"]}, 4)],
)
def test_what_keeps_crossing_lines_apart(fields, lines):
    roads = shapes([wkt("-90 0,90 0"), wkt("0 -50,0 50")], CRS, **fields)
    assert len(centdian.prepareroads(roads, crossings=True).output) == lines


def test_a_field_that_makes_every_line_a_bridge_is_not_used():
    with pytest.warns(WARNING, match=r"every line would be a bridge \(1, 2\)"):
        assert trip(loop(0, bridge=[1, 2])) == 700


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        ({"TRAFDIR": ["TF", "B"]}, "“TRAFDIR” seems to mark 1 line as one-way"),
        ({"other_tags": ['"oneway"=>"-1"', None]}, "“other_tags” seems to mark"),
        (SOURCES["Overture against"].fields, "“access_restrictions” seems to mark"),
        ({"SpeedLimit": [25, 35]}, "“SpeedLimit” seems to hold the speed of 2 lines"),
        ({"DIR": ["N", "E"], "speed": ["fast", "slow"], "oneway": ["no", None]}, None),
    ],
)
@expecting("but it was not chosen as")
def test_a_field_that_was_not_chosen(fields, said):
    found = [each for each in covered(loop(0, **fields), cost=1).log if "not chosen" in each]
    assert [said in each for each in found] == [True] * bool(said)


def test_many_calls_on_one_spot_raise_a_question():
    calls = moved([*village(n=101), *[(400, 300)] * 80])
    with pytest.warns(WARNING, match=r"80 of its 181 places are on one spot \(features 101,.*\?"):
        centdian.tradeoff(points(calls, CRS))
    assert "one spot" not in " ".join(centdian.tradeoff(points(calls[:110], CRS)).log)


def test_turnouts_in_minutes():
    stations = points(moved([(0, 0), (0, 900), (700, 900)]), CRS, t=[1, 5, 0])
    options = {"metric": "road", "roads": roads_of(loop(0)), "cost": 1, "turnout_field": "t"}
    with pytest.warns(WARNING, match="only 1, 5 in features 0, 1. If you meant minutes"):
        centdian.coverage(points(moved([(700, 0)]), CRS), stations=stations, **options)


def test_a_study_s_options_are_several_plans():
    sites = points(moved([(0, 0), (9, 0)]), CRS, status=["kept", "new"], option=["today", "add 1"])
    with pytest.raises(centdian.CentdianError, match="one for each option"):
        centdian.coverage(sites, stations=sites)
