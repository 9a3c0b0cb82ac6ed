"""A study's options as the explorer shows them: plain values, which can be kept in a project.

It needs no library but numpy, so the options are shown also where the tools cannot run.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from ..messages import tr
from ..units import Cost, Units, amount, percent
from .curves import Columns, MapStation
from .names import short

_DECIMALS = 6  # of seconds and shares: far finer than any that is shown, and short in a project
_SECONDS = Units(Cost.SECONDS)

CrewValues = dict[str, dict[str, float]]
"""By a station's name, the engines, people or turnout that a proposal gives it, by field name."""


class ForecastRow(NamedTuple):
    """A row of FORECAST, with None for NULL. The whole town's has no `district`."""

    district: str | None
    mean: float | None
    share: float | None
    d_mean: float | None
    d_share: float | None
    mean_lo: float | None
    mean_hi: float | None
    share_lo: float | None
    share_hi: float | None
    met: float | None

    @classmethod
    def of(cls, district: Any, *figures: Any) -> ForecastRow:
        """From cells in the order of the fields. They may be NaN, or the text of a CSV file."""
        return cls(str(district) if district else None, *map(_rounded, figures))


class StudyOption(NamedTuple):
    """Some stations, and their forecast: the rows of each rule, by the rule's name."""

    key: str
    title: str
    stations: list[MapStation]
    rows: dict[str, list[ForecastRow]]
    crews: CrewValues


class StudyOptions(NamedTuple):
    """Today, and then the `options`. `outlines` are the districts by name, as hexadecimal WKB."""

    options: list[StudyOption]
    outlines: dict[str, str]

    @classmethod
    def from_json(cls, stored: list[Any]) -> StudyOptions:
        """From the nested lists that JSON makes of it."""
        options = []
        for key, title, stations, rules, crews in stored[0]:
            rows = {rule: [ForecastRow(*row) for row in rules[rule]] for rule in rules}
            options.append(StudyOption(key, title, [MapStation(*s) for s in stations], rows, crews))
        return cls(options, stored[1])


def options_of(forecast: Columns, sites: Columns, titles: Mapping[str, str]) -> list[StudyOption]:
    """The options in the columns of FORECAST and SITES. One with no title is called by its key."""
    options: dict[str, StudyOption] = {}
    for key, rule, *cells in zip(*(forecast[n] for n in ("option", "rule", *ForecastRow._fields))):
        if key not in options:
            options[key] = StudyOption(str(key), titles.get(key, str(key)), [], {}, {})
        options[key].rows.setdefault(str(rule), []).append(ForecastRow.of(*cells))
    fields = "option", "x", "y", "status", "name"
    for key, x, y, status, name in zip(*(sites.get(field, []) for field in fields)):
        if key in options:
            options[key].stations.append(MapStation(float(x), float(y), status, str(name or "")))
    return [*options.values()]


def _rounded(cell: Any) -> float | None:
    if cell is None or cell != cell or str(cell) == "":
        return None
    return round(float(cell), _DECIMALS)


def verdict(row: ForecastRow) -> str:
    """Whether the row meets its rule, in a word or two. It is empty for a row without places."""
    if row.share is None:
        return ""
    if row.met is None:
        return tr("too close")
    return tr("met") if row.met else tr("not met")


def before_and_after(row: ForecastRow, today: ForecastRow | None) -> str:
    """A row's figures in words, with their ranges, and beside `today`'s if those are given.

    >>> today = ForecastRow("Hill", 250, 0.5, 0, 0, 240, 260, 0.45, 0.55, 0)
    >>> print(before_and_after(today._replace(mean=245, share=0.52), today))
    Hill: the rule is not met.
    In time: 52.0% (45.0% to 55.0%), against 50.0% today.
    Mean: 4 min 5 s (4 min to 4 min 20 s), against 4 min 10 s today.
    """
    place = tr("The whole town") if row.district is None else short(row.district)
    if row.share is None:
        return tr("{place}: there is nothing to judge by this rule.", place=place)
    if row.met is None:
        lines = [tr("{place}: it is too close to call whether the rule is met.", place=place)]
    elif row.met:
        lines = [tr("{place}: the rule is met.", place=place)]
    else:
        lines = [tr("{place}: the rule is not met.", place=place)]

    share = _with_range(*(_percent(each) for each in (row.share, row.share_lo, row.share_hi)))
    if today and today.share is not None:
        text = tr("In time: {share}, against {old} today.", share=share, old=percent(today.share))
        lines.append(text)
    else:
        lines.append(tr("In time: {share}.", share=share))

    mean = _with_range(*(_duration(each) for each in (row.mean, row.mean_lo, row.mean_hi)))
    if mean and today and today.mean is not None:
        lines.append(tr("Mean: {mean}, against {old} today.", mean=mean, old=_duration(today.mean)))
    elif mean:
        lines.append(tr("Mean: {mean}.", mean=mean))
    return "\n".join(lines)


def _percent(share: float | None) -> str:
    return "" if share is None else percent(share)


def _duration(seconds: float | None) -> str:
    return "" if seconds is None else amount(seconds, _SECONDS)


def _with_range(figure: str, low: str, high: str) -> str:
    if not figure or low == high:
        return figure
    return tr("{figure} ({low} to {high})", figure=figure, low=low, high=high)
