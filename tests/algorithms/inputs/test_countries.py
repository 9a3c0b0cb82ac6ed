"""What follows from where a layer lies: the unit of its speeds, and the changes of its clocks."""

from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from support.frames import shapes

import centdian
from centdian.algorithms.inputs import countries
from centdian.algorithms.inputs.calls.times import clocks

needs_map = pytest.mark.skipif(not countries.world_map(), reason="QGIS is not installed")
MPH = {
    "Detroit": (-83.1, 42.4),
    "Anchorage": (-149.9, 61.2),
    "Key West": (-81.78, 24.56),
    "Duluth": (-92.1, 46.79),
    "Bellingham": (-122.48, 48.75),
    "Hagåtña": (144.75, 13.47),
    "Nassau": (-77.35, 25.06),
    "London": (-0.1, 51.5),
    "Enniskillen": (-7.64, 54.34),
    "St Helier": (-2.11, 49.19),
    "Douglas": (-4.48, 54.15),
    "Lerwick": (-1.15, 60.15),
}
KMH = {
    "Windsor": (-83.0, 42.28),
    "Toronto": (-79.4, 43.7),
    "Victoria": (-123.37, 48.43),
    "Tijuana": (-117.0, 32.45),
    "Dublin": (-6.3, 53.3),
    "Letterkenny": (-7.73, 54.95),
    "Calais": (1.86, 50.95),
    "Moscow": (37.62, 55.75),
    "Kyiv": (30.52, 50.45),
    "Oslo": (10.75, 59.91),
}
EL_PASO = (-106.487, 31.755)
JUAREZ = (-106.485, 31.745)


def first_speed(place, speeds, **options):
    x, y = place
    lines = [f"LINESTRING ({x} {y}, {x + i / 1000} {y + 0.001})" for i in range(len(speeds))]
    roads = shapes(lines, 4326, SpeedLimit=speeds)
    return centdian.prepareroads(roads, speed="SpeedLimit", **options).output.kmh_fwd[0]


@needs_map
@pytest.mark.parametrize("name", MPH)
def test_where_signs_give_mph(name):
    with pytest.warns(centdian.CentdianWarning, match="signs give mph, so they are read as mph"):
        assert first_speed(MPH[name], [30, 30, 40, 55]) == pytest.approx(48.28, abs=0.01)
    assert first_speed(MPH[name], [30, 30, 40, 55], speed_unit="kmh") == 30


@needs_map
@pytest.mark.parametrize("name", KMH)
def test_where_signs_give_kmh(name):
    assert first_speed(KMH[name], [30, 30, 40, 55]) == 30


@pytest.mark.parametrize("has_map", [True, False])
def test_on_a_border_and_without_the_map_the_values_decide(has_map, monkeypatch):
    if not has_map:
        monkeypatch.setattr(countries, "world_map", lambda: None)
    with pytest.warns(centdian.CentdianWarning, match="end in 5.*read as mph"):
        assert first_speed(EL_PASO, [30, 25, 35, 45]) == pytest.approx(48.28, abs=0.01)
    with pytest.warns(centdian.CentdianWarning, match="neither the speeds.*Set SPEED_UNIT"):
        assert first_speed(JUAREZ, [30, 40, 60]) == 30
    assert first_speed(JUAREZ, [30, 60, 100]) == 30


def true_changes(name, year):
    """What the clock shows at each change, and its jump, by trying every half hour."""
    zone = ZoneInfo(name)
    start = (date(year, 1, 1) - date(1970, 1, 1)) // timedelta(seconds=1)
    moments = range(start, start + 365 * 86400, 1800)
    offsets = [datetime.fromtimestamp(each, zone).utcoffset().total_seconds() for each in moments]
    steps = zip(moments[1:], offsets, offsets[1:])
    return {(utc + before, after - before) for utc, before, after in steps if before != after}


def changes_near(place, year):
    days = (date(year, 1, 1) - date(1970, 1, 1)).days + np.arange(8.0, 357)
    return clocks._possible_changes(np.array(place), days)[0]


TOWNS = [
    ("America/Chicago", (-97.74, 30.27), 2023),  # Austin, which is nearer to Mexico's cities
    ("America/Santiago", (-70.3, -18.48), 2023),  # Arica
    ("America/Sao_Paulo", (-47.06, -22.9), 2017),
    ("Europe/Lisbon", (-8.61, 41.15), 2023),
    ("Europe/Oslo", (18.96, 69.65), 2023),
    ("Europe/Chisinau", (28.86, 47.01), 2019),
    ("Asia/Baku", (49.87, 40.41), 2015),
    ("Asia/Ulaanbaatar", (106.92, 47.92), 2016),
    ("Africa/Windhoek", (17.08, -22.56), 2016),
    ("Pacific/Fiji", (178.44, -18.14), 2019),
    ("Australia/Lord_Howe", (159.08, -31.55), 2023),
]


@pytest.mark.parametrize("has_map", [True, False])
@pytest.mark.parametrize(("zone", "place", "year"), TOWNS)
def test_a_town_s_own_changes_of_the_clocks_are_expected(zone, place, year, has_map, monkeypatch):
    if not has_map:
        monkeypatch.setattr(countries, "world_map", lambda: None)
    assert set() < true_changes(zone, year) <= changes_near(place, year)


@needs_map
@pytest.mark.parametrize(
    "place", [(-157.86, 21.31), (-66.1, 18.42), (28.98, 41.01), (37.62, 55.75), (3.06, 36.75)]
)
def test_none_is_expected_in_honolulu_san_juan_istanbul_moscow_or_algiers(place):
    found = changes_near(place, 2023)
    assert found == set()


def test_without_a_table_of_zones_every_change_is_expected(monkeypatch):
    monkeypatch.setattr(clocks, "_zone_cities", list)
    assert true_changes("Europe/Berlin", 2019) <= changes_near((0.0, 0.0), 2019)
