"""What every report is made of: one self-contained HTML page, plain enough for QGIS's viewer.

All text reaches the page through `tag`, which escapes it.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from html import escape
from itertools import zip_longest
from string import Template
from typing import TYPE_CHECKING

from ...about import RESOURCES, __version__
from ...arrays import Floats
from ...declared.kinds import Choice
from ...declared.parameters import (
    BEARING,
    COST,
    DEFAULT_SPEED,
    MAX_WORST,
    METRIC,
    ROADS,
    SPACING,
    SPEED,
    STANDARD,
    TURNOUT,
    WEIGHT,
)
from ...geometry.crs import Crs
from ...inputs.buildings import Town
from ...inputs.given import Given
from ...inputs.measure import Standard, bare_notice
from ...inputs.source import Source
from ...messages import CentdianError, Feedback, tr
from ...solvers.scores import Score
from ...units import USUAL_STANDARD, Cost, Metric, Units, amount, percent
from ..words import within
from .picture import picture as picture

if TYPE_CHECKING:
    from ...inputs.roads.joining import Routes

Columns = Mapping[str, Iterable[object]]
_LONGEST_FIGURE = 24  # a figure is never wrapped, so a longer cell counts as text
_FIGURE = re.compile(r"(?:[a-z]+ )*[-+−±<>]?\s?\d+(?!\w*[A-Za-z])")  # as in “over 99.9%”


def whole_page(
    title: str, body: list[str], help_: list[str], given: Given, feedback: Feedback
) -> str:
    """A tool's whole page: the body, its inputs, the warnings and how to read it."""
    notice = bare_notice(feedback)
    bare = [tag("p", notice, "warning")] if notice else []
    parts = [*body[:1], *bare, *body[1:], tag("h2", tr("Inputs")), inputs(given)]
    if feedback.warnings:
        parts.append(tag("h2", tr("Warnings")))
        parts += [tag("p", warning, "warning") for warning in feedback.warnings]
    parts += [tag("h2", tr("How to read this")), *(tag("p", text) for text in help_)]
    return document(title, parts)


def document(title: str, parts: list[str]) -> str:
    """The HTML file with this title and these parts."""
    made = tag("p", tr("Made with Centdian {version}.", version=__version__), "small")
    parts = [tag("h1", title), *parts, made]
    template = Template((RESOURCES / "report.html").read_text(encoding="utf-8"))
    return template.substitute(title=escape(title), body="\n".join(parts))


def inputs(given: Given) -> str:
    """The table of what the run was given."""
    return table([], _settings(given), numbers=False)


def _settings(given: Given) -> Iterator[tuple[str, str]]:
    """The name and the value of each parameter that bears on the result."""
    unused = []
    if given[COST] != Cost.SECONDS:
        unused += [SPEED.name, DEFAULT_SPEED.name, TURNOUT.name]
    if ROADS not in given:
        unused.append(SPACING.name)
    if given[METRIC] != Metric.MANHATTAN:
        unused.append(BEARING.name)
    for parameter in given.tool.INPUTS:
        value = given.get(parameter)
        if parameter.name == WEIGHT.name and value is None:
            value = tr("none: every building counts the same")
        if parameter.name == STANDARD.name and value is None:
            value = USUAL_STANDARD[given[COST]]
        if value in (None, "") or not parameter.noun or parameter.name in unused:
            continue
        if isinstance(parameter, Choice):
            value = dict(parameter.options)[value]
        elif isinstance(value, Source):
            value = value.name
        elif parameter.name in (MAX_WORST.name, STANDARD.name):
            value = amount(value, given.units)
        yield parameter.noun, f"{value:g}" if isinstance(value, float) else str(value)


def covered_heading(standard: Standard, units: Units) -> str:
    """The heading of a column of shares within the standard."""
    text = within(standard, units)
    if units == Units() and not standard.varies and standard.usual == USUAL_STANDARD[Cost.METRES]:
        text = tr("1.5 miles ({metres})", metres=text)
    return tr("Within {standard}", standard=text)


def figure_columns(
    scores: Sequence[Score], standard: Standard, units: Units
) -> dict[str, list[str]]:
    """The figures of some plans or sites, under their headings. The expected ones lead."""
    covered = covered_heading(standard, units)
    expected = {}
    if any(each.has_scatter for each in scores):
        limit = within(standard, units)
        covered = tr("Typical trip within {standard}", standard=limit)
        expected = {
            tr("Expected within {standard}", standard=limit): [percent(s.ontime) for s in scores],
            tr("90% expected within"): [amount(each.p90_exp, units) for each in scores],
        }
    p90 = tr("90% of typical trips within") if expected else tr("90% within")
    return {
        **expected,
        tr("Mean trip"): [amount(each.mean, units) for each in scores],
        p90: [amount(each.p90, units) for each in scores],
        tr("Worst trip"): [amount(each.worst, units) for each in scores],
        covered: [percent(each.covered) for each in scores],
    }


def places(town: Town, points: Floats) -> list[str]:
    """Each point as latitude and longitude, as a web map takes them; or else as x and y."""
    degrees = _in_degrees(town, points)
    if degrees is None:
        return [f"{x:.1f}, {y:.1f}" for x, y in town.frame.back(points)]
    return [f"{lat:.5f}, {lon:.5f}" for lon, lat in degrees]


def where(town: Town, points: Floats, routes: Routes | None) -> dict[str, list[str]]:
    """The columns of a table that say where places are, under their headings."""
    streets = routes.router.addresses(points) if routes else []
    is_on_earth = _in_degrees(town, town.points[:1]) is not None
    return {
        **({tr("Street"): streets} if any(streets) else {}),
        tr("Latitude, longitude") if is_on_earth else "x, y": places(town, points),
    }


def _in_degrees(town: Town, points: Floats) -> Floats | None:
    """Longitude and latitude in WGS 84, or None if the town is not tied to the Earth."""
    if town.frame.crs is None:
        return None
    try:
        return town.frame.back(points, Crs("EPSG:4326"))
    except CentdianError:  # a site's own grid, or another planet
        return None


def tag(name: str, text: object, kind: str = "") -> str:
    """An HTML element of the class `kind`, with its text escaped."""
    opening = f'{name} class="{kind}"' if kind else name
    return f"<{opening}>{escape(str(text))}</{name}>"


def table(columns: Sequence[str], rows: Iterable[Sequence[object]], numbers: bool = True) -> str:
    """An HTML table. With `numbers`, the later columns that hold figures stand to the right."""
    texts = [[str(cell) for cell in row] for row in rows]
    is_figure = [
        numbers and index > 0 and _is_mostly_figures(column)
        for index, column in enumerate(zip_longest(*texts, [""] * len(columns), fillvalue=""))
    ]

    def line(name: str, cells: Sequence[str]) -> str:
        tags = (tag(name, cell, "number" if right else "") for cell, right in zip(cells, is_figure))
        return f"<tr>{''.join(tags)}</tr>"

    lines = [f"<thead>{line('th', columns)}</thead>"] if columns else []
    lines += [line("td", row) for row in texts]
    return (
        '<table width="100%" cellspacing="0" cellpadding="4">\n' + "\n".join(lines) + "\n</table>"
    )


def _is_mostly_figures(cells: Sequence[str]) -> bool:
    figures = [cell for cell in cells if len(cell) <= _LONGEST_FIGURE and _FIGURE.match(cell)]
    return 2 * len(figures) > sum(map(bool, cells))


def table_of(columns: Columns) -> str:
    """A table from its columns, by their headings."""
    return table(list(columns), zip(*columns.values()))
