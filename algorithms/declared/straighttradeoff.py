"""The trade-off in straight-line distance."""

from ..messages import tr
from . import parameters as p
from .kinds import Number
from .schema import C_OPT, FRONT, FVD, M_OPT, PARETO_SET, SITES
from .tool import Tool

TOLERANCE = Number(
    "TOLERANCE",
    tr("Tolerance (m)"),
    tr("The front is refined until it is proved to be this near the true one."),
    tr("Tolerance (m)"),
    advanced=True,
    default=0.1,
    least=0.001,
)


class StraightTradeoff(Tool):
    ID = "straighttradeoff"
    TITLE = tr("Station trade-off (straight line)")
    HELP = (
        tr("Finds the trade-off of mean and worst distance as the crow flies."),
        tr("Use it for helicopters, drones, sirens, and towns with no street grid."),
        tr(
            "The median site is the geometric median, and the center site the centre of the "
            "smallest circle around the buildings. The curve between them is every site that no "
            "other beats on both. The log gives its proved accuracy."
        ),
    )
    TAGS = tr("euclidean,weber,geometric median,enclosing circle,pareto,helicopter,drone,siren")
    INPUTS = (p.INPUT, p.WEIGHT, p.DISTRICT, p.MAX_WORST, TOLERANCE, p.CRS, *p.JUDGING)
    OUTPUTS = (SITES, M_OPT, C_OPT, PARETO_SET, FVD, FRONT)
    HAS_REPORT = True
    NEEDS = ("scipy",)
