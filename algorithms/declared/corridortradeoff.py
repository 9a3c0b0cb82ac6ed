"""The trade-off along one line."""

from dataclasses import replace

from ..messages import tr
from . import parameters as p
from .kinds import LINES, Layer
from .schema import C_OPT, FRONT, M_OPT, PARETO_SET, SITES
from .tool import Tool

LINE = Layer(
    "LINE",
    tr("Corridor line"),
    tr("One line, or pieces that join end to end, with no branch, gap or ring."),
    tr("Corridor"),
    geometries=(LINES,),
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
    INPUTS = (p.INPUT, p.WEIGHT, LINE, p.MAX_WORST, p.CRS, p.MAX_ROWS, *p.JUDGING)
    OUTPUTS = (
        SITES,
        replace(M_OPT, geometry="LineString", style="m_opt_lines"),
        C_OPT,
        replace(PARETO_SET, geometry="LineString", style="pareto_lines"),
        replace(FRONT, fields=(*FRONT.fields, "chainage")),
    )
    HAS_REPORT = True
    NEEDS = ("scipy",)
