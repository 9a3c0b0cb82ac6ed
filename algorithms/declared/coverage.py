"""The coverage of existing stations."""

from ..messages import tr
from . import parameters as p
from .kinds import Layer
from .schema import Output
from .tool import MEASURE, Tool

STATIONS = Layer(
    "STATIONS",
    tr("Stations"),
    tr("Points or footprints, in any CRS. The output names each by its feature id."),
)
COVERAGE = Output(
    "OUTPUT",
    tr("Coverage"),
    tr("The buildings with their nearest station, its cost, and whether that meets the standard."),
    None,
    ("station", "cost", "covered"),
    "coverage",
    extends="INPUT",
)


class Coverage(Tool):
    ID = "coverage"
    TITLE = tr("Coverage by stations")
    GROUP = MEASURE
    HELP = (
        tr("Maps which buildings are within the standard of a station, and which are not."),
        tr(
            "Each building gets its nearest station and the distance or time from it. The log "
            "gives the mean, the worst and the share of the weight that is covered."
        ),
    )
    TAGS = tr("nearest,service area,response time,standard,gaps,existing")
    INPUTS = (
        p.INPUT,
        p.WEIGHT,
        STATIONS,
        p.METRIC,
        p.ROADS,
        *p.DRIVING,
        p.STANDARD,
        p.BEARING,
        p.CRS,
    )
    OUTPUTS = (COVERAGE,)
    NEEDS = ("scipy",)
