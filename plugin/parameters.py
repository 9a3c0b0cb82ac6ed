"""Every input parameter, with its label and help, declared once for all the tools that take it."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterCrs,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterNumber,
)

from ..algorithms import defaults
from ..algorithms.messages import tr
from . import compat

Parameter = Callable[[], QgsProcessingParameterDefinition]

POINTS = QgsProcessing.SourceType.TypeVectorPoint
LINES = QgsProcessing.SourceType.TypeVectorLine
POLYGONS = QgsProcessing.SourceType.TypeVectorPolygon


def declare(
    kind: type, name: str, label: str, help_: str, advanced: bool = False, **options: Any
) -> Parameter:
    def make() -> QgsProcessingParameterDefinition:
        parameter = kind(name, label, **options)
        parameter.setHelp(help_)
        if advanced:
            parameter.setFlags(parameter.flags() | compat.ADVANCED)
        if options.get("type") == QgsProcessingParameterNumber.Type.Double:
            parameter.setMetadata({"widget_wrapper": {"decimals": 3}})
        return parameter

    return make


layer = partial(declare, QgsProcessingParameterFeatureSource)
field = partial(declare, QgsProcessingParameterField, optional=True)
number = partial(
    declare, QgsProcessingParameterNumber, type=QgsProcessingParameterNumber.Type.Double
)
count = partial(declare, QgsProcessingParameterNumber, minValue=0)
enum = partial(declare, QgsProcessingParameterEnum, defaultValue=0)

INPUT = layer(
    "INPUT",
    tr("Buildings"),
    tr("Points or footprints, in any CRS. Each part of a multipoint is a building."),
    types=[POINTS, POLYGONS],
)
WEIGHT = field(
    "WEIGHT",
    tr("Weight field, such as residents"),
    tr(
        "How much each building counts in the mean; without it, all count the same. NULL is 0. "
        "Weights never change the worst distance: a building of weight 0 must still be reached."
    ),
    parentLayerParameterName="INPUT",
)
DISTRICT = field(
    "DISTRICT",
    tr("District field (one station for each value)"),
    tr("Each value is solved on its own, NULL too, and every output gets a district field."),
    parentLayerParameterName="INPUT",
)
MAX_WORST = number(
    "MAX_WORST",
    tr("Limit on the worst distance (m)"),
    tr("Adds the site with the least mean whose worst is within this limit."),
    optional=True,
    minValue=0,
)
ALLOWED = layer(
    "ALLOWED",
    tr("Allowed land"),
    tr("Polygons, in any CRS. Sites must lie inside them or on their boundary."),
    types=[POLYGONS],
    optional=True,
)
EXCLUDED = layer(
    "EXCLUDED",
    tr("Excluded land, such as lakes"),
    tr("Polygons, in any CRS. Sites may lie on their boundary, but not inside them."),
    types=[POLYGONS],
    optional=True,
)
BEARING = number(
    "BEARING",
    tr("Bearing of the street grid (degrees)"),
    tr(
        "Turns the axes of Manhattan distance clockwise from the frame's north. Leave it at 0 "
        "unless the town has one clear grid; the tool “Bearing of a street grid” measures that."
    ),
    advanced=True,
    defaultValue=0.0,
)
CRS = declare(
    QgsProcessingParameterCrs,
    "CRS",
    tr("Projected CRS to measure in"),
    tr(
        "Leave empty to keep the layer's CRS where its scale is true, and else to use a local "
        "projection. Outputs are always in the layer's CRS."
    ),
    advanced=True,
    optional=True,
)
MAX_ROWS = count(
    "MAX_ROWS",
    tr("Most rows in the front (0 keeps all)"),
    tr("A longer front is thinned to this many exact rows. The sites come from the whole front."),
    advanced=True,
    defaultValue=defaults.MAX_ROWS,
)
EXISTING = layer(
    "EXISTING",
    tr("Existing stations"),
    tr("They stay open: each building is served by the nearest of them and the new site."),
    types=[POINTS, POLYGONS],
    optional=True,
)
METRIC = enum(
    "METRIC",
    tr("Distance"),
    tr("How a trip is measured. By road needs the roads layer."),
    options=[tr("Manhattan"), tr("Straight line"), tr("By road")],
)
STANDARD = number(
    "STANDARD",
    tr("Standard (2,414 m or 240 s if not set)"),
    tr("A building is covered if its trip costs at most this, in metres or in seconds."),
    optional=True,
    minValue=0,
)


def road_inputs(optional: bool) -> tuple[Parameter, ...]:
    return (
        layer(
            "ROADS",
            tr("Roads"),
            tr("Lines, in any CRS. They join where they share a vertex, and nowhere else."),
            types=[LINES],
            optional=optional,
        ),
        field(
            "ONEWAY",
            tr("One-way field"),
            tr(
                "As in OpenStreetMap: yes is one-way as drawn, -1 against that, no or NULL two-way."
            ),
            parentLayerParameterName="ROADS",
        ),
        enum(
            "COST",
            tr("Cost of a trip by road"),
            tr("Length, or driving time. All results are in this unit."),
            options=[tr("Metres"), tr("Seconds")],
        ),
        field(
            "SPEED",
            tr("Speed field, for seconds"),
            tr("As maxspeed in OpenStreetMap: 50 is km/h, and 30 mph is understood."),
            parentLayerParameterName="ROADS",
        ),
        number(
            "DEFAULT_SPEED",
            tr("Default speed (km/h)"),
            tr("For roads whose speed is NULL or none, and for the legs to and from the road."),
            advanced=True,
            defaultValue=defaults.DEFAULT_SPEED,
            minValue=0.1,
        ),
    )
