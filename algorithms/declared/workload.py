"""Workload of busy stations."""

from dataclasses import replace

from ..messages import tr
from . import calibrate, coverage
from . import parameters as p
from .kinds import Count, Field, Number
from .readcalls import STORED_RUNS
from .schema import Output
from .tool import MEASURE, Tool

USUAL_BUSY = 30.0
"""The minutes that a drawn call takes, if BUSY is not set."""
BUSY_COLOURS = {0.1: "#c6dbef", 0.2: "#fee08b", 0.3: "#f08a3c", 1.0: "#b2182b"}
"""The colour of a station that is busy up to each share of the time, as in the layer's style."""
INPUT = replace(
    STORED_RUNS,
    label=tr("Runs of a dispatch log, or buildings"),
    help=tr("Runs from “Read a dispatch log” are replayed. For buildings, calls are drawn."),
    noun=tr("Input"),
)
WEIGHT = replace(
    p.WEIGHT,
    label=tr("Weight field, such as residents (for buildings)"),
    help=tr("Calls are drawn in proportion to it; without it, evenly. NULL is 0."),
)
CALLS_PER_YEAR = Number(
    "CALLS_PER_YEAR",
    tr("Calls in a year (for buildings)"),
    tr("Those that an engine goes to. They are drawn at random times, with one engine each."),
    tr("Calls in a year"),
    optional=True,
    least=1,
    most=1e9,
)
BUSY = Number(
    "BUSY",
    tr("Minutes that a call takes (for buildings; 30 if not set)"),
    tr("The average time from the alarm until the engine is free again."),
    tr("Minutes that a call takes"),
    optional=True,
    most=100_000,
)
GROWTH = Number(
    "GROWTH",
    tr("Growth in calls (%)"),
    tr("More calls like the log's own, at the same places and hours. Below 0, fewer."),
    tr("Growth in calls (%)"),
    default=0.0,
    optional=True,
    least=-99,
    most=1000,
)
SEED = Count(
    "SEED",
    tr("Seed of the random draws"),
    tr("The same seed gives the same calls, and so the same figures."),
    default=0,
    optional=True,
    advanced=True,
    most=2**31 - 1,
)
STATIONS = coverage.STATIONS
BASELINE = replace(
    coverage.BASELINE, help=tr("The same calls run on both, and the report gives the difference.")
)
ENGINES = Field(
    "ENGINES",
    tr("Field with each station's number of engines"),
    tr("Without it, or where it is empty, a station has one. With 0 it answers no calls."),
    tr("Engines field"),
    of="STATIONS",
    also="BASELINE",
)
BASELINE_ENGINES = Field(
    "BASELINE_ENGINES",
    tr("Engines field of the stations to compare with, if it is another"),
    tr("Without ENGINES, the stations that a plan keeps have these engines too."),
    tr("Engines field to compare with"),
    advanced=True,
    of="BASELINE",
)
UNITS = replace(calibrate.UNITS, also="BASELINE", advanced=True)
LOADS = Output(
    "OUTPUT",
    tr("Workload"),
    tr("The stations, with how busy each is and what one more engine there would gain."),
    "Point",
    (
        *("name", "engines", "runs", "busy", "own", "ontime", "covered", "calls", "gain", "rank"),
        *("real_runs", "busy_was", "busy_err", "share_err", "gain_err", "station"),
    ),
    "workload",
    own={
        "engines": (int, tr("Engines")),
        "runs": (float, tr("Runs (in the log, or in a year)")),
        "busy": (float, tr("Share of an engine's time that it is busy (1 = all)")),
        "own": (float, tr("Its area's calls that it answers (1 = all)")),
        "calls": (float, tr("Calls in its area")),
        "gain": (float, tr("Town's share in time gained by one more engine")),
        "rank": (int, tr("Rank for one more engine (1 = best)")),
        "real_runs": (int, tr("Runs that its units really made")),
        "busy_was": (float, tr("Busy in the baseline (1 = all)")),
        "busy_err": (float, tr("Sampling error of busy (±)")),
        "share_err": (float, tr("Sampling error of the share in time (±)")),
        "gain_err": (float, tr("Sampling error of the gain (±)")),
        "station": (int, tr("Station's feature id")),
    },
)
SUMMARY = Output(
    "SUMMARY",
    tr("Hours"),
    tr("The figures of each hour of the day, and last those of the whole."),
    None,
    (
        *("hour", "calls", "nearest", "waited", "mean", "p90", "covered", "ontime", "at_home"),
        *("wait", "change", "mean_err", "share_err", "change_err"),
    ),
    own={
        "hour": (int, tr("Hour of the day")),
        "calls": (float, tr("Calls (in the log, or in a year)")),
        "nearest": (float, tr("Answered by the nearest station (1 = all)")),
        "waited": (float, tr("Found no engine free (1 = all)")),
        "at_home": (float, tr("In time if no engine were busy (1 = all)")),
        "wait": (float, tr("Mean wait for a free engine (s)")),
        "change": (float, tr("Share in time, less the baseline's")),
        "mean_err": (float, tr("Sampling error of the mean (± {unit})")),
        "share_err": LOADS.own["share_err"],
        "change_err": (float, tr("Sampling error of the change (±)")),
    },
)


class Workload(Tool):
    ID = "workload"
    TITLE = tr("Workload of busy stations")
    GROUP = MEASURE
    HELP = (
        tr(
            "Shows how busy each station is, what busy engines cost in response, and where one "
            "more engine would gain most."
        ),
        tr(
            "Each run goes to the nearest free engine, and waits its turn if none is free. Give "
            "the runs of a dispatch log to replay them. Without a log, give buildings and the "
            "calls in a year."
        ),
        tr(
            "For response times, measure by road and in seconds. To judge a plan, select one role "
            "of “Named plans” as the stations, and give today's to compare with."
        ),
    )
    TAGS = tr("busy,unit hour utilization,uhu,reliability,queue,simulation,hypercube,second engine")
    INPUTS = (
        *(INPUT, WEIGHT, CALLS_PER_YEAR, BUSY, GROWTH),
        *(STATIONS, replace(p.NAME, of="STATIONS", also="BASELINE"), ENGINES),
        *(p.METRIC, p.ROADS, *p.DRIVING, p.STANDARD),
        *(BASELINE, BASELINE_ENGINES, UNITS, p.TURNOUT),
        replace(p.TURNOUT_FIELD, of="STATIONS", also="BASELINE"),
        *(p.STANDARD_FIELD, SEED, p.BEARING, p.CRS, p.MILES),
    )
    OUTPUTS = (LOADS, SUMMARY)
    HAS_REPORT = True
    NEEDS = ("scipy",)
