"""Toolbox entry for the trade-off on a road network."""

from ...algorithms import defaults
from ...algorithms.messages import tr
from ...algorithms.results import schema
from .. import parameters as p
from ..tool import Tool

MAX_WORST = p.number(
    "MAX_WORST",
    tr("Limit on the worst trip (m or s)"),
    tr("Adds the site with the least mean whose worst is within this limit, in the cost's unit."),
    optional=True,
    minValue=0,
)
SPACING = p.number(
    "SPACING",
    tr("Spacing of sites along the roads (m)"),
    tr("Every road vertex is a possible site. More are added so that none are further apart."),
    advanced=True,
    defaultValue=defaults.SPACING,
    minValue=defaults.LEAST_SPACING,
)


class RoadTradeoff(Tool):
    ID = "roadtradeoff"
    TITLE = tr("Station trade-off (by road)")
    HELP = (
        tr("Finds the places on the roads that no other beats on both mean and worst trip."),
        tr(
            "Use it when you have roads. With existing stations, it finds where one more should "
            "go, and the report shows before and after."
        ),
        tr(
            "Trips run from the station to the building. Each building joins the nearest point "
            "of the main network, and the straight leg to it counts. Allowed land must reach "
            "the road, since sites are on it."
        ),
    )
    TAGS = tr("network,roads,travel time,response time,existing,median,center,pareto")
    INPUTS = (
        p.INPUT,
        p.WEIGHT,
        *p.road_inputs(optional=False),
        p.EXISTING,
        MAX_WORST,
        p.ALLOWED,
        p.EXCLUDED,
        SPACING,
        p.CRS,
    )
    OUTPUTS = schema.ROAD
    HAS_REPORT = True
    NEEDS = ("scipy",)
