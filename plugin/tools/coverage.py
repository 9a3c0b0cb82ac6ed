"""Toolbox entry for the coverage of existing stations."""

from ...algorithms.messages import tr
from ...algorithms.results import schema
from .. import parameters as p
from ..tool import MEASURE, Tool

STATIONS = p.layer(
    "STATIONS",
    tr("Stations"),
    tr("Points or footprints, in any CRS. The output names each by its feature id."),
    types=[p.POINTS, p.POLYGONS],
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
        *p.road_inputs(optional=True),
        p.STANDARD,
        p.BEARING,
        p.CRS,
    )
    OUTPUTS = (schema.COVERAGE,)
    NEEDS = ("scipy",)
