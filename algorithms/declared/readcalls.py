"""Reading a dispatch log, and the stored format of runs."""

from collections.abc import Mapping
from enum import IntEnum
from typing import Any

from ..messages import tr
from .kinds import POINTS, POLYGONS, TABLE, Choice, Field, Layer, Log, Number, Projection, Text
from .schema import Output
from .tool import CHECK, Tool

VERSION = 2
"""Of the format of runs."""
HANDLING, TURNOUT = 64.0, 80.0
"""The seconds that NFPA 1710 allows in 90% of calls."""
FLAWS = {
    "cancelled": tr("No arrival was logged, so it has no travel time."),
    "no place": tr("It is timed, but is not on the map."),
    "doubled": tr("It repeats another row, and is in no figure."),
    "out of order": tr("A time is before an earlier step's. What would be negative is left out."),
    "missing time": tr("A time or the date is empty. What needs it is left out."),
    "unreadable time": tr("A time cannot be read. What needs it is left out."),
    "too long": tr("A step took over 6 hours, or the run over 7 days. That time is left out."),
    "clock change": tr("The clocks changed, or may have. What could be an hour out is left out."),
    "zero trip": tr("It arrived as it set out. Its turnout and travel are left out."),
    "arrival at clearing": tr("It arrived as it was cleared. Its arrival is left out."),
    "copied stamp": tr("It set out as it was dispatched. Turnout and travel count only as a sum."),
    "held back": tr("It was staged nearby before it arrived. Its arrival is left out."),
    "shared times": tr(
        "Its row names another unit first. Other tools take its arrival as unknown."
    ),
}
"""The words of the field `flaw`, and what each does to a run."""


class DateOrder(IntEnum):
    AUTO = 0
    MONTH_FIRST = 1
    DAY_FIRST = 2


class DurationUnit(IntEnum):
    AUTO = 0
    SECONDS = 1
    MINUTES = 2


class Clock(IntEnum):
    """Where the time of a standard starts: en route, at the dispatch, or at the call."""

    TRAVEL = 0
    DISPATCH = 1
    CALL = 2


def _column(name: str, label: str, what: str) -> Field:
    help_ = what + " " + tr("If not set, it is recognised by its name and values.")
    return Field(name, label, help_, advanced=True)


LOG = Log(
    "INPUT",
    tr("Dispatch log"),
    tr("A CSV, spreadsheet, table or point layer, with a row for each unit sent, call or status."),
    tr("Dispatch log"),
)
INCIDENTS = Log(
    "INCIDENTS",
    tr("Second table, with a row for each call"),
    tr("For a log whose places and times of call stand apart. It is joined by the call's number."),
    tr("Table of calls"),
    optional=True,
    advanced=True,
)
CALL = _column("CALL", tr("Call field"), tr("The number of the incident."))
UNIT = _column("UNIT", tr("Unit field"), tr("The name of the vehicle, such as E39."))
STATION = _column("STATION", tr("Station field"), tr("The station that the unit came from."))
UNIT_TYPE = _column("UNIT_TYPE", tr("Unit type field"), tr("Such as engine, ladder or chief."))
RECEIVED = _column("RECEIVED", tr("Time received"), tr("When the call was answered."))
DISPATCHED = _column("DISPATCHED", tr("Time dispatched"), tr("When the unit was alerted."))
EN_ROUTE = _column("EN_ROUTE", tr("Time en route"), tr("When the unit started to drive."))
ARRIVED = _column("ARRIVED", tr("Time arrived"), tr("When the unit was on scene."))
CLEARED = _column("CLEARED", tr("Time cleared"), tr("When the unit was free again."))
TIMES = RECEIVED, DISPATCHED, EN_ROUTE, ARRIVED, CLEARED
STAGED = _column("STAGED", tr("Time staged"), tr("When the unit was held back near the scene."))
HANDLING_TIME = _column(
    "HANDLING_TIME", tr("Duration of call handling"), tr("From received to dispatched.")
)
TURNOUT_TIME = _column(
    "TURNOUT_TIME", tr("Duration of turnout"), tr("From dispatched to en route.")
)
TRAVEL_TIME = _column("TRAVEL_TIME", tr("Duration of travel"), tr("From en route to arrived."))
RESPONSE_TIME = _column(
    "RESPONSE_TIME", tr("Duration of the response"), tr("From dispatched to arrived.")
)
BUSY_TIME = _column("BUSY_TIME", tr("Duration of the run"), tr("From dispatched to cleared."))
DURATIONS = HANDLING_TIME, TURNOUT_TIME, TRAVEL_TIME, RESPONSE_TIME, BUSY_TIME
DURATION_UNIT = Choice(
    "DURATION_UNIT",
    tr("Unit of durations"),
    tr("For durations that are plain numbers. One such as 4:32 says its own unit."),
    default=DurationUnit.AUTO,
    optional=True,
    advanced=True,
    options=(
        (DurationUnit.AUTO, tr("Settle it from the names and values")),
        (DurationUnit.SECONDS, tr("Seconds")),
        (DurationUnit.MINUTES, tr("Minutes")),
    ),
)
STATUS = _column("STATUS", tr("Status field"), tr("In a log with a row for each change of status."))
STAMP = _column("STAMP", tr("Time of the status"), tr("When the status changed."))
STATUSES = Text(
    "STATUSES",
    tr("Statuses, from received to cleared"),
    tr(
        "Needed only for codes that are not recognised: those for received, dispatched, en route, "
        "arrived and cleared, with commas between them. Two codes for one step take a | between."
    ),
    tr("Statuses"),
    default="",
    advanced=True,
)
DATE = _column("DATE", tr("Date field"), tr("The day, where the times have only a clock."))
X = _column(
    "X", tr("Longitude, x or place field"), tr("It may hold both, as WKT or as (lat, lon).")
)
Y = _column("Y", tr("Latitude or y field"), tr("Not needed if the field above holds both."))
SOURCE_CRS = Projection(
    "SOURCE_CRS",
    tr("CRS of the coordinates, if they are not degrees"),
    tr("For places in metres or feet. Degrees are taken to be WGS 84."),
    optional=True,
)
DATE_ORDER = Choice(
    "DATE_ORDER",
    tr("Order of day and month"),
    tr("Needed only if the dates can be read both ways, as 03/04/2024 can."),
    default=DateOrder.AUTO,
    optional=True,
    advanced=True,
    options=(
        (DateOrder.AUTO, tr("Settle it from the values")),
        (DateOrder.MONTH_FIRST, tr("Month first")),
        (DateOrder.DAY_FIRST, tr("Day first")),
    ),
)
TIME_ZONE = Text(
    "TIME_ZONE",
    tr("Time zone, such as America/Chicago"),
    tr("With it, runs across a change of the clocks are timed, and UTC becomes local time."),
    tr("Time zone"),
    default="",
    advanced=True,
)
TYPE = Field(
    "TYPE",
    tr("Field that says which rows to keep"),
    tr("Such as the type of the unit, or of the call. Without it, all rows are kept."),
    tr("Type field"),
)
TYPES = Text(
    "TYPES",
    tr("Its values to keep, such as ENGINE"),
    tr("With commas between them, in any letter case."),
    tr("Types kept"),
    default="",
)
PRIORITY = Field(
    "PRIORITY",
    tr("Priority field"),
    tr("Response times are judged on urgent runs alone. Without it, all runs are judged."),
    tr("Priority field"),
)
URGENT = Text(
    "URGENT",
    tr("Its values that mean lights and siren"),
    tr("With commas between them, in any letter case."),
    tr("Urgent priorities"),
    default="",
)
SINCE = Text(
    "SINCE",
    tr("First day, such as 2024-01-01"),
    tr("The calls before this day are left out."),
    tr("First day"),
    default="",
    advanced=True,
)
UNTIL = Text(
    "UNTIL",
    tr("Last day, such as 2024-12-31"),
    tr("The calls after this day are left out."),
    tr("Last day"),
    default="",
    advanced=True,
)
STANDARD = Number(
    "STANDARD",
    tr("Standard (s)"),
    tr("A call is reached in time if its first unit takes at most this long, on the clock below."),
    default=240.0,
    optional=True,
)
CLOCK = Choice(
    "CLOCK",
    tr("The standard's clock"),
    tr("Where the time starts: when the unit drives off, when it is alerted, or at the call."),
    default=Clock.TRAVEL,
    optional=True,
    options=(
        (Clock.TRAVEL, tr("Travel alone")),
        (Clock.DISPATCH, tr("From the dispatch")),
        (Clock.CALL, tr("From the call")),
    ),
)
TARGET = Number(
    "TARGET",
    tr("Share that must be in time (%)"),
    tr("The standard is met if at least this share is in time. 100 means every one."),
    default=90.0,
    optional=True,
    least=1,
    most=100,
)

_OWN: dict[str, tuple[type, str]] = {
    "call": (str, tr("Call")),
    "unit": (str, tr("Unit")),
    "station": (str, tr("Station that it came from")),
    "kind": (str, tr("Type of unit")),
    "priority": (str, tr("Priority in the log")),
    "dispatched": (str, tr("Dispatched (local time)")),
    "handling": (float, tr("Call handling (s)")),
    "turnout": (float, tr("Turnout (s)")),
    "travel": (float, tr("Travel (s)")),
    "busy": (float, tr("Dispatched to cleared (s)")),
    "response": (float, tr("Dispatched to arrived (s)")),
    "urgent": (int, tr("Urgent (1 = yes)")),
    "first": (int, tr("First on scene (1 = yes)")),
    "flaw": (str, tr("What is wrong with it")),
    "units": (int, tr("Units sent")),
    "late": (int, tr("Reached late (1 = yes)")),
    "lon": (float, tr("Longitude (WGS 84)")),
    "lat": (float, tr("Latitude (WGS 84)")),
}
RUNS = Output(
    "RUNS",
    tr("Runs"),
    tr("One point for each unit sent to a call. Calibration and workload take this layer."),
    "Point",
    (
        *("call", "unit", "dispatched", "handling", "turnout", "travel", "busy", "urgent"),
        *("first", "flaw", "source_fid", "centdian", "response", "lon", "lat"),
        *("station", "kind", "priority"),
    ),
    "runs",
    is_ticked=False,
    own=_OWN,
)
CALLS = Output(
    "CALLS",
    tr("Calls"),
    tr("One point for each call, with its first unit. Any tool takes it in place of buildings."),
    "Point",
    (
        *("call", "dispatched", "units", "urgent", "unit", "handling", "turnout", "travel"),
        *("response", "late", "lon", "lat", "station"),
    ),
    "calls",
    own=_OWN,
)
SUMMARY = Output(
    "SUMMARY",
    tr("Units"),
    tr("A row for each unit, and last the whole."),
    None,
    ("unit", "runs", "busy", "handling", "turnout", "travel", "covered", "response", "at_target"),
    own={
        "unit": _OWN["unit"],
        "runs": (int, tr("Runs")),
        "busy": (float, tr("Share of the time that it is busy (1 = all)")),
        "handling": (float, tr("Call handling, 90% within (s)")),
        "turnout": (float, tr("Turnout, 90% within (s)")),
        "travel": (float, tr("Travel, 90% within (s)")),
        "response": (float, tr("Dispatched to arrived, 90% within (s)")),
        "at_target": (float, tr("On the standard's clock, the target share within (s)")),
    },
)
STORED_RUNS = Layer(
    "INPUT",
    tr("Runs"),
    tr("The runs that “Read a dispatch log” gives."),
    tr("Runs"),
    geometries=(POINTS, POLYGONS, TABLE),
    reads=RUNS.fields,
)
"""For the tools that take runs. Saved as a CSV, they are a table."""


class ReadCalls(Tool):
    ID = "readcalls"
    TITLE = tr("Read a dispatch log")
    GROUP = CHECK
    HELP = (
        tr(
            "Reads a fire department's log of calls as it was exported, and reports how fast "
            "calls were handled, crews turned out and units arrived."
        ),
        tr(
            "A call is an incident, and a run is one unit sent to one call. The columns are "
            "recognised by their names and values, and the log says which was taken for what. "
            "No other column is copied, so addresses and medical notes stay behind."
        ),
        tr(
            "The calls go into any tool in place of buildings. The runs go into calibration and "
            "workload."
        ),
    )
    TAGS = tr("dispatch,cad,incidents,nfirs,neris,response times,turnout,nfpa 1710,csv")
    INPUTS = (
        *(LOG, TYPE, TYPES, PRIORITY, URGENT, STANDARD, CLOCK, TARGET, SOURCE_CRS, SINCE, UNTIL),
        *(
            INCIDENTS,
            CALL,
            UNIT,
            STATION,
            UNIT_TYPE,
            *TIMES,
            STAGED,
            DATE,
            X,
            Y,
            DATE_ORDER,
            TIME_ZONE,
        ),
        *(*DURATIONS, DURATION_UNIT, STATUS, STAMP, STATUSES),
    )
    OUTPUTS = (CALLS, RUNS, SUMMARY)
    HAS_REPORT = True
    NEEDS = ("dateutil",)

    @classmethod
    def fields_of(cls, layer: Layer, values: Mapping[str, Any]) -> tuple[list[str], list[str]]:
        """A field that is chosen is looked for in both tables."""
        return super().fields_of(LOG, values)
