"""The report of a trade-off for one station."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...arrays import Floats
from ...messages import listed, tr
from ...units import amount
from ..report.canvas import panel
from ..report.page import Columns, figure_columns, picture, table, table_of, tag, where, whole_page
from ..words import ROLE_NAMES, district_name, terms
from . import figures
from .answer import DrivenLines, ExistingStations, LeftOut, SiteAnswer
from .run import SOLVING_SHARE, TradeoffRun
from .words import finding

_MOST_FARTHEST = 5  # buildings that are listed for each site
_TRADE_OFF = tr(
    "The site with the least mean trip (the median) is rarely the one with the least worst trip "
    "(the center). Between them lie the unbeaten sites: no other is better on both. The chart "
    "shows what each of them costs, and is known as the front. The balanced site is the one whose "
    "larger loss, in percent of the best mean and of the best worst, is least."
)


def page(solved: TradeoffRun) -> str:
    first = next(iter(solved.answers.values()))
    title = tr("Where to put a station for “{name}”", name=first.town.source.name)
    body = [tag("h2", tr("Overview")), _overview(solved.answers)] if solved.has_districts else []
    for done, (value, answer) in enumerate(solved.answers.items()):
        solved.feedback.stage(SOLVING_SHARE, 1).progress(done / len(solved.answers))
        if solved.has_districts:
            body.append(tag("h2", tr("District {name}", name=district_name(value)), "district"))
        body += _section(answer, solved.has_districts)
    said = [terms(first.standard, first.sites[0].score.has_scatter), _TRADE_OFF, solved.metric]
    return whole_page(title, body, said, solved.given, solved.feedback)


def _section(answer: SiteAnswer, is_district: bool) -> list[str]:
    """The parts of the page for one district, or for the whole town."""
    town = answer.town
    units = answer.units
    heading = "h3" if is_district else "h2"
    names = [ROLE_NAMES[site.role] for site in answer.sites]
    scores = [site.score for site in answer.sites]
    located = {tr("Site"): names, **_where(answer, [site.point for site in answer.sites])}
    if today := answer.find(ExistingStations):
        names = [tr("Today, without it"), *names]
        scores = [today.score, *scores]
    # A report of many districts stays small with one picture for each.
    drawn = (
        [(figures.trade_off({None: answer}), tr("Map of the sites, and chart of the trade-off"))]
        if is_district
        else [
            (figures.draw_map(answer), tr("Map of the sites")),
            (figures.draw_front(answer, panel(4.4)), tr("Chart of the mean against the worst")),
        ]
    )
    section = [
        tag("p", finding(answer)[-1], "finding"),
        *(tag("p", note) for note in answer.notes),
        table_of({tr("Site"): names, **figure_columns(scores, answer.standard, units)}),
        *(picture(*each) for each in drawn),
        tag(heading, tr("Where the sites are")),
        table_of(located),
        tag(heading, tr("The {places} that decide the worst trip", places=answer.standard.places)),
        _farthest(answer),
    ]
    if left_out := answer.find(LeftOut):
        ids = listed(town.ids(left_out.buildings), len(left_out.buildings))
        section.append(tag("p", tr("Left out of the worst distance: features {ids}.", ids=ids)))
    count = answer.standard.number_of(len(town.points))
    text = tr("{count}, measured in this frame: {name}.", count=count, name=town.frame.name)
    return [*section, tag("p", text, "small")]


def _where(answer: SiteAnswer, points: list[Floats]) -> dict[str, list[str]]:
    ways = answer.find(DrivenLines)
    return where(answer.town, np.array(points), getattr(ways, "routes", None))


def _overview(answers: dict[Any, SiteAnswer]) -> str:
    """A table with a row for each district."""
    columns = [tr("District"), tr("Buildings"), tr("Best mean"), tr("Best worst")]
    columns += [tr("Balanced site: mean"), tr("Balanced site: worst")]
    rows = []
    for value, answer in answers.items():
        median, balanced, center = (site.score for site in answer.sites[:3])
        lengths = [median.mean, center.worst, balanced.mean, balanced.worst]
        count = f"{len(answer.town.points):,}"
        rows.append([district_name(value), count, *(amount(v, answer.units) for v in lengths)])
    return table(columns, rows)


def _farthest(answer: SiteAnswer) -> str:
    """The table of the buildings that are farthest from each site."""
    pairs = [(site, each) for site in answer.sites for each in site.farthest[:_MOST_FARTHEST]]
    buildings = np.array([building for _, building in pairs])
    columns: Columns = {
        tr("From the site"): [ROLE_NAMES[site.role] for site, _ in pairs],
        tr("Feature id"): answer.town.ids(buildings),
        tr("Trip"): [amount(site.score.worst, answer.units) for site, _ in pairs],
        **_where(answer, list(answer.town.points[buildings])),
    }
    more = sum(len(site.farthest) for site in answer.sites) - len(pairs)
    if not more:
        return table_of(columns)
    note = tr("{count:,} more are just as far.", "1 more is just as far.", more)
    return table_of(columns) + tag("p", note, "small")
