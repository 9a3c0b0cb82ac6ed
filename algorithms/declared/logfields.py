"""The tables of a dispatch log, and the parameters that say how to read their fields."""

from enum import IntEnum

from ..messages import tr
from .kinds import Choice, Field, Log, Projection, Text


class DateOrder(IntEnum):
    """The options of DATE_ORDER."""

    AUTO = 0
    MONTH_FIRST = 1
    DAY_FIRST = 2


class DurationUnit(IntEnum):
    """The options of DURATION_UNIT."""

    AUTO = 0
    SECONDS = 1
    MINUTES = 2


def _column(name: str, label: str, what: str) -> Field:
    """The parameter for a column that is recognised if it is not set. `what` is a sentence."""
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
