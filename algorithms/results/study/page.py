"""The report for a council: the answer on its first page, a few chapters, and an appendix."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from ...declared.study import RUNS
from ...inputs.study import situation as s
from ...messages import Feedback, Progress, counted, tr
from ..plans.notes import route_note
from ..report.page import Columns, document, picture, table, table_of, tag, where
from ..words import series
from . import counting, explaining, figures, judging, options
from . import wording as w
from .answer import CAUSES, PLANNED, TOWN, Option, Study, Timed
from .appendix import appendices

Chapter = tuple[str, Callable[[], list[str]]]
_WORST = 8  # districts in the body's table
_LOSERS = 12  # districts in an option's table
_GAINERS = 5


def page(study: Study, feedback: Feedback, progress: Progress) -> str:
    chapters = [(f"{number}.", *each) for number, each in enumerate(_chapters(study), 1)]
    body_count = len(chapters)
    for letter, (title, parts) in zip("ABCDEFGH", appendices(study, feedback)):
        chapters.append((tr("Appendix {letter}.", letter=letter), title, parts))
    body = []
    links = []
    for done, (number, title, parts) in enumerate(chapters):
        progress(done / len(chapters))
        kind = "chapter" if done < body_count else "chapter appendix"
        body.append(f'<div class="{kind}" id="c{done + 1}">{tag("h2", f"{number} {title}")}</div>')
        body += [re.sub(r"<(/?)h([23])\b", _demoted, part) for part in parts()]
        links.append(f'<a href="#c{done + 1}">{tag("span", f"{number} {title}")}</a>')
    contents = f'<p class="contents">{tag("b", tr("Contents"))} {" ".join(links)}</p>'
    return document(tr("Fire station study"), [*_answer(study, feedback), contents, *body])


def _demoted(heading: re.Match[str]) -> str:
    """Users' text has no angle brackets left, so only our own headings match."""
    return f"<{heading[1]}h{int(heading[2]) + 1}"


def _chapters(study: Study) -> Iterator[Chapter]:
    if study.today.plan or study.timed:
        yield tr("Today"), partial(_today, study)
    if study.timed and study.timed.is_late.any():
        yield tr("Why calls are late"), partial(_causes, study, study.timed)
    for option in study.options:
        if not options.objection(option, study):
            yield options.title(option, study), partial(_option, option, study)


def _paragraphs(*texts: str, kind: str = "") -> list[str]:
    return [tag("p", text, kind) for text in texts if text]


def _labelled(label: str, *texts: str) -> list[str]:
    text = " ".join(filter(None, texts))
    return [f'<p class="tight">{tag("b", label)} {tag("span", text)}</p>'] * bool(text)


def _answer(study: Study, feedback: Feedback) -> list[str]:
    timed = study.timed
    finding = " ".join(filter(None, [judging.verdict(study), options.advice(study)]))
    body = [tag("p", _basis(study), "small"), *_paragraphs(finding, kind="finding")]
    if study.today.plan or timed:
        body.append(table_of(judging.rules_table(study)))
    else:
        body += _labelled(tr("The standard."), *(f"{r.demand}." for r in study.situation.rules))
    body += _paragraphs(judging.times_in_use(study), kind="warning")
    body += _labelled(tr("Districts."), judging.worst_districts(study), judging.planned(study))
    if timed:
        body += _labelled(tr("Which calls."), *counting.headlines(timed))
        body += _labelled(tr("The wait."), judging.whole_wait(study, timed), judging.night(timed))
        body += _labelled(tr("Why late."), explaining.main_cause(timed))
    body += _labelled(tr("The clock."), *judging.delays(study))
    if study.options or study.levers:
        body += [tag("h2", tr("The options") if study.options else tr("What would help"))]
        body += _options(study)
    notes = [_ranges(study), *route_note(study.shown.layout, study.measure)]
    if feedback.warnings:
        count = counted(len(feedback.warnings), tr("point"), tr("points"))
        notes.append(tr("The last appendix lists {points} to check in the data.", points=count))
    return [*body, *_paragraphs(" ".join(filter(None, notes)), kind="small")]


def _basis(study: Study) -> str:
    standard = study.measure.standard
    town = study.measure.town
    parts = [(counted(len(town.points), standard.place, standard.places), town.source)]
    if stations := study.situation.stations:
        parts.append((counted(len(stations.rows), tr("station"), tr("stations")), stations.source))
    if study.timed:
        parts.append((counted(len(study.timed.counts), tr("call"), tr("calls")), study.given[RUNS]))
    text = tr("{what} (“{name}”)")
    named = [
        what if source.name.lower() in what else text.format(what=what, name=source.name)
        for what, source in parts
    ]
    return tr("From {data}.", data=series(named))


def _ranges(study: Study) -> str:
    forecast = study.shown.forecasts[0]
    if not w.span(forecast, TOWN):
        return ""
    if forecast.basis[TOWN] != s.LOG:
        return tr("A range allows for the model's error. Every engine is taken to be at home.")
    return tr(
        "An option's figure is today's measured one plus the modelled change, on the same calls. "
        "Nine times in ten the truth lies within the range."
    )


def _options(study: Study) -> list[str]:
    """The options and the levers in one table, by the first rule."""
    by_mean = study.situation.rules[0].share is None
    rows = []
    lines = []
    for option in study.options:
        forecast = option.forecasts[0]
        objection = options.objection(option, study)
        title = options.title(option, study)
        if objection:
            lines += _labelled(f"{title}.", objection, options.who_loses(option, study))
        if options.changes_anything(option) or not option.choice:
            _, mean, share = forecast.figures
            gains = w.points(share.change[TOWN]), w.shift(mean.change[TOWN])
            reached = w.figure(forecast, TOWN), w.span(forecast, TOWN)
            rows.append([title, options.where(option, study), *reached, *gains])
    today = study.today.forecasts[0].judged.value[TOWN]
    for lever in explaining.best_levers(study):
        reached_ = w.duration(today + lever.d_mean) if by_mean else w.share(today + lever.d_share)
        place = explaining.lever_place(lever)
        gains = w.points(lever.d_share), w.shift(lever.d_mean)
        rows.append([explaining.lever_title(lever, study), place, reached_, "", *gains])
    headings = [tr("Option"), tr("Where"), tr("Mean time") if by_mean else tr("In time")]
    headings += [tr("Range"), tr("Points in time"), tr("Change in the mean")]
    shown = {name: cells for name, cells in zip(headings, zip(*rows)) if any(cells)}
    if not study.today.plan:
        shown.pop(headings[4], None)
    if len(study.situation.rules) > 1:
        text = tr("These figures are for the first rule. Each option's page has all the rules.")
        lines += _paragraphs(text, kind="small")
    lines += _labelled(
        tr("Without building."), options.more_engines(study), *explaining.unseen_levers(study)
    )
    return [*([table_of(shown)] if rows else []), *lines]


def _today(study: Study) -> list[str]:
    body = []
    forecasts = [each for each in study.today.forecasts if len(each.districts) > 1]
    if forecasts:
        forecast = next((f for f in forecasts if (f.met[f.districts] == 0).any()), forecasts[0])
        rows = judging.worst_first(forecast)[:_WORST]
        text = tr("The map judges each district by this rule: {rule}.", rule=forecast.rule.name)
        if study.situation.districts.outlines is None:
            text += " " + tr("A district is here the area that one station is first due in.")
        if len(rows) < len(forecast.districts):
            text += " " + tr("The table has those that do worst, and the appendix has all.")
        body += [
            tag("p", text),
            picture(figures.districts_map(study, forecast), tr("Map of the districts' verdicts")),
            table_of(judging.districts_table(study, forecast, rows)),
        ]
    elif study.today.plan:
        from ..coverage.figures import draw_map, sheet

        on = sheet(study.covered)
        draw_map(on, study.covered)
        body.append(picture(on.figure, tr("Map of the stations, their areas, and what is late")))
    if timed := study.timed:
        body += [tag("h2", tr("The calls that count")), table_of(counting.table(timed))]
        body += [table_of(kinds) for kinds in [counting.kinds_table(timed)] if kinds]
        body += _paragraphs(*counting.notes(timed, [*study.situation.today.names]), kind="small")
    return body


def _causes(study: Study, timed: Timed) -> list[str]:
    names, counts = explaining.causes(study, timed)
    meanings = [
        (explaining.CAUSE_NAMES[cause], f"{count:,.0f}", explaining.MEANINGS[cause])
        for cause, count in zip(CAUSES, counts[0])
        if count
    ]
    body = [
        tag("p", explaining.main_cause(timed), "finding"),
        picture(figures.causes_chart(names, counts), tr("Chart of the late calls' causes")),
        table([tr("Cause"), tr("Calls"), tr("What it means")], meanings),
        tag("p", tr("A call's cause is the step that most exceeded what is usual."), "small"),
    ]
    if levers := [each for each in study.levers if each.unseen is None]:
        columns = {
            tr("Measure"): [explaining.lever_title(each, study) for each in levers],
            tr("Where"): [*map(explaining.lever_place, levers)],
            tr("Points in time"): [w.points(each.d_share) for each in levers],
            tr("Change in the mean"): [w.shift(each.d_mean) for each in levers],
        }
        body += [tag("h2", tr("What helps without building")), table_of(columns)]
    return [*body, *_paragraphs(*explaining.unseen_levers(study))]


def _option(option: Option, study: Study) -> list[str]:
    title = options.title(option, study)
    body = [tag("p", options.effect(option, study), "finding")]
    said = [options.who_loses(option, study), *options.nearly_as_good(option, study)]
    if option.count("closed") > option.count("new"):
        said.append(
            tr("A large fire would miss the closed crews too, which only a rule on people shows.")
        )
    if option.count("new"):
        said += judging.new_turnout(study)
    body += _paragraphs(" ".join(filter(None, said)))
    if options.changes_anything(option):
        body += _stations(option, study)
    body.append(
        picture(figures.option_map(option, study), tr("Map of the option: {title}", title=title))
    )
    if len(option.forecasts) > 1 or w.span(option.forecasts[0], TOWN):
        body.append(table_of(_by_rule(option, study)))
    if columns := _most_changed(option, study):
        body += [tag("h2", tr("The districts that change most")), table_of(columns)]
    notes = [options.proof(option, study), *route_note(option.layout, study.measure)]
    if study.today.plan:
        text = tr(
            "On the map, each dot is one of the {places}, with the change in its typical trip."
        )
        notes.insert(0, text.format(places=study.measure.standard.places))
    return [*body, *_paragraphs(" ".join(filter(None, notes)), kind="small")]


def _stations(option: Option, study: Study) -> list[str]:
    """The new stations in a table, and the closed ones in words."""
    plan = option.layout
    closed = list(plan.names[plan.status == "closed"])
    body = _labelled(tr("Closed:"), series(closed) + "." * bool(closed))
    if len(new := np.flatnonzero(plan.status == "new")):
        columns: Columns = {
            tr("New station"): plan.names[new],
            **where(study.measure.town, plan.points[new], study.measure.routes),
            tr("First due to"): [w.share(each) for each in plan.load[new]],
        }
        body.append(table_of(columns))
    return body


def _by_rule(option: Option, study: Study) -> Columns:
    pairs = list(zip(option.forecasts, study.today.forecasts))
    columns = {
        tr("Rule"): [new.rule.name for new, _ in pairs],
        tr("Today"): [w.figure(old, TOWN) * bool(study.today.plan) for _, old in pairs],
        tr("Afterwards"): [w.figure(new, TOWN) for new, _ in pairs],
        tr("Range"): [w.span(new, TOWN) for new, _ in pairs],
        tr("Verdict"): [w.verdict(new, TOWN) for new, _ in pairs],
    }
    return {heading: cells for heading, cells in columns.items() if any(cells)}


def _most_changed(option: Option, study: Study) -> Columns:
    """By the first rule on the first engine: those that lose most, and those that gain most."""
    rank = study.situation.rules.index(study.situation.first_engine_rules[0])
    new = option.forecasts[rank]
    old = study.today.forecasts[rank]
    rows = options.most_changed(option)
    rows = rows[new.is_shown[rows]]
    losses = option.losses[rows]
    rows = np.r_[rows[losses > 0][:_LOSERS], rows[losses < 0][::-1][:_GAINERS]]
    if new.is_shown[PLANNED] and len(option.losses) - 1 not in rows:
        rows = np.r_[rows, len(option.losses) - 1]
    if not (len(rows) and study.today.plan):
        return {}
    mean = new.figures.mean
    return {
        tr("District"): study.row_names[rows],
        tr("Mean today"): [w.duration(old.figures.mean.value[row]) for row in rows],
        tr("Afterwards"): [w.duration(mean.value[row]) for row in rows],
        tr("Change"): [w.shift(mean.change[row]) for row in rows],
        tr("Give or take"): [w.duration((mean.high - mean.low)[row] / 2) for row in rows],
        tr("In time today"): [w.share(old.figures.share.value[row]) for row in rows],
        tr("In time afterwards"): [w.share(new.figures.share.value[row]) for row in rows],
        tr("Verdict"): [w.verdict(new, row) for row in rows],
    }
