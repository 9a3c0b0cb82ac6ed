"""What-if gives a plan the figures that the run and `coverage` give it."""

import geopandas as gpd
import pytest
from support.data import KOTKA
from support.warned import LOOSE_ROADS, expecting

import centdian
from centdian.algorithms.api.frames import sources_of
from centdian.algorithms.declared.planstations import PlanStations
from centdian.algorithms.messages import CentdianError, Feedback
from centdian.algorithms.results.curves import MapStation, curves_of
from centdian.algorithms.tools.whatif import WhatIf

pytestmark = expecting(*LOOSE_ROADS)
TERMS = {"metric": 2, "cost": 1, "standard": 200, "turnout": 20}


@pytest.fixture(scope="module")
def town():
    homes = gpd.read_file(KOTKA, layer="buildings").iloc[::8].to_crs(3067)
    homes["remote"] = homes.centroid.y > homes.centroid.y.median()
    lines = gpd.read_file(KOTKA, layer="roads")
    roads = centdian.prepareroads(lines, oneway="oneway", startup=39, spread=0.3)
    today = homes.iloc[:1].assign(geometry=homes.centroid[:1], slow=80)
    made = centdian.planstations(
        homes,
        roads=roads.output,
        existing=today,
        turnout_field="slow",
        exempt="remote",
        add=1,
        **TERMS,
    )
    front, sites, plans = (
        {name: frame[name].to_numpy() for name in frame.columns if name != "geometry"}
        for frame in (made.front, made.sites, made.plans)
    )
    return homes, roads.output, today, curves_of(front, sites, plans)[0]


def what_if(homes, roads, curve):
    values = {"INPUT": homes, "ROADS": roads, "EXEMPT": "remote"}
    values.update({name.upper(): value for name, value in TERMS.items()})
    sources = sources_of(PlanStations, values)[1]
    return WhatIf.read("planstations", {**values, **sources}, curve, Feedback())


def test_it_honours_the_start_up_the_spread_each_turnout_and_the_exempt(town):
    homes, roads, today, curve = town
    site = homes.centroid.iloc[100]
    tried = what_if(homes, roads, curve).tried([*curve.today.stations, MapStation(site.x, site.y)])
    both = gpd.GeoDataFrame({"slow": [80, None]}, geometry=[*today.geometry, site], crs=homes.crs)
    judged = centdian.coverage(homes, stations=both, roads=roads, turnout_field="slow", **TERMS)
    whole = judged.summary_.iloc[-1]
    trips = judged.output
    expected = [trips["cost"][~trips["remote"]].max(), whole["mean"], whole["ontime"]]
    assert [*tried.score[:2], tried.score.ontime] == pytest.approx(expected)
    assert tried.score.worst < whole["worst"]
    assert f"from {curve.today.ontime:.1%} to {whole['ontime']:.1%}." in tried.words


def test_another_spread_is_a_change_of_the_inputs(town):
    homes, roads, _, curve = town
    with pytest.raises(CentdianError, match="inputs have changed"):
        what_if(homes, roads.assign(spread=0.5), curve)
