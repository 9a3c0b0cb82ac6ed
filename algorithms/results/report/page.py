"""What every report is made of: one self-contained HTML page, plain enough for QGIS's viewer.

All text reaches the page through `tag`, which escapes it.
"""

from __future__ import annotations

from base64 import b64encode
from collections.abc import Iterable, Iterator, Sequence
from html import escape
from io import BytesIO
from string import Template

from matplotlib.figure import Figure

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
from ...inputs.buildings import Town
from ...inputs.given import Given
from ...inputs.measure import Standard
from ...inputs.source import Source
from ...messages import Feedback, tr
from ...solvers.scores import Score
from ...units import USUAL_STANDARD, Cost, Metric, Units, amount
from ..words import within


def whole(title: str, body: list[str], help_: list[str], given: Given, feedback: Feedback) -> str:
    """The body, then the inputs, the warnings and the paragraphs on how to read it."""
    parts = [tag("h1", title), *body, tag("h2", tr("Inputs"))]
    parts.append(table([], _settings(given), numbers=False))
    if feedback.warnings:
        parts.append(tag("h2", tr("Warnings")))
        parts += [tag("p", warning, "warning") for warning in feedback.warnings]
    parts += [tag("h2", tr("How to read this")), *(tag("p", text) for text in help_)]
    parts.append(tag("p", tr("Made with Centdian {version}.", version=__version__), "small"))
    template = Template((RESOURCES / "report.html").read_text(encoding="utf-8"))
    return template.substitute(title=escape(title), body="\n".join(parts))


def _settings(given: Given) -> Iterator[tuple[str, str]]:
    unused = [] if given[COST] == Cost.SECONDS else [SPEED.name, DEFAULT_SPEED.name, TURNOUT.name]
    unused += [] if ROADS in given else [SPACING.name]
    unused += [] if given[METRIC] == Metric.MANHATTAN else [BEARING.name]
    for parameter in given.tool.INPUTS:
        value = given.get(parameter)
        if parameter == WEIGHT and value is None:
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
    text = within(standard, units)
    if units == Units() and not standard.varies and standard.usual == USUAL_STANDARD[Cost.METRES]:
        text = tr("1.5 miles ({metres})", metres=text)
    return tr("Within {standard}", standard=text)


def cells(score: Score, units: Units) -> list[str]:
    """Mean, p90, worst and covered."""
    lengths = (score.mean, score.p90, score.worst)
    return [*(amount(value, units) for value in lengths), f"{score.covered:.1%}"]


def places(town: Town, points: Floats) -> list[str]:
    frame = town.frame
    digits = 6 if frame.crs and frame.crs.is_geographic else 1
    return [f"{x:.{digits}f}, {y:.{digits}f}" for x, y in frame.back(points)]


def tag(name: str, text: object, kind: str = "") -> str:
    opening = f'{name} class="{kind}"' if kind else name
    return f"<{opening}>{escape(str(text))}</{name}>"


def table(columns: Sequence[str], rows: Iterable[Sequence[object]], numbers: bool = True) -> str:
    def line(name: str, cells: Sequence[object]) -> str:
        tags = (tag(name, c, "number" if i and numbers else "") for i, c in enumerate(cells))
        return f"<tr>{''.join(tags)}</tr>"

    lines = [f"<thead>{line('th', columns)}</thead>"] * bool(columns) + [
        line("td", row) for row in rows
    ]
    return (
        '<table width="100%" cellspacing="0" cellpadding="4">\n' + "\n".join(lines) + "\n</table>"
    )


def picture(figure: Figure, description: str) -> str:
    png = BytesIO()
    figure.savefig(png, format="png", dpi=130, metadata={"Software": None})
    source = "data:image/png;base64," + b64encode(png.getvalue()).decode()
    return f'<div><img width="840" alt="{escape(description)}" src="{source}"></div>'
