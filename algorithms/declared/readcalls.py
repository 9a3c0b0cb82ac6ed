"""Reading a dispatch log, and the stored format of runs."""

from collections.abc import Mapping
from enum import IntEnum
from typing import Any

from ..messages import tr
from . import logfields as f
from .kinds import POINTS, POLYGONS, TABLE, Choice, Layer, Number, Text
from .schema import Output
from .tool import CHECK, Tool

VERSION = 2
"""The version of the stored format of runs."""
HANDLING = 64.0
"""The seconds that NFPA 1710 allows for handling a call."""
TURNOUT = 80.0
"""The seconds that NFPA 1710 allows for turnout."""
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


class Clock(IntEnum):
    """Where the time of a standard starts: en route, at the dispatch, or at the call."""

    TRAVEL = 0
    DISPATCH = 1
    CALL = 2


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
    reads=(*RUNS.fields, "unseen", "station_1"),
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
        *(f.LOG, f.TYPE, f.TYPES, f.PRIORITY, f.URGENT, STANDARD, CLOCK, TARGET, f.SOURCE_CRS),
        *(SINCE, UNTIL, f.INCIDENTS, f.CALL, f.UNIT, f.STATION, f.UNIT_TYPE, *f.TIMES, f.STAGED),
        *(f.DATE, f.X, f.Y, f.DATE_ORDER, f.TIME_ZONE, *f.DURATIONS, f.DURATION_UNIT),
        *(f.STATUS, f.STAMP, f.STATUSES),
    )
    OUTPUTS = (CALLS, RUNS, SUMMARY)
    HAS_REPORT = True
    NEEDS = ("dateutil",)

    @classmethod
    def fields_of(cls, layer: Layer, values: Mapping[str, Any]) -> tuple[list[str], list[str]]:
        """A field that is chosen is looked for in both tables."""
        return super().fields_of(f.LOG, values)
