"""The parameters that several tools take."""

from __future__ import annotations

import math
from dataclasses import replace

from ..messages import tr
from ..units import Cost, Metric, SpeedUnit
from . import roadfields
from .kinds import LINES, POLYGONS, Choice, Count, Field, Flag, Layer, Number, Projection

INPUT = Layer(
    "INPUT",
    tr("Buildings"),
    tr("Points or footprints, in any CRS. Each part of a multipoint is a building."),
    tr("Buildings"),
    reads=("call", "dispatched", "osm_way_id", "building"),
)
WEIGHT = Field(
    "WEIGHT",
    tr("Weight field, such as residents"),
    tr(
        "How much each building counts in the mean; without it, all count the same. NULL is 0. "
        "Weights never change the worst distance: a building of weight 0 must still be reached."
    ),
    tr("Weight field"),
)
DISTRICT = Field(
    "DISTRICT",
    tr("District field (one station for each value)"),
    tr("Each value is solved on its own, NULL too, and every output gets a district field."),
    tr("District field"),
)
MAX_WORST = Number(
    "MAX_WORST",
    tr("Limit on the worst distance (m)"),
    tr("Adds the site with the least mean whose worst is within this limit."),
    tr("Limit on the worst"),
    optional=True,
)
ALLOWED = Layer(
    "ALLOWED",
    tr("Allowed land"),
    tr("Polygons, in any CRS. Sites must lie inside them or on their boundary."),
    tr("Allowed land"),
    optional=True,
    geometries=(POLYGONS,),
)
EXCLUDED = Layer(
    "EXCLUDED",
    tr("Excluded land, such as lakes"),
    tr("Polygons, in any CRS. Sites may lie on their boundary, but not inside them."),
    tr("Excluded land"),
    optional=True,
    geometries=(POLYGONS,),
)
BEARING = Number(
    "BEARING",
    tr("Bearing of the street grid (degrees)"),
    tr(
        "Turns the axes of Manhattan distance clockwise from the frame's north. Leave it at 0 "
        "unless the town has one clear grid; the tool “Bearing of a street grid” measures that."
    ),
    tr("Bearing (degrees)"),
    default=0.0,
    advanced=True,
    least=-math.inf,
)
CRS = Projection(
    "CRS",
    tr("Projected CRS to measure in"),
    tr(
        "Leave empty to keep the layer's CRS where its scale is true, and else to use a local "
        "projection. Outputs are always in the layer's CRS."
    ),
    optional=True,
    advanced=True,
)
MAX_ROWS = Count(
    "MAX_ROWS",
    tr("Most rows in the front (0 keeps all)"),
    tr("A longer front is thinned to this many exact rows. The sites come from the whole front."),
    default=10_000,
    advanced=True,
)
EXISTING = Layer(
    "EXISTING",
    tr("Existing stations"),
    tr("They stay open: each building is served by the nearest of them and the new site."),
    tr("Existing stations"),
    optional=True,
    reads=("status", "role", "step", "option", "name", "turnout"),
)
NAME = Field(
    "NAME",
    tr("Field that names the stations"),
    tr("The names go into the labels, the log and the report."),
    of="EXISTING",
)
TURNOUT = Number(
    "TURNOUT",
    tr("Turnout time (s)"),
    tr("The time until an engine leaves. It is part of every trip, so it needs COST in seconds."),
    tr("Turnout (s)"),
    default=0.0,
    optional=True,
    advanced=True,
    most=86_400,
)
TURNOUT_FIELD = Field(
    "TURNOUT_FIELD",
    tr("Field of the stations with their own turnout (s)"),
    tr("Where it is empty, and for a new station, the turnout time above counts."),
    tr("Turnout field"),
    advanced=True,
    of="EXISTING",
)
METRIC = Choice(
    "METRIC",
    tr("Distance"),
    tr("How a trip is measured. By road needs the roads layer."),
    tr("Distance"),
    default=Metric.MANHATTAN,
    options=(
        (Metric.MANHATTAN, tr("Manhattan")),
        (Metric.STRAIGHT, tr("Straight line")),
        (Metric.ROAD, tr("By road")),
    ),
)
STANDARD = Number(
    "STANDARD",
    tr("Standard (2,414 m or 240 s if not set)"),
    tr("A building is covered if its trip costs at most this, in metres or in seconds."),
    tr("Standard"),
    optional=True,
)
STANDARD_FIELD = Field(
    "STANDARD_FIELD",
    tr("Field of the buildings with their own standard"),
    tr("In metres or in seconds. Where it is empty, the standard for all counts."),
    tr("Standard field"),
    advanced=True,
)
MILES = Flag(
    "MILES",
    tr("Give distances in miles in the log and report"),
    tr("Parameters and fields stay in metres."),
    default=False,
    advanced=True,
)
JUDGING = replace(STANDARD, advanced=True), STANDARD_FIELD, MILES
"""The standard's parameters, for the tools that need one only in their report."""
ROADS = Layer(
    "ROADS",
    tr("Roads"),
    tr("Lines, in any CRS. They join where they share a vertex, or where one ends on another."),
    tr("Roads"),
    optional=True,
    geometries=(LINES,),
    reads=roadfields.ALL,
)
ONEWAY = Field(
    "ONEWAY",
    tr("One-way field"),
    tr("The usual codes: yes or FT is one-way as drawn, -1 or TF against that, NULL two-way."),
    tr("One-way field"),
    of="ROADS",
)
COST = Choice(
    "COST",
    tr("Cost of a trip by road"),
    tr("Length, or driving time. All results are in this unit."),
    default=Cost.METRES,
    options=((Cost.METRES, tr("Metres")), (Cost.SECONDS, tr("Seconds"))),
)
SPEED = Field(
    "SPEED",
    tr("Speed field, for seconds"),
    tr("Numbers, or text such as 30 mph. Prepared roads need no field."),
    tr("Speed field"),
    of="ROADS",
)
SPEED_UNIT = Choice(
    "SPEED_UNIT",
    tr("Unit of the speed field"),
    tr("If not set, the field's name, its values and the country decide. The log says how."),
    tr("Unit of the speed field"),
    optional=True,
    advanced=True,
    options=((SpeedUnit.KMH, tr("km/h")), (SpeedUnit.MPH, tr("mph"))),
)
DEFAULT_SPEED = Number(
    "DEFAULT_SPEED",
    tr("Default speed (km/h)"),
    tr("For roads whose speed is NULL or none, and for the legs to and from the road."),
    tr("Default speed (km/h)"),
    default=50.0,
    advanced=True,
    least=0.1,
)
SPACING = Number(
    "SPACING",
    tr("Spacing of sites along the roads (m)"),
    tr("Every road vertex is a possible site. More are added so that none are further apart."),
    tr("Spacing of sites (m)"),
    default=50.0,
    advanced=True,
    least=0.1,
)
BY_SCHEMA = Flag("BY_SCHEMA", "", "", default=False)
"""Whether roads of a known schema, such as OpenStreetMap's, are read with their one-way codes and
speeds though no field is chosen, and with typical speeds for their classes. No dialog asks for it:
a tool sets it in `SETTLED`."""
DRIVING = ONEWAY, COST, SPEED, SPEED_UNIT, DEFAULT_SPEED
"""What every tool that takes roads takes with them."""
