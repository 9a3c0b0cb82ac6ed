"""Write docs/reference.md from the tools' declarations: `reference.py [FILE]`."""

from __future__ import annotations

import math
import sys
from collections.abc import Iterable, Sequence
from importlib import import_module
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
# The checkout's folder may have any name, so `algorithms` is imported as a package of its own.
sys.path.insert(0, str(ROOT))
catalog = import_module("algorithms.catalog")
kinds = import_module("algorithms.declared.kinds")

INTRODUCTION = """# Reference

Every tool's parameters, outputs and fields, under the names that `qgis_process`, models and
[Python](python.md) use. `make reference` writes this page from the tools' declarations.

A parameter in **bold** must be given, and ▸ marks those under the dialog's *Advanced parameters*.
Every output is optional. Trips are in metres, or in seconds where the tool measures time.
[Tools and fields](tools.md) explains the parameters and fields that several tools share."""
GEOMETRIES = {"Point": "points", "LineString": "lines", "Polygon": "polygons", "table": "table"}
PLAIN_KINDS = {
    kinds.File: "file",
    kinds.Folder: "folder",
    kinds.Projection: "CRS",
    kinds.Flag: "true or false",
    kinds.Text: "text",
    kinds.Speeds: "table of classes and km/h",
}
FIELD_TYPES = {int: "integer", float: "number", str: "text", object: "text"}
# These take the type that they have in the input.
INHERITED_FIELDS = ("district", "site_fid", "source_fid", "station", "station2")


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def line(cells: Sequence[str]) -> str:
        escaped = (" ".join(cell.split()).replace("|", r"\|") for cell in cells)
        return f"| {' | '.join(escaped)} |"

    return "\n".join([line(headings), "|---" * len(headings) + "|", *map(line, rows)])


def accepted(parameter: Any) -> str:
    """What the parameter takes, such as “whole number, 0 to 10”."""
    if isinstance(parameter, kinds.Layer):
        return " or ".join(GEOMETRIES[each] for each in parameter.geometries)
    if isinstance(parameter, kinds.Field):
        layers = filter(None, [parameter.of, parameter.also])
        return "field of " + " and ".join(f"`{layer}`" for layer in layers)
    if isinstance(parameter, kinds.Choice):
        return "; ".join(f"{int(option)} {label}" for option, label in parameter.options)
    if not isinstance(parameter, kinds.Number):
        return PLAIN_KINDS[type(parameter)]
    kind = "whole number" if isinstance(parameter, kinds.Count) else "number"
    if math.isfinite(parameter.most):
        return f"{kind}, {parameter.least:,g} to {parameter.most:,.9g}"
    return f"{kind}, from {parameter.least:,g}" if math.isfinite(parameter.least) else kind


def written(value: Any) -> str:
    """A default as it would be typed."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, (int, float)):
        return f"{float(value):.9g}"
    if isinstance(value, dict):
        return ", ".join(f"{name} {kmh:g}" for name, kmh in value.items())
    return value or ""


def parameter_row(parameter: Any) -> list[str]:
    name = f"`{parameter.name}`"
    if parameter.default is None and not parameter.optional:
        name = f"**{name}**"
    if parameter.advanced:
        name += " ▸"
    default = written(parameter.default)
    if parameter.offered is not None:
        default = f"{default or 'none'}; the dialog offers {written(parameter.offered)}"
    return [name, parameter.label, accepted(parameter), default, parameter.help]


def output_rows(tool: Any) -> list[list[str]]:
    rows = []
    for output in tool.OUTPUTS:
        kind = output.geometry or "table"
        fields = ", ".join(f"`{name}`" for name in output.fields)
        if output.extends:
            kind = f"the features of `{output.extends}`"
            fields = f"theirs, and {fields}"
        rows.append([f"`{output.name}`", kind, fields, output.help])
    if tool.HAS_REPORT:
        rows.append(["`REPORT`", "HTML", "", "A page to read and print."])
    return rows + [[f"`{name}`", "number", "", label] for name, label in tool.NUMBERS]


def field_rows(tool: Any) -> list[list[str]]:
    """A row for each field, and a further one for each other meaning that its name has."""
    outputs_of: dict[tuple[str, str, str], list[str]] = {}
    for output in tool.OUTPUTS:
        for name in output.fields:
            type_, alias = output.described(name)
            is_inherited = name in INHERITED_FIELDS and name not in output.own
            kind = "as in the input" if is_inherited else FIELD_TYPES[type_]
            alias = alias.format(unit="m or s").replace("m or s/m or s", "a ratio")
            outputs_of.setdefault((f"`{name}`", kind, alias), []).append(f"`{output.name}`")
    return [[*field, ", ".join(outputs)] for field, outputs in outputs_of.items()]


def section(tool: Any) -> list[str]:
    headings = ["parameter", "in the dialog", "takes", "default", "meaning"]
    parts = [
        f"## {tool.ID}",
        f"**{tool.TITLE}.** {tool.HELP[0]}",
        table(headings, map(parameter_row, tool.INPUTS)),
        table(["output", "kind", "fields", "meaning"], output_rows(tool)),
    ]
    if fields := field_rows(tool):
        parts.append(table(["field", "type", "meaning", "in"], fields))
    return parts


def page() -> str:
    tools = sorted(catalog.TOOLS, key=lambda tool: tool.GROUP[1])
    contents = [[f"[`{tool.ID}`](#{tool.ID})", tool.TITLE, tool.GROUP[1]] for tool in tools]
    parts = [INTRODUCTION, table(["tool", "in the toolbox", "group"], contents)]
    for tool in tools:
        parts += section(tool)
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    target = Path(sys.argv[1]) if sys.argv[1:] else ROOT / "docs" / "reference.md"
    target.write_text(page(), encoding="utf-8")
