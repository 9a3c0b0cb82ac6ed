"""Sites are named by their street and the nearest cross street."""

import numpy as np
import pytest
from support.frames import points, shapes
from support.roads import CRS, moved, wkt

import centdian
from centdian.algorithms.api.frames import sources_of
from centdian.algorithms.declared.roadtradeoff import RoadTradeoff
from centdian.algorithms.inputs.buildings import read_town
from centdian.algorithms.inputs.given import Given
from centdian.algorithms.inputs.roads.joining import Router
from centdian.algorithms.messages import Feedback

LINES = [wkt(line) for line in ("0 0,100 0,400 0,2000 0", "100 0,100 300", "400 0,400 -300")]
NAMES = ["N Elm St", "Oak Ave", "O'Neil Rd"]


def named(roads, places):
    layers = {"INPUT": points(moved(places), CRS), "ROADS": roads}
    given = Given(RoadTradeoff, sources_of(RoadTradeoff, layers)[1])
    town = read_town(given, Feedback())
    return Router.read(given, town, Feedback()).addresses(town.points)


@pytest.mark.parametrize(
    "fields",
    [
        {"name": NAMES},
        {"FULLNAME": NAMES, "name": ["x"] * 3},
        {"names": [{"primary": name, "rules": None} for name in NAMES]},
        {"names": [f'{{"primary": "{name}", "common": null}}' for name in NAMES]},
        {"name": [str([name, "Other"]) for name in NAMES]},
        {"name": [np.array([name, "Other"]) for name in NAMES]},
        {"other_tags": [f'"old_name"=>"x","name"=>"{name}"' for name in NAMES]},
        {
            "St_PreDir": ["N", None, ""],
            "St_Name": ["Elm", "Oak", "O'Neil"],
            "St_PosTyp": ["St", "Ave", "Rd"],
        },
    ],
)
def test_the_usual_fields_raw_and_prepared(fields):
    roads = shapes(LINES, CRS, **fields)
    for layer in (roads, centdian.prepareroads(roads).output):
        assert named(layer, [(200, 9), (300, 9), (95, 200)]) == [
            "N Elm St near Oak Ave",
            "N Elm St near O'Neil Rd",
            "Oak Ave near N Elm St",
        ]


def test_far_from_a_corner_far_from_a_street_and_without_names():
    places = [(1500, 0), (1500, 200), (1500, 900)]
    assert named(shapes(LINES, CRS, name=NAMES), places) == ["N Elm St", "off N Elm St", ""]
    assert named(shapes(LINES, CRS), places) == [""] * 3
