"""The whole study in one run."""

from dataclasses import replace
from enum import IntEnum

from ..messages import tr
from ..units import Cost, Metric
from . import calibrate, coverage, planstations, prepareroads, readcalls, scoresites, workload
from . import parameters as p
from .folder import FOLDER
from .kinds import POLYGONS, TABLE, Choice, Field, Layer, Number, Text
from .schema import Output
from .tool import WHOLE, Tool

TYPICAL_STARTUP = 60.0
TYPICAL_SPREAD = 0.3
"""What stands in for a log. San Francisco's and London's come to about these."""
PLANNED_DISTRICT = "planned"


class Demand(IntEnum):
    BUILDINGS = 0
    CALLS = 1


WEIGHT = replace(p.WEIGHT, also="PLANNED", advanced=True)
STATIONS = replace(
    coverage.STATIONS,
    label=tr("Today's stations"),
    help=tr("Points or footprints, in any CRS. Without them, the study plans from nothing."),
    optional=True,
)
NAME = replace(p.NAME, of="STATIONS", also="PROPOSAL", advanced=True)
RUNS = replace(
    readcalls.STORED_RUNS,
    name="RUNS",
    label=tr("Runs of a dispatch log"),
    help=tr("From “Read a dispatch log”. With them, the verdict is measured and not modelled."),
    optional=True,
)
UNITS = replace(calibrate.UNITS, advanced=True)
STANDARD = replace(
    p.STANDARD,
    label=tr("Standard (s)"),
    help=tr("The first engine must come within this time, on the clock below."),
    default=240.0,
)
CLOCK = readcalls.CLOCK
TARGET = replace(
    readcalls.TARGET,
    help=tr("The standard is met if at least this share is in time. 100 means every place."),
)
RULES = Layer(
    "RULES",
    tr("Table of rules, in place of the one standard"),
    tr(
        "A row for each rule, with the fields name, zone, clock, seconds, share, engines and "
        "people. The plugin's folder resources/rules has some to start from."
    ),
    tr("Rules"),
    optional=True,
    advanced=True,
    geometries=(TABLE,),
    reads=("name", "zone", "clock", "seconds", "share", "engines", "people"),
)
STANDARD_FIELD = replace(
    p.STANDARD_FIELD,
    help=tr("Seconds, for the first rule. A call has those of the building nearest to it."),
)
DISTRICTS = Layer(
    "DISTRICTS",
    tr("Districts, such as wards"),
    tr("Polygons, in any CRS. Without them, the districts are today's first-due areas."),
    tr("Districts"),
    optional=True,
    geometries=(POLYGONS,),
    reads=("name",),
)
DISTRICTS_NAME = Field(
    "DISTRICTS_NAME",
    tr("Field that names the districts"),
    tr("If not set, a field called name. Polygons with the same name are one district."),
    advanced=True,
    of="DISTRICTS",
)
ZONE = Field(
    "ZONE",
    tr("Field with each district's zone, such as urban"),
    tr("A rule with a zone holds only in the districts that have it."),
    tr("Zone field"),
    advanced=True,
    of="DISTRICTS",
)
CANDIDATES = replace(
    planstations.CANDIDATES,
    label=tr("Lots that could be had"),
    reads=scoresites.CANDIDATES.reads,
)
CANDIDATES_NAME = replace(
    scoresites.CANDIDATES_NAME,
    help=tr("If not set, a field such as name or address is used."),
)
PROPOSAL = replace(
    STATIONS,
    name="PROPOSAL",
    label=tr("A plan of your own"),
    help=tr("All the stations as they would be. A field called option makes several plans of it."),
    noun=tr("Proposal"),
)
PLANNED = Layer(
    "PLANNED",
    tr("Buildings that are to come"),
    tr("The study says whether today's stations reach them, and chooses its options with them."),
    tr("Planned buildings"),
    optional=True,
    advanced=True,
)
ADD = replace(
    planstations.ADD,
    label=tr("Most new stations"),
    help=tr("There is an option for each number up to this. With 0, a proposal is judged alone."),
    noun=tr("Most new stations"),
    default=3,
    advanced=True,
    most=10,
)
DEMAND = Choice(
    "DEMAND",
    tr("What the options are chosen for"),
    tr("For the calls, places count by the log, and busy engines are allowed for. It needs runs."),
    default=Demand.BUILDINGS,
    optional=True,
    advanced=True,
    offered=Demand.CALLS,
    options=((Demand.BUILDINGS, tr("The buildings")), (Demand.CALLS, tr("The calls"))),
)
MAX_LOSS = Number(
    "MAX_LOSS",
    tr("Most that a district may lose (s)"),
    tr("No move or closure is offered that raises a district's mean time by more."),
    tr("Most that a district may lose (s)"),
    default=120.0,
    optional=True,
    advanced=True,
)
FIRST_UNITS = Text(
    "FIRST_UNITS",
    tr("Units that stop the clock, such as E, L"),
    tr("Names or their beginnings. If not set, engines, ladders and their like do."),
    tr("Units that stop the clock"),
    default="",
    advanced=True,
)
ENGINES = replace(
    workload.ENGINES,
    help=tr("Without it, a station has as many as the log shows there, or else one."),
    also="PROPOSAL",
    advanced=True,
)
STAFF = replace(
    coverage.STAFF,
    help=tr("For a rule that asks for a number of people."),
    also="PROPOSAL",
    advanced=True,
)
BUSY = replace(
    workload.BUSY,
    label=tr("Minutes that a call takes, if the log does not say"),
    advanced=True,
)
TURNOUT = replace(
    p.TURNOUT,
    label=tr("Turnout, if no log measures it (s)"),
    help=tr("From the dispatch until the engine drives off. The default is NFPA 1710's."),
    noun="",
    default=readcalls.TURNOUT,
)
TURNOUT_FIELD = replace(p.TURNOUT_FIELD, of="STATIONS", also="PROPOSAL")
HANDLING = Number(
    "HANDLING",
    tr("Call handling, if no log measures it (s)"),
    tr("From the call until the dispatch. The default is NFPA 1710's."),
    default=readcalls.HANDLING,
    optional=True,
    advanced=True,
    most=86_400,
)
STARTUP = replace(
    prepareroads.STARTUP,
    label=tr("Start-up of every trip, if there is no log (s)"),
    help=tr("If not set, that of prepared roads, or else a typical 60 s. 0 gives bare times."),
    advanced=True,
)
SPREAD = replace(
    prepareroads.SPREAD,
    label=tr("Spread of real trips, if there is no log"),
    help=tr("If not set, that of prepared roads, or else a typical 0.3. With 0, none scatter."),
    advanced=True,
)
TIME_LIMIT = replace(
    planstations.TIME_LIMIT,
    help=tr("For proving all the options together. Then each is the best found so far."),
)

OPTION = {"option": (object, tr("Option"))}
CHANGES = {
    "d_mean": (float, tr("Change in the mean (s)")),
    "d_share": (float, tr("Change in the share in time (1 = all)")),
}
SITES = Output(
    "SITES",
    tr("Stations of each option"),
    tr("Today's stations, and those of every option. Tick an option in the legend to see it."),
    "Point",
    ("option", "status", "name", "load", "x", "y", "turnout"),
    "plans",
    own=OPTION,
)
CALLS = Output(
    "CALLS",
    tr("Calls that count"),
    tr("Each call of the log: its time, why it was late, or why it does not count."),
    "Point",
    ("call", "unit", "seconds", "late", "cause", "district", "left_out"),
    "causes",
    asked_by="RUNS",
    is_ticked=False,
    own={
        "call": (str, tr("Call")),
        "unit": (str, tr("Unit that stopped the clock")),
        "seconds": (float, tr("On the first rule's clock (s)")),
        "late": (int, tr("Reached late (1 = yes)")),
        "cause": (str, tr("Why it was late")),
        "district": (str, tr("District")),
        "left_out": (str, tr("Why it does not count")),
    },
)
LATE = Output(
    "LATE",
    tr("Beyond the standard"),
    tr("The buildings whose typical trip is over the standard."),
    "Point",
    ("site_fid", "cost"),
    "late",
)
FORECAST = Output(
    "FORECAST",
    tr("Districts, today and with each option"),
    tr("Each district's mean and share in time by each rule, and whether it meets the rule."),
    "MultiPolygon",
    (
        *("option", "rule", "district", "calls", "mean", "share", "d_mean", "d_share"),
        *("mean_lo", "mean_hi", "share_lo", "share_hi", "met", "basis"),
    ),
    "forecast",
    own={
        **OPTION,
        **CHANGES,
        "rule": (str, tr("Rule")),
        "district": (str, tr("District")),
        "calls": (float, tr("Calls, or the buildings' weight")),
        "share": (float, tr("Share in time (1 = all)")),
        "mean_lo": (float, tr("Mean, at least (s)")),
        "mean_hi": (float, tr("Mean, at most (s)")),
        "share_lo": (float, tr("Share in time, at least (1 = all)")),
        "share_hi": (float, tr("Share in time, at most (1 = all)")),
        "met": (int, tr("Rule met (1 = yes; NULL = too close to call)")),
        "basis": (str, tr("What it rests on")),
    },
)
OPTIONS = Output(
    "OPTIONS",
    tr("Options"),
    tr("The model's own figures of today, and of each option."),
    None,
    (
        *("option", "added", "closed", "mean", "p90", "worst", "covered", "ontime"),
        *("p90_exp", "replayed"),
    ),
    own={
        **OPTION,
        "closed": (int, tr("Closed stations")),
        "replayed": (float, tr("Calls in time with busy engines (1 = all)")),
    },
)
LEVERS = Output(
    "LEVERS",
    tr("What helps without building"),
    tr("What a quicker turnout, quicker call handling or one more engine would gain."),
    None,
    ("lever", "station", "d_mean", "d_share"),
    own={**CHANGES, "lever": (str, tr("Lever")), "station": (str, tr("Station"))},
)


class Study(Tool):
    ID = "study"
    TITLE = tr("The whole study")
    GROUP = WHOLE
    HELP = (
        tr("Finds how the town is served today and what would help, in one report for a council."),
        tr(
            "Start here: it needs only buildings and roads. With today's stations it weighs "
            "adding, moving and closing one, and any plan of your own. With the runs of a dispatch "
            "log too, it measures whether the standard is met, says why calls are late, and "
            "forecasts what the log would show after each option."
        ),
        tr(
            "The standard may be the town's own: any time, from the call, from the dispatch or of "
            "travel alone. Several rules go into a table, under the advanced parameters."
        ),
    )
    TAGS = tr("standards of cover,report,council,response time,nfpa 1710,options,relocate,forecast")
    INPUTS = (
        *(p.INPUT, WEIGHT, replace(p.ROADS, optional=False)),
        *(replace(each, advanced=True) for each in (p.ONEWAY, p.SPEED)),
        *(STATIONS, NAME, RUNS, UNITS, STANDARD, CLOCK, TARGET),
        *(DISTRICTS, DISTRICTS_NAME, ZONE, CANDIDATES, CANDIDATES_NAME, PROPOSAL),
        *(RULES, STANDARD_FIELD, PLANNED, ADD, DEMAND, MAX_LOSS),
        *(readcalls.SINCE, readcalls.UNTIL, FIRST_UNITS, ENGINES, STAFF, BUSY),
        replace(planstations.FIXED, of="STATIONS", advanced=True),
        *(TURNOUT, TURNOUT_FIELD, HANDLING, STARTUP, SPREAD),
        replace(prepareroads.CLASS, of="ROADS", advanced=True),
        replace(prepareroads.NO_FRONTAGE, advanced=True),
        *(p.SPEED_UNIT, p.DEFAULT_SPEED, TIME_LIMIT, p.CRS, p.MILES, FOLDER),
    )
    SETTLED = {p.METRIC.name: Metric.ROAD, p.COST.name: Cost.SECONDS, p.BY_SCHEMA.name: True}
    OUTPUTS = (
        *(SITES, CALLS, LATE, FORECAST),
        replace(coverage.AREAS, asked_by="", is_ticked=False),
        replace(coverage.BANDS, asked_by="", is_ticked=False),
        *(OPTIONS, LEVERS),
    )
    NUMBERS = (("SHARE", tr("Share in time today (1 = all)")),)
    HAS_REPORT = True
    NEEDS = ("scipy",)
