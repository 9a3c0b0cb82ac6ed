"""The report: one HTML page with everything in it, plain enough for QGIS's own viewer."""

from __future__ import annotations

from base64 import b64encode
from collections.abc import Iterable, Sequence
from html import escape
from io import BytesIO
from string import Template
from typing import TYPE_CHECKING, Any

import numpy as np

from ..about import RESOURCES, __version__
from ..defaults import STANDARD, Cost
from ..messages import Progress, listed, tr
from ..solvers.scores import Score
from . import figures
from .answer import Answer
from .words import amount, district_name, finding

if TYPE_CHECKING:
    from .study import Study

_MOST_FARTHEST = 5


def page(study: Study, progress: Progress) -> str:
    """The whole page. All text reaches it through `_tag`, which escapes it."""
    first = next(iter(study.answers.values()))
    title = tr("Where to put a station for “{name}”", name=first.town.source.name)
    body = [_tag("h1", title)]
    if study.has_districts:
        body += [_tag("h2", tr("Overview")), _overview(study.answers)]
    for done, (value, answer) in enumerate(study.answers.items()):
        progress(done / len(study.answers))
        if study.has_districts:
            body.append(_tag("h2", tr("District {name}", name=district_name(value)), "district"))
        body += _section(answer, "h3" if study.has_districts else "h2")

    settings = [(name, value) for name, value in study.settings.items() if value is not None]
    body += [_tag("h2", tr("Inputs")), _table([], settings, numbers=False)]
    if study.feedback.warnings:
        body.append(_tag("h2", tr("Warnings")))
        body += [_tag("p", warning, "warning") for warning in study.feedback.warnings]
    body += [
        _tag("h2", tr("How to read this")),
        _tag(
            "p",
            tr(
                "The mean is the average trip from the station to the buildings, by their weight. "
                "The worst is the trip to the farthest building, whatever its weight. The Pareto "
                "set is every site that no other beats on both, and the front shows what each of "
                "them costs. The balanced site is the one whose larger loss, in percent of the "
                "best mean and of the best worst, is least."
            ),
        ),
        _tag("p", study.metric),
        _tag("p", tr("Made with Centdian {version}.", version=__version__), "small"),
    ]
    template = Template((RESOURCES / "report.html").read_text(encoding="utf-8"))
    return template.substitute(title=escape(title), body="\n".join(body))


def _section(answer: Answer, heading: str) -> list[str]:
    *ends, verdict = finding(answer)
    town, cost = answer.town, answer.cost
    standard = amount(STANDARD[cost], cost)
    if cost == Cost.METRES:
        standard = tr("1.5 miles ({metres})", metres=standard)
    places = _places(answer, np.array([site.point for site in answer.sites]))
    rows = [[site.role, *_figures(site.score, cost), at] for site, at in zip(answer.sites, places)]
    if answer.before:
        rows = [[tr("after: {role}", role=row[0]), *row[1:]] for row in rows]
        rows.insert(0, [tr("before: existing stations"), *_figures(answer.before, cost), ""])
    within = tr("Within {standard}", standard=standard)
    columns = [tr("Site"), tr("Mean"), tr("90% within (p90)"), tr("Worst"), within, "x, y"]
    section = [
        _tag("p", verdict, "finding"),
        _tag("p", " ".join([*ends, *answer.notes])),
        _picture(figures.trade_off({None: answer}), tr("Map of the sites, and chart of the front")),
        _tag(heading, tr("Sites")),
        _table(columns, rows),
        _tag(heading, tr("The buildings that decide the worst distance")),
        _farthest(answer),
    ]
    if len(answer.left_out):
        ids = listed(town.ids(answer.left_out), len(answer.left_out))
        section.append(_tag("p", tr("Left out of the worst distance: features {ids}.", ids=ids)))
    text = tr("{count:,} buildings. Frame: {name}.", count=len(town.points), name=town.frame.name)
    if town.frame.crs:
        text += " " + tr("x and y are in {name}.", name=town.frame.crs.name)
    return [*section, _tag("p", text, "small")]


def _overview(answers: dict[Any, Answer]) -> str:
    columns = [tr("District"), tr("Buildings"), tr("Best mean"), tr("Best worst")]
    columns += [tr("Balanced site: mean"), tr("Balanced site: worst")]
    rows = []
    for value, answer in answers.items():
        median, balanced, center = (site.score for site in answer.sites[:3])
        lengths = [median.mean, center.worst, balanced.mean, balanced.worst]
        count = f"{len(answer.town.points):,}"
        rows.append([district_name(value), count, *(amount(v, answer.cost) for v in lengths)])
    return _table(columns, rows)


def _farthest(answer: Answer) -> str:
    rows = []
    for site in answer.sites:
        shown, worst = site.farthest[:_MOST_FARTHEST], amount(site.score.worst, answer.cost)
        places = _places(answer, answer.town.points[shown])
        rows += [[site.role, id_, worst, at] for id_, at in zip(answer.town.ids(shown), places)]
        if len(site.farthest) > len(shown):
            more = tr("{count:,} more", count=len(site.farthest) - len(shown))
            rows.append([site.role, more, worst, ""])
    return _table([tr("From site"), tr("Feature id"), tr("Trip"), "x, y"], rows)


def _figures(score: Score, cost: Cost) -> list[str]:
    lengths = (score.mean, score.p90, score.worst)
    return [*(amount(value, cost) for value in lengths), f"{score.covered:.1%}"]


def _places(answer: Answer, points: Any) -> list[str]:
    frame = answer.town.frame
    digits = 6 if frame.crs and frame.crs.is_geographic else 1
    return [f"{x:.{digits}f}, {y:.{digits}f}" for x, y in frame.back(points)]


def _tag(name: str, text: object, kind: str = "") -> str:
    opening = f'{name} class="{kind}"' if kind else name
    return f"<{opening}>{escape(str(text))}</{name}>"


def _table(columns: Sequence[str], rows: Iterable[Sequence[object]], numbers: bool = True) -> str:
    def line(tag: str, cells: Sequence[object]) -> str:
        tags = (_tag(tag, c, "number" if i and numbers else "") for i, c in enumerate(cells))
        return f"<tr>{''.join(tags)}</tr>"

    lines = [line("th", columns)] * bool(columns) + [line("td", row) for row in rows]
    return (
        '<table width="100%" cellspacing="0" cellpadding="4">\n' + "\n".join(lines) + "\n</table>"
    )


def _picture(figure: Any, description: str) -> str:
    png = BytesIO()
    figure.savefig(png, format="png", dpi=130, metadata={"Software": None})
    source = "data:image/png;base64," + b64encode(png.getvalue()).decode()
    return f'<div><img width="840" alt="{escape(description)}" src="{source}"></div>'
