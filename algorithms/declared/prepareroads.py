"""Preparing roads for the other tools, and finding their faults."""

from dataclasses import replace

from ..messages import tr
from ..units import TimeUnit
from . import parameters as p
from .kinds import Choice, Field, Flag, Number, Speeds, Text
from .schema import Output
from .tool import CHECK, Tool

VERSION = 3
"""Of the format of prepared roads."""


def _words(name: str, label: str) -> Text:
    help_ = tr("Your own values of the one-way field, with commas between them.")
    return Text(name, label, help_, default="", advanced=True)


FORWARD = _words("FORWARD", tr("Values for one-way as drawn"))
BACKWARD = _words("BACKWARD", tr("Values for one-way against the drawing"))
BOTH = _words("BOTH", tr("Values for two-way"))
CLOSED = _words("CLOSED", tr("Values for closed"))
CLASS = Field(
    "CLASS",
    tr("Class field"),
    tr(
        "A road with no speed gets that of its class. The classes of OpenStreetMap, Overture, "
        "TIGER and NG911 need no field. Nor do words such as arterial, collector and local, in a "
        "field of a usual name."
    ),
)
NO_FRONTAGE = Text(
    "NO_FRONTAGE",
    tr("Classes that no building is on, such as freeways and ramps"),
    tr(
        "Your own values of the class field, with commas between them. Engines drive these "
        "roads, but no building joins one and no station is sited on one. The longest of them is "
        "taken for the freeways, which streets pass over or under."
    ),
    default="",
)
CLASS_SPEEDS = Speeds(
    "CLASS_SPEEDS",
    tr("Speed of each class (km/h)"),
    tr("A speed of 0 closes the class. The defaults are those of OSRM's profile for cars."),
    default={
        "motorway": 90,
        "trunk": 85,
        "primary": 65,
        "secondary": 55,
        "tertiary": 40,
        "unclassified": 25,
        "residential": 25,
        "service": 15,
        "living_street": 10,
        "motorway_link": 45,
        "trunk_link": 40,
        "primary_link": 30,
        "secondary_link": 25,
        "tertiary_link": 20,
    },
)
TIME = Field(
    "TIME",
    tr("Time field, as drawn"),
    tr("The time to drive the whole feature. It comes before speeds. -1 or 1000000 is closed."),
    advanced=True,
)
TIME_BACK = Field(
    "TIME_BACK",
    tr("Time field, against the drawing"),
    tr("Where it is empty, the time as drawn counts both ways. -1 or 1000000 is closed."),
    advanced=True,
)
TIME_UNIT = Choice(
    "TIME_UNIT",
    tr("Unit of the time fields"),
    tr("The log gives the median speed that the times come to."),
    default=TimeUnit.SECONDS,
    advanced=True,
    options=((TimeUnit.SECONDS, tr("Seconds")), (TimeUnit.MINUTES, tr("Minutes"))),
)
LEVEL_FROM = Field(
    "LEVEL_FROM",
    tr("Level at a line's start"),
    tr("Lines join only on the same level. NULL is 0. The levels take the place of z."),
    advanced=True,
)
LEVEL_TO = replace(LEVEL_FROM, name="LEVEL_TO", label=tr("Level at a line's end"))
SNAP = Number(
    "SNAP",
    tr("Snap distance (m)"),
    tr("A loose end joins every line within this distance."),
    default=0.5,
    most=50,
)
CROSSINGS = Flag(
    "CROSSINGS",
    tr("Join lines where they cross"),
    tr("For roads that are drawn without junctions. Known bridges and tunnels stay apart."),
    default=False,
)
AGAINST = Number(
    "AGAINST",
    tr("Speed against a one-way street (% of its own; 0 is never)"),
    tr("Lets an engine go the wrong way, except on motorways and slip roads."),
    default=0.0,
    most=100,
)
STARTUP = Number(
    "STARTUP",
    tr("Start-up time of every trip (s)"),
    tr(
        "What a real trip takes beyond the bare driving. ISO's rule is 39 s plus 57 km/h on every "
        "road: for that, empty the table of classes and set the default speed to 57. With a "
        "dispatch log, the calibrate tool measures it. If not set, there is none."
    ),
    optional=True,
    most=3600,
)
SPREAD = Number(
    "SPREAD",
    tr("Spread of real trips about the modelled time"),
    tr(
        "With a spread, the tools also give the share that is expected in time. At 0.3, about six "
        "trips in ten take between 0.74 and 1.35 times the modelled time."
    ),
    optional=True,
    most=2,
)
PREPARED = Output(
    "OUTPUT",
    tr("Prepared roads"),
    tr("Every road tool takes this layer with no field chosen. You may edit it."),
    "LineString",
    (
        *("kmh_fwd", "kmh_back", "frontage", "z_from", "z_to"),
        *("layer", "snap", "source_fid", "centdian"),
        *("startup", "spread", "street", "class", "quantiles"),
    ),
    "roads",
    own={
        "startup": (float, tr("Start-up of every trip (s)")),
        "spread": (float, tr("Spread of real trips (0 = none)")),
        "quantiles": (object, tr("Quantiles of real trips, in spreads")),
        "street": (object, tr("Street's name")),
        "class": (object, tr("Class of road")),
    },
)
PROBLEMS = Output(
    "PROBLEMS",
    tr("Road problems"),
    tr("Islands, near misses, crossings that do not join and one-way traps, the gravest first."),
    "Point",
    ("rank", "kind", "affected", "source_fid", "x", "y"),
    "problems",
)


class PrepareRoads(Tool):
    ID = "prepareroads"
    TITLE = tr("Prepare and check roads")
    GROUP = CHECK
    HELP = (
        tr("Turns any road layer into one that the other tools read, and maps its faults."),
        tr(
            "The other tools close small gaps and read the usual one-way codes and speeds by "
            "themselves. Use this for what they cannot guess: your own codes, speeds by class, "
            "travel times, levels, and roads that are drawn without junctions."
        ),
        tr(
            "The result is an ordinary line layer. Draw a planned road into it, or delete a "
            "bridge, and run the study again. Of the problems, mend the first ten."
        ),
    )
    TAGS = tr("network,topology,snap,one-way,speed,openstreetmap,islands,gaps")
    INPUTS = (
        replace(p.ROADS, name="INPUT", optional=False),
        replace(p.ONEWAY, of="INPUT"),
        replace(p.SPEED, of="INPUT", label=tr("Speed field")),
        replace(p.SPEED_UNIT, advanced=False),
        CLASS,
        NO_FRONTAGE,
        CLASS_SPEEDS,
        SNAP,
        CROSSINGS,
        AGAINST,
        STARTUP,
        SPREAD,
        p.DEFAULT_SPEED,
        FORWARD,
        BACKWARD,
        BOTH,
        CLOSED,
        TIME,
        TIME_BACK,
        TIME_UNIT,
        LEVEL_FROM,
        LEVEL_TO,
        p.CRS,
    )
    OUTPUTS = (PROBLEMS, PREPARED)
    NEEDS = ("scipy",)
