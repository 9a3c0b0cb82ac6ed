"""A whole run of a trade-off tool: one answer for each district."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ...declared.parameters import DISTRICT
from ...inputs.given import Given
from ...messages import Feedback
from .answer import SiteAnswer

SOLVING_SHARE = 0.7
"""The share of the progress bar for solving. The rest is for the layers and the report."""


@dataclass(frozen=True)
class TradeoffRun:
    """A run of a trade-off tool, with all its districts solved.

    `answers` maps each district to its answer; without DISTRICT, None does. `metric` tells the
    report's reader how trips were measured.
    """

    given: Given
    metric: str
    answers: dict[Any, SiteAnswer]
    feedback: Feedback

    @property
    def has_districts(self) -> bool:
        return DISTRICT in self.given
