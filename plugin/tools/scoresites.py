"""Toolbox entry for scoring candidate sites."""

from ...algorithms.messages import tr
from ...algorithms.results import schema
from .. import parameters as p
from ..tool import MEASURE, Tool

CANDIDATES = p.layer(
    "CANDIDATES",
    tr("Candidate sites"),
    tr("Points or parcels, such as another tool's sites. A parcel is scored at its centroid."),
    types=[p.POINTS, p.POLYGONS],
)


class ScoreSites(Tool):
    ID = "scoresites"
    TITLE = tr("Score candidate sites")
    GROUP = MEASURE
    HELP = (
        tr("Gives each candidate its worst and mean trip, and says which no other beats on both."),
        tr(
            "It also gives p90, the trip that reaches 90% of the weight, and the share of the "
            "weight within the standard. With existing stations, each candidate is scored as one "
            "more station, and the log gives the figures before."
        ),
        tr("To check a Manhattan answer, score its sites by road."),
    )
    TAGS = tr("candidates,parcels,compare,evaluate,rank,existing,pareto")
    INPUTS = (
        p.INPUT,
        p.WEIGHT,
        CANDIDATES,
        p.EXISTING,
        p.METRIC,
        *p.road_inputs(optional=True),
        p.STANDARD,
        p.BEARING,
        p.CRS,
    )
    OUTPUTS = (schema.SCORES,)
