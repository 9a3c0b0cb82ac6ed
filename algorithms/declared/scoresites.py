"""Scoring candidate sites."""

from ..messages import tr
from . import parameters as p
from .kinds import Field, Layer
from .schema import Output
from .tool import COMPARE, Tool

CANDIDATES = Layer(
    "CANDIDATES",
    tr("Candidate sites"),
    tr("Points or parcels, such as another tool's sites. A parcel is scored at its centroid."),
    reads=("name", "site_name", "sitename", "lot_name", "label", "title", "address", "site", "lot"),
)
CANDIDATES_NAME = Field(
    "CANDIDATES_NAME",
    tr("Field that names the candidates"),
    tr("The log calls the best ones by it. If not set, a field such as name or address is used."),
    advanced=True,
    of="CANDIDATES",
)
SCORES = Output(
    "OUTPUT",
    tr("Scored sites"),
    tr("The candidates with their figures. pareto is 1 where no other beats it on both."),
    None,
    ("worst", "mean", "p90", "covered", "pareto", "ontime", "p90_exp"),
    "scores",
    extends="CANDIDATES",
    yielding=("ontime", "p90_exp"),
)


class ScoreSites(Tool):
    ID = "scoresites"
    TITLE = tr("Score candidate sites")
    GROUP = COMPARE
    HELP = (
        tr("Gives each candidate its worst and mean trip, and says which no other beats on both."),
        tr(
            "It also gives p90, the trip that reaches 90% of the buildings, and the share within "
            "the standard; on calibrated roads, the share expected in time too. With existing "
            "stations, each candidate is scored as one more station, and the log gives the "
            "figures before."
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
        p.ROADS,
        *p.DRIVING,
        p.STANDARD,
        p.BEARING,
        p.CRS,
        p.TURNOUT,
        p.TURNOUT_FIELD,
        p.STANDARD_FIELD,
        p.MILES,
        CANDIDATES_NAME,
    )
    OUTPUTS = (SCORES,)
