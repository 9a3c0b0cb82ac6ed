"""Every output's fields and geometry, defined once for QGIS and for Python.

The toolbox is built from this file, so it imports nothing that a QGIS might lack.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

from ..messages import tr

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
    "pareto": (int, tr("Unbeaten (1 = yes)")),
    "station": (int, tr("Nearest station's feature id")),
    "cost": (float, tr("From the nearest station ({unit})")),
}
"""Type and alias. Districts and feature ids take the type that they have in the input."""


@dataclass(frozen=True)
class Output:
    """A result layer. With `extends`, it is that input's features with `fields` added."""

    name: str
    title: str
    help: str
    geometry: str | None
    fields: tuple[str, ...]
    style: str | None = None
    by_default: bool = True
    extends: str | None = None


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
LEFT_OUT = Output(
    "LEFT_OUT",
    tr("Outliers left out"),
    tr("The buildings that are left out of the worst distance."),
    "Point",
    ("site_fid", "site_x", "site_y"),
    "left_out",
    by_default=False,
)
ZONE = Output(
    "ZONE",
    tr("Search zone"),
    tr("The land whose mean and worst are both within the slack of some Pareto site."),
    "MultiPolygon",
    ("slack", "accuracy"),
    "zone",
    by_default=False,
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

# Each tool's outputs, in the order that they are stacked on the map.
TRADEOFF = (SITES, M_OPT, C_OPT, PARETO_SET, LEFT_OUT, ZONE, FVD, FRONT)
STRAIGHT = (SITES, M_OPT, C_OPT, PARETO_SET, FVD, FRONT)
CORRIDOR = (
    SITES,
    replace(M_OPT, geometry="LineString", style="m_opt_lines"),
    C_OPT,
    replace(PARETO_SET, geometry="LineString", style="pareto_lines"),
    replace(FRONT, fields=(*FRONT.fields, "chainage")),
)
ROAD = (
    SITES,
    replace(
        FRONT,
        help=tr("Every road vertex that no other beats on both mean and worst."),
        geometry="Point",
        fields=(*FRONT.fields, "along"),
        style="pareto_points",
    ),
)
SCORES = Output(
    "OUTPUT",
    tr("Scored sites"),
    tr("The candidates with their figures. pareto is 1 where no other beats it on both."),
    None,
    ("worst", "mean", "p90", "covered", "pareto"),
    "scores",
    extends="CANDIDATES",
)
COVERAGE = Output(
    "OUTPUT",
    tr("Coverage"),
    tr("The buildings with their nearest station, its cost, and whether that meets the standard."),
    None,
    ("station", "cost", "covered"),
    "coverage",
    extends="INPUT",
)
