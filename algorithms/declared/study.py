"""The whole study in one run."""

from dataclasses import replace

from ..messages import tr
from ..units import Cost, Metric
from . import calibrate, coverage, planstations, prepareroads, readcalls, workload
from . import parameters as p
from .folder import FOLDER
from .schema import Output
from .tool import WHOLE, Tool

STATIONS = replace(
    coverage.STATIONS,
    label=tr("Today's stations"),
    help=tr("Points or footprints, in any CRS. Without them, the study plans from nothing."),
    optional=True,
)
RUNS = replace(
    readcalls.STORED_RUNS,
    name="RUNS",
    label=tr("Runs of a dispatch log"),
    help=tr("From “Read a dispatch log”. With them, times are fitted to the department's own."),
    optional=True,
)
STANDARD = replace(
    p.STANDARD,
    label=tr("Standard for travel (s)"),
    help=tr("It is met if the first engine drives for at most this long to 90% of the buildings."),
    default=240.0,
)
ADD = replace(
    planstations.ADD,
    label=tr("Most new stations"),
    help=tr("There is an option for each number of new stations up to this."),
    noun=tr("Most new stations"),
    default=3,
    most=10,
)
TIME_LIMIT = replace(
    planstations.TIME_LIMIT,
    help=tr("For finding all the options together. Then each is the best found so far."),
)
OPTION = {"option": (object, tr("Option"))}
SITES = Output(
    "SITES",
    tr("Stations of each option"),
    tr("Today's stations, and those of every option. Tick an option in the legend to see it."),
    "Point",
    ("option", "status", "name", "load", "x", "y"),
    "plans",
    own=OPTION,
)
LATE = Output(
    "LATE",
    tr("Beyond the standard"),
    tr("The buildings whose typical trip is over the standard."),
    "Point",
    ("site_fid", "cost"),
    "late",
)
OPTIONS = Output(
    "OPTIONS",
    tr("Options"),
    tr("The figures of today, and of each option."),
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


class Study(Tool):
    ID = "study"
    TITLE = tr("The whole study")
    GROUP = WHOLE
    HELP = (
        tr("Finds how the town is served today and what would help, in one report for a council."),
        tr(
            "Start here: it needs only buildings and roads. With today's stations it weighs "
            "adding, moving and closing one. With the runs of a dispatch log too, its times are "
            "fitted to the department's own, and it allows for engines that are busy."
        ),
        tr(
            "It measures in seconds by road, with the steps of the other tools. Use those to go "
            "further: for candidate lots, other trade-offs, or a plan of your own."
        ),
    )
    TAGS = tr("standards of cover,report,council,response time,nfpa 1710,options,relocate")
    INPUTS = (
        *(p.INPUT, p.WEIGHT, replace(p.ROADS, optional=False), p.ONEWAY, p.SPEED),
        *(STATIONS, replace(p.NAME, of="STATIONS"), RUNS, calibrate.UNITS, STANDARD, ADD),
        replace(workload.ENGINES, also="", advanced=True),
        replace(planstations.FIXED, of="STATIONS", advanced=True),
        replace(prepareroads.CLASS, of="ROADS", advanced=True),
        replace(prepareroads.NO_FRONTAGE, advanced=True),
        *(p.SPEED_UNIT, p.DEFAULT_SPEED, TIME_LIMIT, p.CRS, p.MILES, FOLDER),
    )
    SETTLED = {p.METRIC.name: Metric.ROAD, p.COST.name: Cost.SECONDS}
    OUTPUTS = (
        *(SITES, LATE),
        *(replace(each, asked_by="") for each in (coverage.AREAS, coverage.BANDS)),
        OPTIONS,
    )
    HAS_REPORT = True
    NEEDS = ("scipy",)
