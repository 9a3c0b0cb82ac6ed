"""Checks on a tool's numbers and choices, for callers who have no dialog to hold them to it."""

from __future__ import annotations

import math
from enum import IntEnum
from numbers import Real
from typing import Any, TypeVar

from ..messages import CentdianError, tr

Choice = TypeVar("Choice", bound=IntEnum)


def check_number(
    name: str, value: Any, least: float = -math.inf, most: float = math.inf, whole: bool = False
) -> None:
    if not isinstance(value, Real) or not math.isfinite(value):
        text = tr("{name} must be a finite number, not {value!r}.")
    elif whole and value != math.floor(value):
        text = tr("{name} must be a whole number, not {value}.")
    elif value < least:
        text = tr("{name} must be at least {least:g}, not {value}.")
    elif value > most:
        text = tr("{name} must be at most {most:,g}, not {value}.")
    else:
        return
    raise CentdianError(text.format(name=name, value=value, least=least, most=most))


def choice(name: str, options: type[Choice], value: Any) -> Choice:
    """An option by its number in the toolbox, or by its name."""
    try:
        return options[value.upper()] if isinstance(value, str) else options(value)
    except (KeyError, ValueError):
        known = ", ".join(f"{option.value} or {option.name.lower()!r}" for option in options)
        text = tr("{name} must be one of {known}, not {value!r}.")
        raise CentdianError(text.format(name=name, known=known, value=value)) from None
