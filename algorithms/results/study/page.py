"""The report for a council: the answer on its first page, a few chapters, and an appendix."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import partial

from ...declared.study import RUNS
from ...inputs.study import situation as s
from ...messages import Feedback, Progress, tr
from ..coverage.figures import draw_map, sheet
from ..plans.notes import route_note
from ..report.page import document, picture, table, table_of, tag
from ..words import series
from . import counting, explaining, figures, judging, options, timing, worth
from . import wording as w
from .answer import CAUSES, TOWN, Findings, TimedCalls
from .appendix import Chapter, appendices
from .option_page import option_page

_WORST = 8  # districts in the body's table


def page(study: Findings, feedback: Feedback, progress: Progress) -> str:
    """The whole report, as HTML."""
    chapters = [
        (f"{number}. {title}", parts) for number, (title, parts) in enumerate(_chapters(study), 1)
    ]
    for letter, (title, parts) in zip("ABCDEFGH", appendices(study, feedback)):
        chapters.append((tr("Appendix {letter}. {title}", letter=letter, title=title), parts))
    body = []
    links = []
    for number, (heading, parts) in enumerate(chapters, 1):
        progress((number - 1) / len(chapters))
        body.append(f'<div class="chapter" id="c{number}">{tag("h2", heading)}</div>')
        body += [re.sub(r"<(/?)h([23])\b", _demoted, part) for part in parts()]
        links.append(f'<a href="#c{number}">{tag("span", heading)}</a>')
    label = tag("b", tr("Contents"))
    contents = f'<p class="contents">{label} {" ".join(links)}</p>'
    return document(tr("Fire station study"), [*_answer(study, feedback), contents, *body])


def _demoted(heading: re.Match[str]) -> str:
    """A heading's tag, one level lower. Users' text is escaped, so only our own tags match."""
    return f"<{heading[1]}h{int(heading[2]) + 1}"


def _chapters(study: Findings) -> Iterator[Chapter]:
    """The chapters of the body."""
    if study.today.plan or study.timed:
        yield tr("Today"), partial(_today, study)
    if study.timed and study.timed.is_late.any():
        yield tr("Why calls are late"), partial(_causes, study, study.timed)
    for option in study.options:
        if not worth.objection(option, study):
            yield options.title(option, study), partial(option_page, option, study)


def _answer(study: Findings, feedback: Feedback) -> list[str]:
    """The first page."""
    timed = study.timed
    body = [
        tag("p", _data(study), "small"),
        *w.paragraph(judging.verdict(study), options.advice(study), kind="finding"),
    ]
    if study.today.plan or timed:
        body.append(table_of(judging.rules_table(study)))
    else:
        body += w.labelled(tr("The standard."), *(f"{r.demand}." for r in study.situation.rules))
    body += w.paragraph(timing.times_in_use(study), kind="warning")
    body += w.labelled(tr("Districts."), judging.worst_districts(study), judging.planned(study))
    if timed:
        body += w.labelled(tr("Which calls."), *counting.headlines(timed))
        body += w.labelled(tr("The wait."), timing.whole_wait(study, timed), timing.night(timed))
        body += w.labelled(tr("Why late."), explaining.main_cause(timed))
    body += w.labelled(tr("The clock."), *timing.delays(study))
    if study.options or study.levers:
        body.append(tag("h2", tr("The options") if study.options else tr("What would help")))
        body += _options(study)
    notes = [_about_ranges(study), *route_note(study.shown.layout, study.measure)]
    if feedback.warnings:
        text = tr(
            "The last appendix lists {count:,} points to check in the data.",
            "The last appendix lists 1 point to check in the data.",
            len(feedback.warnings),
        )
        notes.append(text)
    return [*body, *w.paragraph(*notes, kind="small")]


def _data(study: Findings) -> str:
    """A sentence on the layers that the study rests on."""
    town = study.measure.town
    parts = [(study.measure.standard.number_of(len(town.points)), town.source)]
    if stations := study.situation.stations:
        parts.append((tr("{count:,} stations", "1 station", len(stations.rows)), stations.source))
    if study.timed:
        parts.append((tr("{count:,} calls", "1 call", len(study.timed.counts)), study.given[RUNS]))
    text = tr("{what} (“{name}”)")
    named = [
        what if source.name.lower() in what else text.format(what=what, name=source.name)
        for what, source in parts
    ]
    return tr("From {data}.", data=series(named))


def _about_ranges(study: Findings) -> str:
    forecast = study.shown.forecasts[0]
    if not w.town_range(forecast):
        return ""
    if forecast.basis[TOWN] != s.LOG:
        return tr("A range allows for the model's error. Every engine is taken to be at home.")
    return tr(
        "An option's figure is today's measured one plus the modelled change, on the same calls. "
        "Nine times in ten the truth lies within the range."
    )


def _options(study: Findings) -> list[str]:
    """The options and the levers in one table, by the first rule, and then the objections."""
    rows = []
    lines = []
    for option in study.options:
        forecast = option.forecasts[0]
        title = options.title(option, study)
        if objection := worth.objection(option, study):
            lines += w.labelled(f"{title}.", objection, options.who_loses(option, study))
        if option.changes_anything or not option.choice:
            _, mean, share = forecast.figures
            gain = w.points(share.change[TOWN]) if study.today.plan else ""
            reached = [w.town_figure(forecast), w.town_range(forecast)]
            change = w.shift(mean.change[TOWN])
            rows.append([title, options.where(option, study), *reached, gain, change])
    for lever in explaining.best_levers(study):
        names = [explaining.lever_title(lever, study), explaining.lever_place(lever)]
        reached = [explaining.lever_figure(lever, study), ""]
        rows.append([*names, *reached, w.points(lever.d_share), w.shift(lever.d_mean)])
    figure = tr("Mean time") if study.situation.rules[0].share is None else tr("In time")
    headings = [tr("Option"), tr("Where"), figure, tr("Range")]
    headings += [tr("Points in time"), tr("Change in the mean")]
    if len(study.situation.rules) > 1:
        text = tr("These figures are for the first rule. Each option's page has all the rules.")
        lines += w.paragraph(text, kind="small")
    without_building = [worth.more_engines(study), *explaining.unseen_levers(study)]
    lines += w.labelled(tr("Without building."), *without_building)
    if not rows:
        return lines
    return [table_of(w.without_empty(dict(zip(headings, zip(*rows))))), *lines]


def _today(study: Findings) -> list[str]:
    """The chapter on today: the districts, and the calls that count."""
    body = []
    if forecast := judging.mapped_rule(study):
        rows = judging.worst_first(forecast)[:_WORST]
        said = [tr("The map judges each district by this rule: {rule}.", rule=forecast.rule.name)]
        if study.situation.districts.outlines is None:
            said.append(tr("A district is here the area that one station is first due in."))
        if len(rows) < len(forecast.districts):
            said.append(tr("The table has those that do worst, and the appendix has all."))
        body += [
            *w.paragraph(*said),
            picture(figures.districts_map(study, forecast), tr("Map of the districts' verdicts")),
            table_of(judging.districts_table(study, forecast, rows)),
        ]
    elif study.today.plan:
        on = sheet(study.coverage)
        draw_map(on, study.coverage)
        body.append(picture(on.figure, tr("Map of the stations, their areas, and what is late")))
    if timed := study.timed:
        body += [tag("h2", tr("The calls that count")), table_of(counting.table(timed))]
        if kinds := counting.kinds_table(timed):
            body.append(table_of(kinds))
        body += w.paragraph(counting.earlier_units(timed))
        for note in counting.notes(timed, [*study.situation.today.names]):
            body += w.paragraph(note, kind="small")
    return body


def _causes(study: Findings, timed: TimedCalls) -> list[str]:
    """The chapter on why calls are late, with the levers."""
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
    return [*body, *(tag("p", text) for text in explaining.unseen_levers(study))]
