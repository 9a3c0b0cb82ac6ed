"""The report's page on one option: its figures, its map, and the districts that change most."""

from __future__ import annotations

import numpy as np

from ...inputs.study import situation as s
from ...messages import tr
from ..report.page import Columns, picture, table_of, tag, where
from ..words import series
from . import figures, options, timing, worth
from . import wording as w
from .answer import PLANNED, TOWN, Findings, Option

_LOSERS = 12  # districts in the table
_GAINERS = 5


def option_page(option: Option, study: Findings) -> list[str]:
    """The page's parts, as HTML."""
    said = [options.who_loses(option, study), *options.nearly_as_good(option, study)]
    if option.count("closed") > option.count("new"):
        text = tr(
            "A large fire would miss the closed crews too, which only a rule on people shows."
        )
        said.append(text)
    if option.count("new"):
        said += timing.new_turnout(study)
    caption = tr("Map of the option: {title}", title=options.title(option, study))
    body = [
        tag("p", options.effect(option, study), "finding"),
        *w.paragraph(*said),
        *_changed_stations(option, study),
        picture(figures.option_map(option, study), caption),
    ]
    if len(option.forecasts) > 1 or w.town_range(option.forecasts[0]):
        body.append(table_of(_by_rule(option, study)))
    if columns := _most_changed(option, study):
        body += [tag("h2", tr("The districts that change most")), table_of(columns)]
    key = tr(
        "On the map, each dot is one of the {places}, with the change in its typical trip.",
        places=study.measure.standard.places,
    )
    notes = [key if study.today.plan else "", worth.proof(option, study)]
    return [*body, *w.paragraph(*notes, kind="small")]


def _changed_stations(option: Option, study: Findings) -> list[str]:
    """The closed stations in words, and the new ones in a table."""
    plan = option.layout
    closed = list(plan.names[plan.status == "closed"])
    body = w.labelled(tr("Closed:"), f"{series(closed)}.") if closed else []
    if len(new := np.flatnonzero(plan.status == "new")):
        columns: Columns = {
            tr("New station"): plan.names[new],
            **where(study.measure.town, plan.points[new], study.measure.routes),
            tr("First due to"): [w.share(each) for each in plan.load[new]],
        }
        body.append(table_of(columns))
    return body


def _by_rule(option: Option, study: Findings) -> Columns:
    """The whole town by each rule, today and with the option."""
    today = study.today.forecasts if study.today.plan else []
    return w.without_empty(
        {
            tr("Rule"): [each.rule.name for each in option.forecasts],
            tr("Today"): [*map(w.town_figure, today)],
            tr("Afterwards"): [*map(w.town_figure, option.forecasts)],
            tr("Range"): [*map(w.town_range, option.forecasts)],
            tr("Verdict"): [w.verdict(each, TOWN) for each in option.forecasts],
        }
    )


def _most_changed(option: Option, study: Findings) -> Columns:
    """The districts that lose most and those that gain most, by the first rule on one engine."""
    rank = study.situation.rules.index(study.situation.first_engine_rules[0])
    new = option.forecasts[rank]
    old = study.today.forecasts[rank]
    rows = options.most_changed(option)
    rows = rows[new.is_shown[rows]]
    losses = option.losses[rows]
    rows = np.r_[rows[losses > 0][:_LOSERS], rows[losses < 0][::-1][:_GAINERS]]
    planned = len(new.is_shown) + PLANNED
    if new.is_shown[planned] and planned not in rows:
        rows = np.r_[rows, planned]
    if not study.today.plan:
        return {}
    mean = new.figures.mean
    margins = (mean.high - mean.low)[rows] / 2
    old_shares = old.figures.share.value[rows]
    new_shares = new.figures.share.value[rows]
    return w.without_empty(
        {
            tr("District"): [*study.row_names[rows]],
            tr("Mean today"): [*map(w.duration, old.figures.mean.value[rows])],
            tr("Afterwards"): [*map(w.duration, mean.value[rows])],
            tr("Give or take"): [*map(w.duration, margins)] if new.basis[TOWN] == s.LOG else [],
            tr("Change"): [*map(w.shift, mean.change[rows])],
            tr("In time today"): [*map(w.share, old_shares)],
            tr("In time afterwards"): [*map(w.share, new_shares)],
            tr("Verdict"): [w.verdict(new, row) for row in rows],
        }
    )
