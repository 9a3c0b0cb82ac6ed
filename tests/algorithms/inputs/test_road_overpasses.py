"""Lines that share a vertex and do not join, and rules that were stored as text."""

from collections import Counter
from itertools import combinations

import numpy as np
import pytest
from shapely.geometry import LineString, Point
from support.frames import in_metres, points, read, shapes
from support.roads import CRS, SOURCES, TIGER_OVERPASS, moved, overpass, tagged, wkt
from support.warned import FAR, LOOSE_ROADS, expecting

import centdian
from centdian.algorithms.inputs.roads.printed import parsed


def roads_of(case):
    return shapes([wkt(line) for line in case.lines], CRS, **case.fields)


def covered(case, roads):
    home, stations = (points(moved(each), CRS) for each in ([case.building], case.stations))
    return centdian.coverage(home, stations=stations, metric="road", roads=roads)


def trip(case, roads):
    return covered(case, roads).output.cost[0]


def with_lines(case, lines, kind):
    ((field, classes),) = case.fields.items()
    return case._replace(lines=case.lines + lines, fields={field: classes + [kind] * len(lines)})


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("TIGER overpass", "at 1 place a street shares a vertex with a freeway (s1100)"),
        ("no connector", "at 1 place segments touch but share no connector"),
    ],
)
def test_an_overpass_is_logged_is_no_fault_and_survives_being_prepared_twice(name, said):
    case = SOURCES[name]
    once = centdian.prepareroads(roads_of(case), crossings=True)
    twice = centdian.prepareroads(once.output, crossings=True)
    assert said in " ".join(once.log)
    assert len(once.problems) == len(twice.problems) == 0
    assert trip(case, twice.output) == pytest.approx(case.cost)


def test_the_street_over_a_freeway_stays_whole():
    case = TIGER_OVERPASS._replace(stations=[(0, -300)])
    assert trip(case, roads_of(case)) == pytest.approx(500)


def test_a_freeway_that_tiger_repeats_under_another_name_and_class():
    case = with_lines(TIGER_OVERPASS, ["-200 0,0 0"], "S1200")
    case = case._replace(lines=["-3000 0,-200 0,0 0", *case.lines[1:]])
    assert trip(case, roads_of(case)) == pytest.approx(case.cost)


def test_two_carriageways_that_end_together_join_the_street():
    lines = ["0 0,0 100", "0 100,900 110,1000 100", "0 100,900 90,1000 100", "1000 100,1000 200"]
    case = TIGER_OVERPASS._replace(stations=[(0, 0)], building=(1000, 200))
    roads = shapes([*map(wkt, lines)], CRS, MTFCC=["S1400", "S1100", "S1100", "S1400"])
    assert trip(case, roads) == pytest.approx(1200, abs=1)


@expecting("not in CLASS_SPEEDS")
@pytest.mark.parametrize("is_prepared", [False, True])
def test_no_frontage_tells_the_freeways_of_numbered_classes(is_prepared):
    case = overpass(2400, "kind", 1, 5, 6)
    roads = roads_of(case)
    options = {"class_": "kind"}
    if is_prepared:
        roads = centdian.prepareroads(roads, **options).output
        options = {}
    found = centdian.prepareroads(roads, no_frontage="6, 1", **options).output
    assert trip(case, found) == pytest.approx(case.cost)


def test_in_a_layer_that_is_not_planar_a_shared_vertex_is_a_junction():
    bridges = [f"{x} -500,{x} 50" for x in (-1000, -2000)]
    case = with_lines(SOURCES["a city's overpass"], bridges, "Local")
    assert trip(case, roads_of(case)) == pytest.approx(500)


def test_an_expressway_on_which_many_streets_end_has_junctions():
    streets = [f"{x} 0,{x} 50" for x in range(1200, 2000, 100)]
    case = with_lines(overpass(400, "class", "Expressway", "Local", "Ramp"), streets, "Local")
    result = covered(case, roads_of(case))
    assert result.output.cost[0] == pytest.approx(case.cost)
    assert "8 streets end on roads of the class expressway" in " ".join(result.log)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("[{'a': np.float64(0.5), 'b': np.str_('x')}]", [{"a": 0.5, "b": "x"}]),
        ("[array([], shape=(0,), dtype='<U7') array([1.e-05, 1.e+00])]", [[], [1e-5, 1]]),
        ("['it\\'s, array(' \"6'6\"]", ["it's, array(", "6'6"]),
        ("[{'id': 08f2-a, 'when': NULL}]", [{"id": "08f2-a", "when": None}]),
        ("", None),
    ],
)
def test_printed_forms(text, value):
    assert parsed(text) == value


@pytest.mark.parametrize("text", ["[len('ab')]", "[1 2 ... 9]", "[{'a': 1]", "[" * 9999, "[1] [2]"])
def test_other_text_is_refused(text):
    with pytest.raises(ValueError):  # noqa: PT011
        parsed(text)


@pytest.mark.parametrize(
    ("text", "said"),
    [("closed on Sundays", "the first is “closed on Sundays”"), ("[{'" + "a" * 251, "A shapefile")],
)
def test_a_shapefile_is_blamed_only_for_text_of_its_length(text, said):
    case = SOURCES["Overture low"]
    roads = roads_of(case).assign(access_restrictions=[text, None])
    with pytest.warns(centdian.CentdianWarning, match=f"cannot be read in feature 0.*{said}"):
        assert trip(case, roads) == 700


def test_a_limit_that_is_not_understood_is_named():
    case = tagged(700, maxweight="3 axles")
    with pytest.warns(centdian.CentdianWarning, match=r"not understood \(3 axles\) in feature 0"):
        assert trip(case, roads_of(case)) == 700


@pytest.mark.parametrize(
    "fields",
    [
        {"other_tags": ['"name"=>"The \\"Old\\" King\'s Rd"', None]},
        {"names": [str({"primary": 'The "Old" King\'s Rd'}), None]},
    ],
)
def test_escapes_in_a_name(fields):
    found = centdian.prepareroads(roads_of(tagged(0)).assign(**fields)).output
    assert found.street[0] == 'The "Old" King\'s Rd'


def test_where_no_ramps_are_drawn_a_street_with_no_other_way_joins_the_freeway():
    case = with_lines(SOURCES["overpass with no ramps"], ["2000 0,2000 100"], "Local")
    case = case._replace(building=(2000, 100))
    assert trip(case, roads_of(case)) == pytest.approx(2400)


def planar(roads):
    """The same lines with a vertex wherever two cross, and the vertices that they shared before."""
    lines = [np.array(each.coords).round(3) for each in roads.geometry]
    visits = Counter(point for line in lines for point in set(map(tuple, line.tolist())))
    drawn = [LineString(line) for line in lines]
    added = [[] for _ in lines]
    for one, other in combinations(range(len(lines)), 2):
        met = drawn[one].intersection(drawn[other])
        for point in getattr(met, "geoms", [met]):
            if point.geom_type == "Point" and not point.is_empty and point.coords[0] not in visits:
                added[one].append(point)
                added[other].append(point)
    for index, (line, more) in enumerate(zip(drawn, added)):
        along = np.r_[0, np.cumsum(np.hypot(*np.diff(lines[index], axis=0).T))]
        before = np.searchsorted(along, sorted(map(line.project, more)))
        xy = np.reshape([each.coords[0] for each in sorted(more, key=line.project)], (-1, 2))
        drawn[index] = LineString(np.insert(lines[index], before, xy, axis=0))
    return drawn, {point for point, count in visits.items() if count > 1}


@expecting(FAR, *LOOSE_ROADS)
def test_kotka_with_a_vertex_at_every_crossing_keeps_its_trips():
    town = read("kotka")
    roads = in_metres(read("kotka", "roads")).explode(index_parts=False)
    drawn, junctions = planar(roads)
    kinds = roads.highway.tolist()
    connectors = [
        [
            {"connector_id": str(xy), "at": line.project(Point(xy), normalized=True)}
            for xy in line.coords
            if xy in junctions
        ]
        for line in drawn
    ]

    def trips(lines, **fields):
        raw = shapes(lines, roads.crs, **fields)
        return [
            centdian.coverage(town, stations=town[1400:1401], metric="road", roads=each).output.cost
            for each in (raw, centdian.prepareroads(raw).output)
        ]

    true = trips(list(roads.geometry), highway=kinds)[0]
    assert np.abs(trips(drawn, highway=kinds)[0] - true).max() > 100
    for found in trips(drawn, connectors=connectors, **{"class": kinds}):
        assert np.abs(found - true).max() < 0.1
