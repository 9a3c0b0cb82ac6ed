"""Roads as people have them, in QGIS."""

import json

import pytest
from qgis.core import QgsVectorLayer
from support.frames import shapes
from support.roads import CASES, CRS, SOURCES, moved, viaduct, wkt
from support.toolbox import TEMPORARY, Run, memory, save


def roads_of(case):
    kinds = {name: "integer" if type(v[-1]) is int else "string" for name, v in case.fields.items()}
    fields = "".join(f"&field={name.replace(':', '_')}:{kind}(999)" for name, kind in kinds.items())
    lines = [wkt(line) for line in case.lines]
    kind = "LineStringZ" if "Z" in lines[0] else "LineString"
    return memory(f"{kind}?crs={CRS}{fields}", zip(lines, *case.fields.values()))


def trip(case, roads, **options):
    home, stations = (
        memory(f"Point?crs={CRS}", moved(xy)) for xy in ([case.building], case.stations)
    )
    run = Run(
        "coverage",
        INPUT=home,
        STATIONS=stations,
        METRIC=2,
        ROADS=roads,
        OUTPUT=TEMPORARY,
        **options,
    )
    return run.rows("OUTPUT", "cost")[0][0]


@pytest.mark.parametrize("name", CASES)
def test_the_right_trip(name, tmp_path):
    case = CASES[name]
    for roads in (roads_of(case), save(roads_of(case), tmp_path / "roads.gpkg")):
        assert trip(case, roads, **case.options) == pytest.approx(case.cost)


@pytest.mark.parametrize("name", SOURCES)
def test_roads_of_any_source(name):
    case = SOURCES[name]
    assert trip(case, roads_of(case), **case.options) == pytest.approx(case.cost)
    options = dict(case.options)
    cost = options.pop("COST", 0)
    run = Run("prepareroads", INPUT=roads_of(case), OUTPUT=TEMPORARY, **options)
    assert trip(case, run["OUTPUT"], COST=cost) == pytest.approx(case.cost)


def places(*xy):
    return memory(f"Point?crs={CRS}", moved(xy))


def along(*xs):
    return places(*((x, -9) for x in xs))


@pytest.mark.parametrize("is_prepared", [False, True])
@pytest.mark.parametrize(
    ("homes", "options", "said"),
    [
        ([(290, 20)], {}, "may have joined the wrong road"),
        ([], {"COST": 1, "STANDARD": 4}, "If you meant minutes"),
        ([(75, -20)] * 80, {}, "80 of its 180 places are on one spot"),
    ],
)
def test_slips_are_warned_of(homes, options, said, is_prepared):
    prepared = Run("prepareroads", INPUT=roads_of(viaduct()), OUTPUT=TEMPORARY)
    roads = prepared["OUTPUT"] if is_prepared else roads_of(viaduct())
    town = places(*homes, *((x, -9) for x in range(0, 600, 6)))
    run = Run("coverage", INPUT=town, STATIONS=along(0), METRIC=2, ROADS=roads, **options)
    assert sum(said in each for each in run.log.warnings) == 1


def test_a_field_that_was_not_chosen_and_speeds_in_a_land_of_miles():
    mile = [("LINESTRING (1270000 230000, 1275280 230000)", 30)]
    roads = memory("LineString?crs=EPSG:2926&field=SpeedLimit:integer", mile)
    assert "“SpeedLimit” seems to hold" in Run("prepareroads", INPUT=roads).log.warnings[0]
    run = Run("prepareroads", INPUT=roads, SPEED="SpeedLimit", OUTPUT=TEMPORARY)
    assert "read as mph" in run.log.warnings[0]
    assert run.rows("OUTPUT", "kmh_fwd") == [[pytest.approx(48.28, abs=0.01)]]


def test_a_new_station_that_serves_nobody():
    road = {"METRIC": 2, "ROADS": memory(f"LineString?crs={CRS}", [[wkt("0 0,10000 0")]])}
    sites = {"EXISTING": along(500), "CANDIDATES": along(500, 7000), "ADD": 2}
    run = Run("planstations", INPUT=along(*range(0, 10_000, 100)), **road, **sites)
    assert any("as well" in each for each in run.log.warnings)


def test_overture_s_nested_fields_as_qgis_reads_them(tmp_path):
    case = SOURCES["Overture low"]
    features = json.loads(
        shapes([*map(wkt, case.lines)], CRS, **case.fields).to_crs(4326).to_json()
    )
    own = features["features"][0]["properties"]
    own.update(access_restrictions=json.loads(own["access_restrictions"]), names={"primary": "Elm"})
    features["features"][1]["properties"]["names"] = {"primary": "Oak St", "rules": None}
    (tmp_path / "roads.geojson").write_text(json.dumps(features))
    run = Run("prepareroads", INPUT=str(tmp_path / "roads.geojson"), OUTPUT=TEMPORARY)
    assert run.rows("OUTPUT", "street") == [["Oak St"]]


def test_no_frontage_on_a_field_of_numbers():
    case = viaduct(kind=[5, 1])
    run = Run("prepareroads", INPUT=roads_of(case), CLASS="kind", NO_FRONTAGE="1", OUTPUT=TEMPORARY)
    assert run.rows("OUTPUT", "class", "frontage") == [["5", 1], ["1", 0]]


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson"])
@pytest.mark.parametrize("name", ["overpass", "TF", "motorway", "overshoots"])
def test_prepared_roads_are_kept_in_any_format(name, suffix, tmp_path):
    case = CASES[name]
    path = str(tmp_path / f"prepared.{suffix}")
    Run("prepareroads", INPUT=roads_of(case), OUTPUT=path, **case.options)
    assert trip(case, path) == pytest.approx(case.cost)


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson"])
def test_iso_s_rule_in_any_format(suffix, tmp_path):
    case = SOURCES["private"]
    path = str(tmp_path / f"prepared.{suffix}")
    rule = {"STARTUP": 39, "SPREAD": 0.3, "DEFAULT_SPEED": 57, "CLASS_SPEEDS": []}
    Run("prepareroads", INPUT=roads_of(case), OUTPUT=path, **rule)
    assert trip(case, path, COST=1) == pytest.approx(39 + 700 * 3.6 / 57)


def test_a_table_of_one_blank_row_is_empty():
    options = {"DEFAULT_SPEED": 57, "CLASS_SPEEDS": ["", ""], "OUTPUT": TEMPORARY}
    run = Run("prepareroads", INPUT=roads_of(SOURCES["private"]), **options)
    assert run.rows("OUTPUT", "kmh_fwd") == [[57], [57]]


def test_the_table_of_speeds():
    options = {"CLASS": "dir", "CLASS_SPEEDS": ["TF", "12,5", "b", 70], "OUTPUT": TEMPORARY}
    run = Run("prepareroads", INPUT=roads_of(CASES["TF"]), **options)
    assert run.rows("OUTPUT", "kmh_fwd") == [[12.5], [70]]


def test_an_osm_file_as_gdal_reads_it(tmp_path):
    corners = [(9, 45), (9.01, 45), (9.01, 45.01), (9, 45.01)]
    ways = [([1, 2], {"waterway": "stream"}), ([2, 1], {"highway": "primary", "oneway": "yes"})]
    ways += [([1, 4, 3, 2], {"highway": "residential"})]
    text = "".join(f'<node id="{i}" lon="{x}" lat="{y}"/>' for i, (x, y) in enumerate(corners, 1))
    for number, (nodes, tags) in enumerate(ways, 1):
        text += f'<way id="{number}">' + "".join(f'<nd ref="{node}"/>' for node in nodes)
        text += "".join(f'<tag k="{k}" v="{v}"/>' for k, v in tags.items()) + "</way>"
    (tmp_path / "t.osm").write_text(f'<?xml version="1.0"?><osm version="0.6">{text}</osm>')
    options = {"ROADS": QgsVectorLayer(f"{tmp_path}/t.osm|layername=lines"), "METRIC": 2}
    home, station = (memory("Point?crs=EPSG:4326", [corners[i]]) for i in (1, 0))
    run = Run(
        "coverage", INPUT=home, STATIONS=station, ONEWAY="other_tags", OUTPUT=TEMPORARY, **options
    )
    assert run.rows("OUTPUT", "cost")[0][0] == pytest.approx(2 * 1111.3 + 788.3, abs=1)


def test_failed_geocodes_are_named():
    rows = [(1_270_000 + 100 * i, 230_000) for i in range(100)] + [(0, 0)] * 6
    run = Run("tradeoff", INPUT=memory("Point?crs=EPSG:2926", rows))
    assert "features 101, 102, 103, 104, 105, 106," in run.log.warnings[0]
