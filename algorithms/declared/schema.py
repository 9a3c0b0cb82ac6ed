"""Every field of a result, and the outputs that several tools give."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from ..messages import tr

# The colours are those of resources/styles.
ROLE_COLOURS = {
    "median": "#1f5fbf",
    "balanced": "#a13fa5",
    "center": "#f06423",
    "limit": "#1b8a5a",
    "cover": "#c99700",
    "today": "#202124",
    "ontime": "#00838f",
}
STATUS_COLOURS = {"new": "#1b8a5a", "kept": "#202124", "closed": "#c62f2f"}
FIELDS: dict[str, tuple[type, str]] = {
    "district": (object, tr("District")),
    "shape": (object, tr("True shape")),
    "step": (int, tr("Step")),
    "role": (object, tr("Role")),
    "x": (float, tr("x (layer units)")),
    "y": (float, tr("y (layer units)")),
    "chainage": (float, tr("Along the line (m)")),
    "worst": (float, tr("Worst ({unit})")),
    "total": (float, tr("Total (weight × {unit})")),
    "mean": (float, tr("Mean ({unit})")),
    "p90": (float, tr("90% within ({unit})")),
    "rate": (float, tr("Mean paid per worst saved ({unit}/{unit})")),
    "jump": (int, tr("Jump to next row (1 = yes)")),
    "worst_from": (float, tr("Worst from ({unit})")),
    "worst_to": (float, tr("Worst to ({unit})")),
    "mean_from": (float, tr("Mean from ({unit})")),
    "mean_to": (float, tr("Mean to ({unit})")),
    "along": (float, tr("Along the trade-off (0 to 1)")),
    "site_fid": (int, tr("Building's feature id")),
    "site_x": (float, tr("Building's x (layer units)")),
    "site_y": (float, tr("Building's y (layer units)")),
    "slack": (float, tr("Slack (%)")),
    "accuracy": (float, tr("Outline right to within (m)")),
    "covered": (float, tr("Within the standard (1 = all)")),
    "ontime": (float, tr("Expected in time (1 = all)")),
    "p90_exp": (float, tr("90% expected within ({unit})")),
    "pareto": (int, tr("Unbeaten (1 = yes)")),
    "station": (int, tr("Nearest station's feature id")),
    "cost": (float, tr("From the nearest station ({unit})")),
    "status": (object, tr("Status")),
    "name": (object, tr("Station's name")),
    "load": (float, tr("Share of the weight (1 = all)")),
    "turnout": (float, tr("Turnout (s)")),
    "added": (int, tr("New stations")),
    "station2": (int, tr("Second station's feature id")),
    "cost2": (float, tr("From the second station ({unit})")),
    "change": (float, tr("Change against the baseline ({unit})")),
    "buildings": (int, tr("Buildings")),
    "if_closed": (float, tr("Town covered without it (1 = all)")),
    "covered2": (float, tr("Second station within the standard (1 = all)")),
    "closed_exp": (float, tr("Town expected in time without it (1 = all)")),
    "ontime2": (float, tr("Second station expected in time (1 = all)")),
    "full_cost": (float, tr("Until the alarm is full ({unit})")),
    "full_share": (float, tr("Full alarm within its standard (1 = all)")),
    "cost_from": (float, tr("Band from ({unit})")),
    "cost_to": (float, tr("Band to ({unit})")),
    "kmh_fwd": (float, tr("Speed as drawn (km/h; 0 = closed)")),
    "kmh_back": (float, tr("Speed against the drawing (km/h; 0 = closed)")),
    "frontage": (int, tr("Places may join it (1 = yes)")),
    "z_from": (float, tr("Height at the start (m)")),
    "z_to": (float, tr("Height at the end (m)")),
    "layer": (int, tr("Layer (0 = ground)")),
    "snap": (float, tr("Snap distance (m)")),
    "source_fid": (int, tr("Input's feature id")),
    "centdian": (int, tr("Format version")),
    "rank": (int, tr("Rank")),
    "kind": (object, tr("Kind")),
    "affected": (float, tr("Road affected (m)")),
}
"""Type and alias. Districts and feature ids take the type that they have in the input."""


@dataclass(frozen=True)
class Output:
    """A result layer. With `extends`, it is that input's features with `fields` added.

    Python saves one that is `asked_by` a parameter only if that is given. Where the input has a
    field of the same name, the input's is renamed. For the fields in `yielding`, which came after
    a release, ours is, so that saved models still find the input's.
    The dialog asks for it `by_default`, and the legend shows it at first if it `is_ticked`.
    `own` has the type and alias of the fields that are not in `FIELDS`, or mean another thing here.
    One that `serves_as` an input, such as BUILDINGS, is what the next dialog opens with.
    """

    name: str
    title: str
    help: str
    geometry: str | None
    fields: tuple[str, ...]
    style: str | None = None
    by_default: bool = True
    extends: str | None = None
    asked_by: str = ""
    is_ticked: bool = True
    yielding: tuple[str, ...] = ()
    own: Mapping[str, tuple[type, str]] = field(default_factory=dict, compare=False)
    serves_as: str = ""

    def described(self, name: str) -> tuple[type, str]:
        """A field's type and alias."""
        return self.own.get(name) or FIELDS.get(name, (str, name))


def attribute(output: str) -> str:
    """An output's name in Python. `summary` is the answer in words, so that table is `summary_`."""
    return "summary_" if output == "SUMMARY" else output.lower()


SITES = Output(
    "SITES",
    tr("Sites"),
    tr("The sites with the least mean (median) and the least worst (center), and a balanced one."),
    "Point",
    ("role", "worst", "total", "mean", "p90", "x", "y"),
    "sites",
)
PARETO_SET = Output(
    "PARETO_SET",
    tr("Pareto set"),
    tr("Every site that no other beats on both mean and worst, coloured along the trade-off."),
    "Polygon",
    ("step", "shape", "worst_from", "worst_to", "mean_from", "mean_to", "along"),
    "pareto_areas",
)
M_OPT = Output(
    "M_OPT",
    tr("Least mean (M_opt)"),
    tr("All the sites with the least mean distance, whatever the land."),
    "Polygon",
    ("shape", "x", "y", "total", "mean"),
    "m_opt_areas",
)
C_OPT = Output(
    "C_OPT",
    tr("Least worst (C_opt)"),
    tr("All the sites with the least worst distance, whatever the land."),
    "LineString",
    ("shape", "worst"),
    "c_opt",
)
FVD = Output(
    "FVD",
    tr("Farthest building regions (FVD)"),
    tr("The farthest-point Voronoi diagram: for each place, the building farthest from it."),
    "Polygon",
    ("site_fid", "site_x", "site_y"),
    "fvd",
)
FRONT = Output(
    "FRONT",
    tr("Front"),
    tr("The trade-off as a table, from the least mean to the least worst."),
    None,
    ("step", "x", "y", "worst", "total", "mean", "rate", "jump"),
)
