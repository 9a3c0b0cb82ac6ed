"""Reading prepared roads. A line that the user has drawn into them has NULL in every field."""

from __future__ import annotations

import numpy as np

from ...arrays import Floats
from ...declared import prepareroads as prepared
from ...declared.kinds import Number
from ...declared.parameters import ONEWAY, SPEED
from ...messages import Feedback, tr
from ...solvers.scatter import SHARES, Skewed, Spread
from ..given import Given
from ..numbers import numbers_or_nan
from ..source import Source
from .tags import words


def is_prepared(source: Source) -> bool:
    return source.column("centdian") is not None and source.column("kmh_fwd") is not None


def read_timing(given: Given, source: Source, parameter: Number) -> float:
    """STARTUP or SPREAD as it is given, or else as prepared roads hold it, or else 0."""
    if parameter in given:
        return given[parameter]
    field = parameter.name.lower()
    if not is_prepared(source) or not (numbers_or_nan(source, "centdian") >= 2).any():
        return 0.0
    values = numbers_or_nan(source, field)
    rows = np.flatnonzero(~np.isnan(values))
    if not len(rows):
        return 0.0
    distinct, counts = np.unique(values[rows].round(5), return_counts=True)
    usual = distinct[counts.argmax()]
    odd = rows[values[rows].round(5) != usual]
    if len(odd):
        text = tr(
            "“{field}” must be the same on every line, but it is {usual:g} on most and differs in "
            "{features}. Give it one value, or set {name} in “Prepare and check roads”."
        )
    elif not 0 <= usual <= parameter.most:
        text = tr("“{field}” is {usual:g}, but it must be between 0 and {most:,g}. Correct it.")
    else:
        return float(values[rows[0]])
    facts = {"features": source.features(odd), "name": parameter.name, "most": parameter.most}
    raise source.error(text.format(field=field, usual=usual, **facts))


def read_spread(given: Given, source: Source) -> Spread:
    """The spread, with the quantiles of calibrated roads unless SPREAD takes their place."""
    spread = read_timing(given, source, prepared.SPREAD)
    column = source.column("quantiles")
    if not spread or prepared.SPREAD in given or column is None:
        return spread
    texts = words(column)
    distinct, counts = np.unique(texts[texts != ""].astype(str), return_counts=True)
    if not len(distinct) or not (numbers_or_nan(source, "centdian") >= 3).any():
        return spread
    usual = str(distinct[counts.argmax()])
    if len(odd := np.flatnonzero((texts != "") & (texts != usual))):
        text = tr(
            "“quantiles” must be the same on every line, but differs in {features}. Give it one "
            "value, or empty it."
        )
        raise source.error(text.format(features=source.features(odd)))
    try:
        quantiles = np.array(usual.strip("[]").split(), dtype=float)
    except ValueError:
        quantiles = np.zeros(0)
    is_rising = len(quantiles) == len(SHARES) and (np.diff(quantiles) > 0).all()
    if not (is_rising and np.isfinite(quantiles).all()):
        text = tr("“quantiles” must be {count} rising numbers, and “{value}” is not. Empty it.")
        raise source.error(text.format(count=len(SHARES), value=usual))
    return Skewed(spread, tuple(quantiles.tolist()))


def quantiles_as_text(spread: Spread) -> str | None:
    """The value of the field `quantiles`."""
    if not isinstance(spread, Skewed):
        return None
    return "[" + " ".join(f"{each:.3f}" for each in spread.quantiles) + "]"


def read_stored_speeds(given: Given, source: Source, feedback: Feedback) -> Floats:
    """Each line's km/h, forwards and back; NaN where there is none."""
    version = np.nan_to_num(numbers_or_nan(source, "centdian")).max(initial=0)
    if version > prepared.VERSION:
        text = tr("these roads were prepared by a newer Centdian (format {version:g}). Update it.")
        raise source.error(text.format(version=version))
    if unused := [each.name for each in (ONEWAY, SPEED) if each in given]:
        text = tr("these roads are prepared, so their own speeds count and {names} is not used.")
        feedback.warn(source.say(text.format(names=", ".join(unused))))
    ahead = numbers_or_nan(source, "kmh_fwd")
    back = numbers_or_nan(source, "kmh_back")
    kmh = np.column_stack([ahead, np.where(np.isnan(back) & (ahead > 0), ahead, back)])
    if (kmh < 0).any():
        text = tr("a speed is negative in {features}. Use 0 for a way that is closed.")
        raise source.error(text.format(features=source.features(np.nonzero(kmh < 0)[0])))
    feedback.info(source.say(tr("these are prepared roads, with their own speeds in km/h.")))
    return kmh
