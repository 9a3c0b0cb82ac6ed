"""Roads as people have them: small cases with their right trips, for Python and for QGIS."""

import json
import re
from typing import NamedTuple

import numpy as np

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


RING = "0 0,100 0,3000 0,3000 500,0 500"
STUB = "100 300,100 0"
ONEWAY = {"ONEWAY": "oneway"}
SIDE = 50 * 2**0.5
MPH_25 = 2000 / (25 * 0.44704)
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


def loop(cost, options=(), **fields):
    """700 m along a line with some trait, or 2,500 m round by an ordinary street."""
    lines = ["0 0,700 0", "0 0,0 900,700 900,700 0"]
    return Case(lines, [(0, 0)], (700, 0), cost, fields, dict(options))


def tagged(cost, highway="residential", options=(), **tags):
    fields = {key.replace("__", ":"): [value, None] for key, value in tags.items()}
    return loop(cost, options, highway=[highway, "residential"], **fields)


def overture(cost, options=(), kind="residential", **rules):
    fields = {key: [json.dumps(value), None] for key, value in rules.items()}
    return loop(cost, options, **{"class": [kind, "residential"]}, subtype=["road"] * 2, **fields)


def denied(**when):
    return [{"access_type": "denied", "when": when, "between": None}]


def viaduct(cost=310, **fields):
    """The house is 20 m from its street, and 10 m from a road that it takes 5,680 m to get on."""
    return Case(["0 0,2970 0", "2970 0,2970 30,0 30"], [(0, 0)], (290, 20), cost, fields)


def main_street(*classes):
    """The house is 20 m from the first line, and 80 m from a back street."""
    lines = ["0 0,900 0", "900 0,900 100,0 100"]
    return Case(lines, [(0, 0)], (500, 20), 520, {"RoadClass": list(classes)})


def straight(cost, highway, **tags):
    fields = {key.replace("__", ":"): [value, None] for key, value in tags.items()}
    fields["highway"] = [highway, "residential"]
    lines = ["0 0,1000 0", "1000 0,1000 1", "0 0,0 1"]
    fields = {key: [*values, values[1]] for key, values in fields.items()}
    return Case(lines, [(0, 0)], (1000, 0), cost, fields, {"COST": 1, "SPEED": "maxspeed"})


def ferry(cost, **tags):
    """300 m of road at 50 km/h on each side of 1,000 m of water."""
    fields = {key: [None, value, None] for key, value in {"route": "ferry", **tags}.items()}
    fields.update(highway=["residential", None, "residential"], maxspeed=["50", None, "50"])
    lines = ["-900 0,300 0", "300 0,1300 0", "1300 0,1600 0"]
    return Case(lines, [(0, 0)], (1600, 0), cost, fields, {"COST": 1, "SPEED": "maxspeed"})


def overpass(cost, field, freeway, street, ramp):
    """From the station's ramp, it is 400 m to the house if the street that crosses the freeway
    joins it. By the next ramp, 1,000 m farther on, it is 2,400 m.
    """
    lines = [
        "-3000 0,0 0",
        "0 0,1000 0,3000 0",
        "0 -500,0 0",
        "0 0,0 200,0 300",
        "1000 0,1000 200",
        "1000 200,0 200",
        "-3000 0,-3000 -500,0 -500",
    ]
    classes = [freeway, freeway, street, street, ramp, street, street]
    # The station's own street leads to the freeway by a ramp, 200 m before the crossing.
    lines += ["-200 0,-200 -100", "-200 -100,-200 -150"]
    classes += [ramp, street]
    return Case(lines, [(-200, -100)], (0, 200), 100 + cost, {field: classes})


def redrawn(case, index, line, **changes):
    return case._replace(lines=[*case.lines[:index], line, *case.lines[index + 1 :]], **changes)


def connected(cost, *connectors, lines=None, field="connectors"):
    """Two segments cross at a vertex, 400 m from station to house, and a third leads round."""
    lines = lines or ["-500 0,0 0,1000 0", "0 -500,0 0,0 1000", "1000 0,1000 1000,0 1000"]
    fields = {"class": ["residential"] * 3, field: [json.dumps(each) for each in connectors]}
    return Case(lines, [(-200, 0)], (0, 200), cost, fields)


def at(**shares):
    return [{"connector_id": name, "at": share} for name, share in shares.items()]


def allowed(**when):
    return [{"access_type": "allowed", "when": when, "between": None}]


def printed(case):
    """As pandas saves what it read from Parquet: numpy's arrays, printed."""

    def arrays(value):
        if isinstance(value, dict):
            return {key: arrays(each) for key, each in value.items()}
        if isinstance(value, list):
            kind = float if isinstance(value[0], (int, float)) else object
            return np.array([arrays(each) for each in value], dtype=kind)
        return value

    def saved(cell):
        return str(arrays(json.loads(cell))) if cell and cell.startswith("[") else cell

    return case._replace(fields={k: list(map(saved, v)) for k, v in case.fields.items()})


TIGER_OVERPASS = overpass(2400, "MTFCC", "S1100", "S1400", "S1630")
HEAVY = {"dimension": "weight", "comparison": "greater_than", "value": 3.5, "unit": "t"}
WEAK = denied(vehicle=[HEAVY])
AGAINST = denied(heading="forward")
ROUND = at(east=0, north=1)
LOW = {"dimension": "height", "comparison": "greater_than", "value": 7, "unit": "ft"}
BY_RULES = {"ONEWAY": "access_restrictions"}
SOURCES = {
    **{
        f"TIGER {code}": loop(cost, MTFCC=[code, "S1400"])
        for cost, codes in [(2500, "S1710 S1720 S1820 H3010 R1011 P0001"), (700, "S1730 S1999")]
        for code in codes.split()
    },
    **{
        f"NG911 {kind}": loop(cost, RoadClass=[kind, "Local"])
        for cost, kinds in [
            (2500, ["Stairway", "Walkway/Pedestrian Trail"]),
            (700, ["Alley", None]),
        ]
        for kind in kinds
    },
    "Overture steps": overture(2500, kind="steps"),
    "Overture, only its class": loop(2500, **{"class": ["steps", "residential"]}),
    "a city's own steps": loop(2500, **{"class": ["steps", "arterial"]}),
    "a street's suffix is no class": loop(700, type=["Trail", "Street"]),
    "Primary Arterial": main_street("Primary Arterial", "Local"),
    "Primary beside Collector": main_street("Primary", "Collector"),
    "a city's freeway": viaduct(FUNC_CLASS=["Local Street", "Other Freeways and Expressways"]),
    **{
        f"Overture {other}": loop(2500, subtype=[other, "road"], **{"class": [kind, "unknown"]})
        for other, kind in [("rail", "unknown"), ("water", None)]
    },
    "Overture unbuilt": overture(2500, road_flags=[{"values": ["is_under_construction"]}]),
    "Overture low": overture(2500, access_restrictions=denied(vehicle=[LOW])),
    "Overture no engines": overture(2500, access_restrictions=denied(mode=["emergency"])),
    "Overture no bicycles": overture(700, access_restrictions=denied(mode=["bicycle"])),
    "Overture against": overture(2500, BY_RULES, access_restrictions=denied(heading="forward")),
    "Overture one-way": overture(700, BY_RULES, access_restrictions=denied(heading="backward")),
    "Overture speeds in part": overture(
        35 + 17.5,
        {"COST": 1, "SPEED": "speed_limits"},
        speed_limits=[
            {"max_speed": {"value": 36, "unit": "km/h"}},
            {"max_speed": {"value": 72, "unit": "km/h"}, "between": [0.5, 1]},
        ],
    ),
    "osmnx list": tagged(2500, "['footway', 'steps']"),
    "osmnx street with steps": tagged(2500, "['steps', 'residential']"),
    "osmnx streets": tagged(700, "['service', 'residential']"),
    "no engines": tagged(2500, emergency="no"),
    "a city's snow route": loop(700, emergency=["no", "yes"]),
    "low": tagged(2500, maxheight="2.1"),
    "low in feet": tagged(2500, maxheight="7'6\""),
    "low in other_tags": tagged(2500, other_tags='"lit"=>"yes","maxheight"=>"2.1 m"'),
    "high enough": tagged(700, maxheight="3.8"),
    "narrow": tagged(2500, maxwidth="1.8"),
    "weak": tagged(2500, maxweight="3.5"),
    "weak, but not for engines": tagged(700, maxweight="3.5", emergency="yes"),
    "private": tagged(700, access="private"),
    "fire lane": tagged(700, "footway", emergency="designated"),
    "no steps are a fire lane": tagged(2500, "steps", emergency="yes"),
    "engines go both ways": tagged(700, options=ONEWAY, oneway="-1", oneway__emergency="no"),
    "viaduct": viaduct(highway=["residential", "primary"], bridge=[None, "viaduct"]),
    "a city's bridge": viaduct(BRIDGE=["N", "Y"]),
    "Geofabrik's bridge": viaduct(fclass=["residential"] * 2, bridge=["F", "T"]),
    "TIGER ramp": viaduct(MTFCC=["S1400", "S1630"]),
    "NG911 freeway": viaduct(RoadClass=["Local", "Primary"]),
    "Overture link": viaduct(
        subtype=["road"] * 2, subclass=[None, "link"], **{"class": ["primary"] * 2}
    ),
    "Overture bridge in part": viaduct(
        road_flags=[
            '[{"values": ["is_bridge"], "between": [0.5, 0.6]}]',
            '[{"values": ["is_bridge"], "between": [0.8, 1]}]',
        ],
        **{"class": ["primary"] * 2},
    ),
    "no limit": straight(3600 / 130, "motorway", maxspeed="none"),
    "DE:rural": straight(36, "primary", maxspeed="DE:rural"),
    "a zone": straight(120, "primary", maxspeed="DE:zone30"),
    "national limit": straight(3600 / 60 / 1.609344, "primary", maxspeed="GB:nsl_single"),
    "forward": straight(45, "primary", maxspeed="30", maxspeed__forward="80"),
    "backward": straight(120, "primary", maxspeed="30", maxspeed_backward="80"),
    "osmnx reversed": straight(
        45, "primary", maxspeed="30", maxspeed_backward="80", reversed="True"
    ),
    "osmnx speeds": straight(120, "primary", maxspeed="['50', '30']"),
    "track": straight(240, "track", maxspeed=None),
    "ferry": ferry(1243.2, duration="00:20"),
    "ferry with no duration": ferry(763.2),
    "ES:motorway": straight(30, "primary", maxspeed="ES:motorway"),
    "PT:motorway": straight(30, "primary", maxspeed="PT:motorway"),
    "AR:urban:primary": straight(60, "primary", maxspeed="AR:urban:primary"),
    "escaped inches": tagged(2500, other_tags='"maxheight"=>"6\'6\\"","lit"=>"yes"'),
    "escaped inches, high enough": tagged(700, other_tags='"maxheight"=>"13\'6\\""'),
    "escaped inches in JSON": tagged(2500, other_tags=json.dumps({"maxheight": "6′6″"})),
    "escaped inches in a list": tagged(2500, maxheight=str(["default", "6'6\""])),
    "inches with no mark": tagged(2500, maxheight="6'6"),
    **{
        f"weight of {limit}": tagged(cost, maxweight=limit)
        for cost, limits in [
            (700, ["40,000 lbs", "40 000 lbs", "12.000 kg", "7,500 t", "['40,000 lbs', '20']"]),
            (2500, ["10,000 lbs", "3,500 kg", "3,5", "5 tons"]),
        ]
        for limit in limits
    },
    **{
        f"Overture {name}": overture(cost, BY_RULES, access_restrictions=rules)
        for name, cost, rules in [
            ("weak", 2500, WEAK),
            ("weak, but for access", 700, WEAK + allowed(using=["at_destination"])),
            ("weak, but for engines", 700, WEAK + allowed(mode=["emergency"])),
            ("weak, but for bicycles", 2500, WEAK + allowed(mode=["bicycle"], using=["to_farm"])),
            ("for access, and weak", 2500, allowed(using=["at_destination"]) + WEAK),
            ("low for engines too", 2500, denied(vehicle=[LOW]) + allowed(mode=["emergency"])),
            ("against, but for engines", 700, AGAINST + allowed(mode=["emergency"])),
            ("against, but for buses", 2500, AGAINST + allowed(mode=["bus"])),
        ]
    },
    "TIGER overpass": TIGER_OVERPASS,
    "TIGER street that ends at a freeway": redrawn(TIGER_OVERPASS, 2, "0 -500,0 -400"),
    "TIGER street that all but meets a freeway": redrawn(
        redrawn(TIGER_OVERPASS, 2, "0 -500,0 -400"), 3, "10 0.1,0 200"
    ),
    "TIGER freeway that ends": redrawn(TIGER_OVERPASS, 1, "900 0,1000 0", cost=500),
    "TIGER highway": overpass(400, "MTFCC", "S1200", "S1400", "S1630"),
    "NG911 overpass": overpass(2400, "RoadClass", "Primary", "Local", "Ramp"),
    "a city's overpass": overpass(2400, "class", "Freeway", "Arterial", "Ramp"),
    "overpass with no ramps": overpass(2400, "class", "Freeway", "Local", "Arterial"),
    "interchange with no ramps": overpass(400, "class", "Freeway", "Arterial", "Arterial"),
    "OpenStreetMap's vertex joins": overpass(400, "highway", "motorway", "service", "trunk_link"),
    "no connector": connected(4000, at(a=0, east=1), at(b=0, north=1), ROUND),
    "a connector": connected(400, at(a=0, x=1 / 3, east=1), at(b=0, x=1 / 3, north=1), ROUND),
    "a connector with no vertex": connected(
        400,
        at(a=0, x=1 / 3, east=1),
        at(b=0, x=1 / 3, north=1),
        ROUND,
        lines=["-500 0,1000 0", "0 -500,0 1000", "1000 0,1000 1000,0 1000"],
    ),
    "a connector at the other of two shared vertices": connected(
        4000,
        at(a=0, east=1),
        at(b=0, east=1),
        at(east=0, c=1),
        lines=["-500 0,0 0,1000 0", "0 -500,0 0,0 1000,1000 1000,1000 0", "1000 0,1100 0"],
    ),
    "connectors by id": connected(
        4000, ["a", "east"], ["b", "north"], ["east", "north"], field="connector_ids"
    ),
    "a line drawn in without connectors": connected(400, at(a=0, east=1), None, ROUND),
}
"""The traits of OpenStreetMap, TIGER, NG911, Overture, osmnx and cities' own layers."""
SOURCES.update(
    {
        f"{name}, through pandas": printed(SOURCES[name])
        for name in (
            "Overture low",
            "Overture speeds in part",
            "Overture bridge in part",
            "Overture weak, but for access",
            "Overture against, but for buses",
            "no connector",
            "connectors by id",
        )
    }
)
