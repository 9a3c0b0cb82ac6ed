"""Toolbox entry for the exact Manhattan trade-off."""

from ...algorithms import defaults
from ...algorithms.messages import tr
from ...algorithms.results import schema
from .. import parameters as p
from ..tool import Tool

OUTLIERS = p.count(
    "OUTLIERS",
    tr("Outliers to leave out of the worst distance"),
    tr(
        "Leaves out this many buildings: those whose removal lowers the best worst most. They "
        "still count in the mean."
    ),
    defaultValue=0,
)
SLACK = p.number(
    "SLACK",
    tr("Slack of the search zone (%)"),
    tr("How much above a Pareto site's mean and worst the land in the search zone may be."),
    advanced=True,
    defaultValue=defaults.SLACK,
    minValue=0,
)


class Tradeoff(Tool):
    ID = "tradeoff"
    TITLE = tr("Station trade-off (Manhattan)")
    HELP = (
        tr("Finds where one station should go: the exact trade-off of mean and worst distance."),
        tr(
            "The median site has the least mean distance to the buildings, and the center site "
            "the least worst distance. The Pareto set between them is every site that no other "
            "beats on both. The balanced site loses the same small share on each."
        ),
        tr(
            "Start here: it needs only buildings, and takes seconds for a city. To look for a "
            "parcel, ask for the search zone."
        ),
        tr(
            "Manhattan distance runs along two axes, and only approximates roads. Check the "
            "sites with “Score candidate sites”, or use “Station trade-off (by road)”."
        ),
    )
    TAGS = tr("median,center,centre,pareto,minisum,minimax,centdian,rectilinear")
    INPUTS = (
        p.INPUT,
        p.WEIGHT,
        p.DISTRICT,
        p.MAX_WORST,
        OUTLIERS,
        p.ALLOWED,
        p.EXCLUDED,
        SLACK,
        p.BEARING,
        p.CRS,
        p.MAX_ROWS,
    )
    OUTPUTS = schema.TRADEOFF
    HAS_REPORT = True
