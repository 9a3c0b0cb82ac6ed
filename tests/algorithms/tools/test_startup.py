"""Prepared roads hold a start-up and a spread, and those of version 1 open without them."""

import geopandas as gpd
import pandas as pd
import pytest
from support.data import ROOT
from support.frames import points, read, shapes
from support.roads import CRS, moved, wkt
from support.warned import FAR, LOOSE_ROADS, expecting

import centdian

pytestmark = expecting(FAR, *LOOSE_ROADS)
HOME = points(moved([(1000, 0)]), CRS)
STATION = points(moved([(0, 0)]), CRS)
RAW = shapes([wkt("0 0,500 0"), wkt("500 0,1000 0")], CRS, name=["Elm St", None], k=["A", "b"])


def trip(roads, cost="seconds"):
    found = centdian.coverage(HOME, stations=STATION, metric="road", roads=roads, cost=cost)
    return found.output.cost[0]


def prepared(roads=RAW, **options):
    return centdian.prepareroads(roads, **options).output


def test_every_trip_in_seconds_has_the_start_up_once():
    roads = prepared(startup=39, spread=0.3)
    assert (trip(roads), trip(roads, "metres")) == pytest.approx((72 + 39, 1000))
    best = centdian.roadtradeoff(HOME, roads=roads, cost="seconds", turnout=60).sites
    assert best.worst[0] == pytest.approx(99)


def test_preparing_again_keeps_what_is_not_given_anew():
    first = prepared(startup=39, spread=0.3, class_="k", class_speeds={"a": 30, "b": 40})
    again = prepared(first, startup=0)
    assert again[["startup", "spread", "class"]].to_numpy().tolist() == [[0, 0.3, c] for c in "ab"]
    assert again.street[0] == "Elm St"


def test_a_line_drawn_later_does_not_count_and_one_that_differs_is_refused():
    roads = pd.concat([prepared(startup=39), shapes([wkt("0 0,0 90")], CRS)], ignore_index=True)
    assert trip(roads) == pytest.approx(111)
    roads.loc[2, "startup"] = 60
    with pytest.raises(centdian.CentdianError, match="39 on most and differs in feature 2"):
        trip(roads)
    assert (trip(roads, "metres"), trip(prepared(roads, startup=1))) == pytest.approx((1000, 73))
    with pytest.raises(centdian.CentdianError, match="“spread” is 32, but"):
        trip(prepared().assign(spread=32))


@pytest.mark.parametrize(
    ("cost", "mean", "worst"),
    [(0, 1673.5114813941575, 2663.3123505078984), (1, 142.85321722969152, 201.53864631289767)],
)
def test_version_1_gives_what_it_gave(cost, mean, worst):
    """Commit fecf634 wrote the file, from the middle of Kotka, and gave these figures."""
    roads = gpd.read_file(ROOT / "tests" / "support" / "prepared_v1.gpkg", layer="output")
    town = read("kotka")
    found = centdian.coverage(town[::100], stations=town[:1], metric=2, roads=roads, cost=cost)
    assert (found.output.cost.mean(), found.output.cost.max()) == pytest.approx((mean, worst))
