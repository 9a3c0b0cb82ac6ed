"""Roads as people have them: small cases with their right trips, for Python and for QGIS."""

import re
from typing import NamedTuple

CRS = "EPSG:32632"


class Case(NamedTuple):
    lines: list
    stations: list
    building: tuple
    cost: float
    fields: dict = {}
    options: dict = {}


def wkt(line):
    """From `0 0,500 0`, moved into the zone."""
    moved = re.sub(
        r"(^|,)(\S+) ([^\s,]+)",
        lambda m: f"{m[1]}{float(m[2]) + 5e5!r} {float(m[3]) + 5e6!r}",
        line,
    )
    return f"LINESTRING {'Z' * (len(line.split(',')[0].split()) == 3)} ({moved})"


def moved(places):
    return [(x + 5e5, y + 5e6) for x, y in places]


def tee(end):
    return Case(
        ["0 0,1000 0,1000 2000,0 2000,0 200", f"0 200,100 200,100 {end}"], [(0, 0)], (100, 200), 300
    )


def crossing(one, other, around, cost):
    lines = [
        "-500 0 {},0 0 {},1000 0 {}".format(*one),
        "0 -500 {},0 0 {},0 1000 {}".format(*other),
        f"1000 0 {around},1000 1000 {around},0 1000 {around}",
    ]
    return Case(lines, [(-200, 0)], (0, 200), cost)


def block(cost, options, **fields):
    return Case(
        ["0 0,1000 0", "1000 0,1000 500,0 500,0 0"], [(0, 0)], (1000, 0), cost, fields, options
    )


def coded(first, second, cost):
    return block(cost, {"ONEWAY": "dir"}, dir=[first, second])


def roundabout(cost, options, **fields):
    lines = ["0 -50,50 0,0 50,-50 0,0 -50", "0 -500,0 -50", "-50 0,-500 0"]
    return Case(
        lines, [(0, -500)], (-500, 0), cost, {"highway": ["primary"] * 3, **fields}, options
    )


def beside(**fields):
    return Case(["0 0,3000 0", "3000 0,3000 30,0 30"], [(0, 0)], (100, 20), 120, fields)


def timed(field, value, cost, **options):
    options = {"COST": 1, "SPEED": field, **options}
    return Case(["0 0,2000 0"], [(0, 0)], (2000, 0), cost, {field: [value]}, options)


RING, STUB = "0 0,100 0,3000 0,3000 500,0 500", "100 300,100 0"
ONEWAY, SIDE, MPH_25 = {"ONEWAY": "oneway"}, 50 * 2**0.5, 2000 / (25 * 0.44704)
CASES = {
    "gap": Case(
        ["0 0,500 0", "500.000001 0,1000 0", "1000 0,1000 2000,0 2000,0 0"],
        [(0, 0)],
        (1000, 0),
        1000,
    ),
    "wider gap": Case(
        ["0 0,500 0", "500.4 0,1000 0", "1000 0,1000 2000,0 2000,0 0"], [(0, 0)], (1000, 0), 1000
    ),
    "ends on another": tee(0),
    "falls short": tee(0.45),
    "overshoots": tee(-0.45),
    "falls too short": tee(0.6)._replace(cost=5900),
    "ends on itself": Case(["0 0,900 0,900 200,100 200,100 0.3"], [(0, 0)], (100, 200), 300),
    "overpass": crossing([0, 0, 0], [0, 8, 0], 0, 4000),
    "overpass inland": crossing([400] * 3, [400, 408, 400], 400, 4000),
    "small difference in z": crossing([0, 0, 0], [0, 0.7, 0], 0, 400),
    "z missing as 0": crossing([0, 0, 0], [412, 415, 418], 0, 400),
    "ends under a bridge": Case(
        ["0 0 5,1000 0 5,1000 2000 5,0 2000 5,0 200 5", "0 200 5,100 200 5,100 0 -3"],
        [(0, 0)],
        (100, 200),
        5900,
    ),
    "station on an island": Case(
        ["0 0,10000 0", "0 2000,600 2000"], [(5000, 0), (0, 2000)], (300, 2000), 300
    ),
    "island with no station": Case(
        ["0 0,10000 0", "0 2000,600 2000"], [(5000, 0)], (300, 2000), 6700
    ),
    "outbound stub": Case(
        [RING, STUB], [(100, 300)], (0, 0), 400, {"oneway": ["no", "yes"]}, ONEWAY
    ),
    "inbound stub": Case([RING, STUB], [(0, 0)], (100, 300), 400, {"oneway": ["no", "-1"]}, ONEWAY),
    "along a stub": Case(
        [RING, STUB], [(100, 300)], (100, 100), 200, {"oneway": ["no", "yes"]}, ONEWAY
    ),
    "TF": coded("TF", "B", 2000),
    "FT": coded("FT", None, 1000),
    "N is closed": Case(
        [*coded(0, 0, 0).lines, "0 0,0 -9"],
        [(0, 0)],
        (1000, 0),
        2000,
        {"dir": ["N", "B", "FT"]},
        {"ONEWAY": "dir"},
    ),
    "N is no": coded("N", "Y", 1000),
    "spelled out": coded("One Way (Against digitizing direction)", "Two Way", 2000),
    "spelled out, as drawn": coded("One Way (Digitizing direction)", "Two Way", 1000),
    "mph by name": timed("SPEED_MPH", 25, MPH_25),
    "mph by choice": timed("speed", 25, MPH_25, SPEED_UNIT=1),
    "km/h by choice": timed("SPEED_MPH", 25, 288, SPEED_UNIT=0),
    "a value's own unit": timed("SPEED_MPH", "25 km/h", 288),
    "stream": block(2000, {}, highway=[None, "residential"], waterway=["stream", None]),
    "steps": block(2000, {}, fclass=["steps", "residential"]),
    "not OpenStreetMap's": block(1000, {}, highway=[None, "I-95"], fclass=[1, 7]),
    "other_tags": block(
        2000,
        {"ONEWAY": "other_tags"},
        highway=["residential"] * 2,
        other_tags=['"oneway:bicycle"=>"no","oneway"=>"-1"', None],
    ),
    "roundabout": roundabout(
        900 + 3 * SIDE, ONEWAY, junction=["roundabout", None, None], oneway=[None] * 3
    ),
    "roundabout in other_tags": roundabout(
        900 + 3 * SIDE,
        {"ONEWAY": "other_tags"},
        other_tags=['"junction"=>"roundabout"', None, None],
    ),
    "two-way roundabout": roundabout(
        900 + SIDE, ONEWAY, junction=["roundabout", None, None], oneway=["no", None, None]
    ),
    "one-ways not asked for": roundabout(900 + SIDE, {}, junction=["roundabout", None, None]),
    "motorway": beside(highway=["residential", "motorway"]),
    "slip road": beside(fclass=["residential", "trunk_link"]),
    "tunnel": beside(highway=["residential"] * 2, tunnel=[None, "yes"]),
}
