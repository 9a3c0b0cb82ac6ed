"""The Manhattan tool's layers, through the Python function."""

import json
import re

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pyproj import Proj
from shapely.geometry import MultiPoint, Point
from shapely.ops import unary_union
from shapely.wkb import loads
from support.data import TOWNS, shared
from support.exact import measure, reference, tied_case
from support.frames import ORIGIN, UTM, in_metres, points, read, village, xy_of
from support.warned import PLANAR, STRAYS, expecting

import centdian
from centdian.algorithms.declared.tradeoff import Tradeoff
from centdian.algorithms.geometry.geos import covers
from centdian.algorithms.geometry.shapes import Shapes
from centdian.algorithms.inputs.given import Given
from centdian.algorithms.inputs.source import Source
from centdian.algorithms.messages import Feedback
from centdian.algorithms.tools import tradeoff

pytestmark = expecting(PLANAR, STRAYS)
KINDS = {"m_opt": "Polygon", "c_opt": "LineString", "fvd": "Polygon", "pareto_set": "Polygon"}
SHAPES = {1: "point", 2: "segment"}


def check_geometry(result):
    for name, kind in {**KINDS, "sites": "Point", "zone": "MultiPolygon"}.items():
        layer = getattr(result, name)
        assert layer.is_valid.all()
        assert set(layer.geom_type) == {kind}


def check_layers(result, expected):
    front = np.array(expected["front_worst_total"], dtype=float)
    assert_allclose(result.front[["worst", "total"]], front, atol=1e-9)
    sets = {"m_opt": [expected["m_opt"]], "c_opt": [expected["c_opt"]]}
    for name, pieces in {**sets, "pareto_set": expected["pareto_pieces"]}.items():
        layer = getattr(result, name)
        assert list(layer["shape"]) == [SHAPES.get(len(piece), "area") for piece in pieces]
        assert layer.is_valid.all()
        for drawn, piece in zip(layer.geometry, pieces):
            exact = MultiPoint([(float(x), float(y)) for x, y in piece]).convex_hull
            assert drawn.hausdorff_distance(exact) < (1e-9 if exact.area else 0.001)


def test_published_cases():
    for case in json.loads(shared("cases.json").read_text()):
        weights = case["weights"] or [1] * len(case["points"])
        result = centdian.tradeoff(points(case["points"], w=weights), "w")
        check_layers(result, case)
        check_geometry(result)


def test_tied_cases():
    rng = np.random.default_rng(0)
    for _ in range(150):
        xy, weights = tied_case(rng)
        frame = points(xy, w=np.ones(len(xy)) if weights is None else weights)
        check_layers(centdian.tradeoff(frame, "w"), reference(xy, weights))


def test_rate_balance_and_p90_by_hand():
    result = centdian.tradeoff(points([[0, 5], [1, 5], [2, 5], [4, 5], [20, 5]]))
    assert_allclose(result.front.rate, [0.2, 0.6, np.nan])
    # From x = 4 on, worst / 10 = (20 - x) / 10 meets total / 23 = (13 + 3x) / 23 at 330 / 53.
    assert_allclose(result.sites.x, [2, 330 / 53, 10])
    assert_allclose(result.sites.p90, [18, 20 - 330 / 53, 10])
    assert result.summary.endswith(
        "1.74 m (37.7%) against the best mean and 3.77 m (37.7%) against the best worst."
    )
    assert "no trade-off" in centdian.tradeoff(points([[3, 4]])).summary


@pytest.mark.parametrize("name", TOWNS)
def test_real_towns(name):
    town = read(name)
    check_geometry(centdian.tradeoff(town))
    town = in_metres(town) if town.crs.is_geographic else town
    result, unit = centdian.tradeoff(town), town.crs.axis_info[0].unit_conversion_factor
    check_geometry(result)
    xy = xy_of(town.centroid) * unit
    for rows in np.array_split(result.front.to_numpy(), 20):
        assert_allclose(np.transpose(measure(rows[:, 1:3] * unit, xy)), rows[:, 3:5], rtol=1e-8)


def test_the_portland_metro():
    table = pd.read_csv(shared("data/portland_metro.csv.gz"))
    xy = np.column_stack(Proj(32610)(table.lon, table.lat))
    # Half a million shapely 1.8 points would take half a minute, so this goes round geopandas.
    columns = {"levels": table.levels.to_numpy()}
    source = Source("Portland", 32610, table.index, Shapes.of_points(xy), columns)
    layers = tradeoff.run(
        Given(Tradeoff, {"INPUT": source, "WEIGHT": "levels", "MAX_ROWS": 200}), Feedback()
    ).layers
    for name in KINDS:
        assert all(loads(blob).is_valid for blob in layers[name.upper()]().wkb)
    weights = table.levels.fillna(0).to_numpy()
    for row in pd.DataFrame(layers["FRONT"]().columns).itertuples():
        distances = np.abs(xy[:, 0] - row.x) + np.abs(xy[:, 1] - row.y)
        assert (distances.max(), distances @ weights) == pytest.approx((row.worst, row.total), 1e-9)


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("most", [2, 3, 50])
def test_a_thinned_front(most, weighted):
    frame = points(village(1, 3000) + ORIGIN, UTM, w=np.random.default_rng(1).random(3000))
    whole, thin = (
        centdian.tradeoff(frame, "w" if weighted else None, max_rows=m) for m in (0, most)
    )
    assert len(thin.front) == len(thin.pareto_set) + 1 == most
    rows = whole.front[whole.front.worst.isin(thin.front.worst)]
    assert list(rows.index[[0, -1]]) == [0, len(whole.front) - 1]
    assert np.array_equal(rows[["x", "y", "total"]], thin.front[["x", "y", "total"]])
    assert thin.sites.equals(whole.sites)
    assert set(thin.pareto_set["shape"]) == {"hull"}
    for hull, first, stop in zip(thin.pareto_set.geometry, rows.index, rows.index[1:]):
        pieces = unary_union(list(whole.pareto_set.geometry[first:stop]))
        assert hull.hausdorff_distance(pieces.convex_hull) < 0.001
    error = np.interp(-whole.front.worst, -rows.worst, rows["mean"]) - whole.front["mean"]
    logged = re.search(r"between rows is (\S+) m", " ".join(thin.log))[1]
    assert float(logged) == pytest.approx(error.max(), rel=0.05)


def test_fvd_names_buildings_by_the_index():
    frame = points(village() + ORIGIN, UTM).set_index(np.arange(60) * 10 + 3)
    fvd = centdian.tradeoff(frame).fvd
    assert_allclose(xy_of(frame.loc[fvd.site_fid]), fvd[["site_x", "site_y"]])
    assert covers(unary_union(list(fvd.geometry)), xy_of(frame)).all()
    assert (
        centdian.tradeoff(frame.set_index("b" + frame.index.astype(str))).fvd.site_fid[0][0] == "b"
    )


@pytest.mark.parametrize("values", [["b", "a", None], [2, 1, None], [2.5, 1.5, np.nan]])
@pytest.mark.parametrize("tool", [centdian.tradeoff, centdian.straighttradeoff])
def test_each_district_is_solved_on_its_own(values, tool):
    lonlat = village(n=30, size=0.02) + np.repeat([[10, 50], [100, -30], [-70, 5]], 10, axis=0)
    column = pd.array(values * 10, dtype="Int64" if values[0] == 2 else None)
    frame = points(lonlat, 4326, d=column.take(np.repeat([0, 1, 2], 10)))
    result = tool(frame, district="d")
    districts = result.sites.district[::3]
    assert districts.isna().tolist() == [False, False, True]
    assert districts.dropna().tolist() == [values[1], values[0]]
    for place, first in enumerate([10, 0, 20]):
        alone = tool(frame[first : first + 10]).sites
        assert_allclose(
            result.sites[["x", "y", "mean"]][3 * place :][:3], alone[["x", "y", "mean"]]
        )
    assert all("district" in getattr(result, name) for name in [*KINDS, "front"])


@expecting("could not be solved")
def test_a_district_that_fails_does_not_lose_the_others():
    frame = points(village(n=6) + ORIGIN, UTM, d=list("aabbcc"), w=[1, 1, 0, 0, 2, 1])
    with pytest.warns(centdian.CentdianWarning, match="District “b”.*all weights are zero"):
        assert set(centdian.tradeoff(frame, "w", district="d").sites.district) == {"a", "c"}
    with pytest.raises(centdian.CentdianError, match="District “a”: OUTLIERS is 2"):
        centdian.tradeoff(frame, "w", district="d", outliers=2)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"max_rows": 1}, "at least 2"),
        ({"max_rows": 2.5}, "whole number"),
        ({"bearing": np.nan}, "BEARING must be a finite number"),
        ({"slack": "5"}, "SLACK must be a finite number"),
        ({"outliers": -1}, "at least 0"),
        ({"weight": "people"}, "no field “people”. Its fields are: geometry"),
        ({"allowed": Point(0, 0)}, "allowed must be a GeoDataFrame"),
        ({"crs": "EPSG:0"}, "CRS cannot be read"),
        ({"report": "no/such/folder.html"}, "Cannot write"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(centdian.CentdianError, match=cause):
        centdian.tradeoff(points([[0, 0], [4, 2]]), **options)


def test_to_file_keeps_the_other_layers_of_the_file(tmp_path):
    path, frame = tmp_path / "town.gpkg", points(village() + ORIGIN, UTM, fid=["a"] * 60)
    frame.drop(columns="fid").to_file(path, layer="mine")
    result = centdian.tradeoff(frame, slack=2)
    for _ in range(2):
        result.to_file(path)
    centdian.coverage(frame, stations=result.sites[:1]).to_file(path)
    assert len(gpd.read_file(path, layer="mine")) == 60
    assert set(gpd.read_file(path, layer="output").fid) == {"a"}
    assert_allclose(gpd.read_file(path, layer="front").total, result.front.total)
    for name in [*KINDS, "sites", "zone"]:
        assert gpd.read_file(path, layer=name).geom_equals(getattr(result, name)).all()
    with pytest.raises(centdian.CentdianError, match="GeoPackage"):
        result.to_file(tmp_path / "town.shp")
