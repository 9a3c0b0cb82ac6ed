"""How the study writes its figures, paragraphs and tables."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta

from ...messages import tr
from ...units import Cost, Units, amount, percent
from ..report.page import Columns, tag
from .answer import TOWN, Forecast


def duration(seconds: float) -> str:
    """A time in words, or empty text for none."""
    return amount(seconds, Units(Cost.SECONDS)) if math.isfinite(seconds) else ""


def share(value: float) -> str:
    """A share as a percent, or empty text for none."""
    return "" if math.isnan(value) else percent(value)


def day(seconds: float) -> str:
    """The date so many seconds after 1970 began.

    >>> day(86_400 * 31.5)
    '1 February 1970'
    """
    date = datetime(1970, 1, 1) + timedelta(seconds=seconds)
    return f"{date.day} {date:%B %Y}"


def points(change: float) -> str:
    """A change in a share, in percentage points with their sign.

    >>> points(0.0123), points(-0.2), points(-0.0001)
    ('+1.2', '−20.0', '0.0')
    """
    if math.isnan(change):
        return ""
    return f"{100 * change:+.1f}".replace("-", "−") if abs(change) >= 0.0005 else "0.0"


def shift(seconds: float) -> str:
    """A change in a time, with its sign.

    >>> shift(-75.2), shift(2.04), shift(0.01)
    ('−1 min 15 s', '+2.0 s', '0 s')
    """
    if not math.isfinite(seconds):
        return ""
    if abs(seconds) < 0.05:
        return "0 s"
    size = f"{abs(seconds):.1f} s" if abs(seconds) < 9.95 else duration(abs(seconds))
    return ("+" if seconds > 0 else "−") + size


def figure(forecast: Forecast, row: int) -> str:
    """The mean or the share that the rule is about."""
    value = float(forecast.judged.value[row])
    return duration(value) if forecast.rule.share is None else share(value)


def span(forecast: Forecast, row: int) -> str:
    """The range of that figure, or empty text if it has none."""
    write = duration if forecast.rule.share is None else share
    low = write(float(forecast.judged.low[row]))
    high = write(float(forecast.judged.high[row]))
    return _from_to(low, high)


def town_figure(forecast: Forecast) -> str:
    """The whole town's `figure`, with the farthest building if the rule is on every place."""
    farthest = duration(forecast.farthest.typical)
    if not farthest:
        return figure(forecast, TOWN) or tr("never")
    return tr("{share}; the farthest in {time}", share=figure(forecast, TOWN), time=farthest)


def town_range(forecast: Forecast) -> str:
    """The whole town's `span`, or that of the farthest building if the rule is on every place."""
    if not forecast.rule.is_for_every_place:
        return span(forecast, TOWN)
    return _from_to(duration(forecast.farthest.quickest), duration(forecast.farthest.slowest))


def _from_to(low: str, high: str) -> str:
    return "" if low == high else tr("{low} to {high}", low=low, high=high)


def verdict(forecast: Forecast, row: int) -> str:
    """Whether a row meets the rule, or empty text if it has no figure."""
    if math.isnan(forecast.figures.share.value[row]):
        return ""
    met = forecast.met[row]
    return tr("too close to call") if math.isnan(met) else tr("met") if met else tr("not met")


def paragraph(*sentences: str, kind: str = "") -> list[str]:
    """One paragraph of HTML, or none if all the sentences are empty."""
    text = " ".join(filter(None, sentences))
    return [tag("p", text, kind)] if text else []


def labelled(label: str, *sentences: str) -> list[str]:
    """The same, with a label in bold before it."""
    text = " ".join(filter(None, sentences))
    return [f'<p class="tight">{tag("b", label)} {tag("span", text)}</p>'] if text else []


def without_empty(columns: Mapping[str, Sequence[str]]) -> Columns:
    """The columns of a table that have something in some cell."""
    return {heading: cells for heading, cells in columns.items() if any(cells)}
