"""Toolbox entry for the trade-off along one line."""

from ...algorithms.messages import tr
from ...algorithms.results import schema
from .. import parameters as p
from ..tool import Tool

LINE = p.layer(
    "LINE",
    tr("Corridor line"),
    tr("One line, or pieces that join end to end, with no branch, gap or ring."),
    types=[p.LINES],
)


class CorridorTradeoff(Tool):
    ID = "corridortradeoff"
    TITLE = tr("Station trade-off (along a corridor)")
    HELP = (
        tr("Finds the exact trade-off of mean and worst distance for a station on one line."),
        tr(
            "Use it for a valley road, a railway or a coast. A building's distance is the way "
            "along the line plus its straight leg to the line. Chainage runs the way that the "
            "first piece is drawn."
        ),
        tr("For roads that branch, use “Station trade-off (by road)”."),
    )
    TAGS = tr("line,valley,railway,coast,chainage,median,center,pareto")
    INPUTS = (p.INPUT, p.WEIGHT, LINE, p.MAX_WORST, p.CRS, p.MAX_ROWS)
    OUTPUTS = schema.CORRIDOR
    HAS_REPORT = True
    NEEDS = ("scipy",)
