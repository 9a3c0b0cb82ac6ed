"""The coverage of given stations."""

from dataclasses import replace

from ..messages import tr
from . import parameters as p
from .kinds import Number, Text
from .schema import Output
from .tool import MEASURE, Tool

BAND_COLOURS = {
    "bands": ["#9ecae1", "#e2eff7", "#fee8c2", "#f7b48a"],
    "streets": ["#08519c", "#4d9de0", "#f0a023", "#c62f2f"],
}
"""From the first band to the last, for each style."""
STATIONS = replace(
    p.EXISTING,
    name="STATIONS",
    label=tr("Stations"),
    help=tr("Points or footprints, in any CRS; or one role of the named plans, by a selection."),
    noun=tr("Stations"),
    optional=False,
)
BASELINE = replace(
    p.EXISTING,
    name="BASELINE",
    label=tr("Stations to compare with, such as today's"),
    help=tr("The map then shows who gains and who loses, and the report before and after."),
    noun=tr("Compared with"),
)
DISTRICT = replace(
    p.DISTRICT,
    label=tr("District field"),
    help=tr("The summary gets a row for each value. Stations serve across the borders."),
)
LIMITS = Text(
    "LIMITS",
    tr("Limits of the bands, such as 120,240,480"),
    tr("In metres or in seconds. If not set: ½, 1, 1½ and 2 times the standard."),
    tr("Limits of the bands"),
    default="",
    advanced=True,
)
REACH = Number(
    "REACH",
    tr("Reach of areas and bands from the roads (m)"),
    tr(
        "Without roads, from the buildings. If not set: 150 m, or as much more as it takes to hold "
        "nearly all buildings."
    ),
    optional=True,
    advanced=True,
    least=1,
    most=100_000,
)
COVERAGE = Output(
    "OUTPUT",
    tr("Coverage"),
    tr("The buildings with their two nearest stations, and whether the first meets the standard."),
    None,
    ("station", "cost", "covered", "name", "station2", "cost2", "change"),
    "coverage",
    extends="INPUT",
    yielding=("name", "station2", "cost2", "change"),
)
AREAS = Output(
    "AREAS",
    tr("First-due areas"),
    tr("The area that each station reaches first, with its load and what closing it would cost."),
    "MultiPolygon",
    ("station", "name", "buildings", "load", "mean", "p90", "worst", "covered", "if_closed"),
    "areas",
    asked_by="NAME",
)
STREETS = Output(
    "STREETS",
    tr("Streets by band"),
    tr("The roads up to the last limit, in stretches that have one station and one band."),
    "LineString",
    ("station", "cost_from", "cost_to"),
    "streets",
    by_default=False,
    asked_by="LIMITS",
)
BANDS = Output(
    "BANDS",
    tr("Bands"),
    tr("The land between each two limits, with its share of the weight."),
    "MultiPolygon",
    ("cost_from", "cost_to", "load"),
    "bands",
    asked_by="LIMITS",
)
SUMMARY = Output(
    "SUMMARY",
    tr("Summary"),
    tr("The figures of each district, and last those of the whole."),
    None,
    ("district", "buildings", "mean", "p90", "worst", "covered", "covered2"),
    asked_by="DISTRICT",
)


class Coverage(Tool):
    ID = "coverage"
    TITLE = tr("Coverage by stations")
    GROUP = MEASURE
    HELP = (
        tr("Maps who is within the standard of a station, with first-due areas and bands."),
        tr(
            "Each building gets its nearest and second-nearest station, and the distance or time "
            "from them. The report is made to print: the map, the share reached, each station's "
            "load, the districts, and the largest pockets beyond the standard."
        ),
        tr(
            "To judge a plan, select one role of “Named plans” as the stations, and give today's "
            "to compare with."
        ),
    )
    TAGS = tr("nearest,service area,isochrone,drive time,first due,response time,standard,gaps")
    INPUTS = (
        p.INPUT,
        p.WEIGHT,
        STATIONS,
        replace(p.NAME, of="STATIONS", also="BASELINE"),
        p.METRIC,
        p.ROADS,
        *p.DRIVING,
        p.STANDARD,
        DISTRICT,
        BASELINE,
        p.TURNOUT,
        replace(p.TURNOUT_FIELD, of="STATIONS", also="BASELINE"),
        p.STANDARD_FIELD,
        LIMITS,
        REACH,
        p.BEARING,
        p.CRS,
        p.MILES,
    )
    OUTPUTS = (COVERAGE, AREAS, STREETS, BANDS, SUMMARY)
    HAS_REPORT = True
    NEEDS = ("scipy",)
