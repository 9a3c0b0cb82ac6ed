"""A dispatch log as runs and calls, and the performance that it shows."""

from __future__ import annotations

from functools import partial
from typing import Any

from ..declared.readcalls import CLOCK, STANDARD, TARGET
from ..inputs.buildings import Buildings, Town
from ..inputs.calls.log import read_log
from ..inputs.framing import Framing
from ..inputs.given import Given
from ..inputs.source import Source
from ..messages import CentdianError, Feedback, tr
from ..results.calls import layers, words
from ..results.calls.figures import Performance
from ..results.outcome import Outcome


def run(given: Given, feedback: Feedback) -> Outcome:
    """Reads the log, and gives its runs, calls and units with the report on them."""
    log = read_log(given, feedback.stage(0, 0.8))
    town = _town(log.runs.source, feedback)
    found = Performance(log.runs, given[STANDARD], town, given[TARGET], given[CLOCK])
    for text in [
        *words.not_kept(log),
        *words.flawed(found),
        *words.caveats(found),
        *log.hints,
    ]:
        feedback.info(text)

    def report() -> str:
        from ..results.calls.page import page

        feedback.progress(0.9)
        return page(found, log, given, feedback)

    def figure() -> Any:
        from ..results.calls.page import overview

        return overview(found)

    return Outcome(
        [words.extent(found), words.finding(found)],
        {
            "CALLS": partial(layers.calls_layer, found, log.locations),
            "RUNS": partial(layers.runs_layer, found, log.locations),
            "SUMMARY": partial(layers.units_layer, found),
        },
        report=report,
        figure=figure,
    )


def _town(source: Source, feedback: Feedback) -> Town | None:
    """The runs that have a place, for the map; None if there can be no map.

    Making their frame also refuses a CRS that cannot be theirs.
    """
    if not len(source.shapes):
        return None
    placed = Buildings(source, source.shapes.owner, source.shapes.xy, None)
    try:
        return placed.place(Framing(source, None, 0.0, feedback), feedback)
    except CentdianError:
        if not (source.crs and source.crs.is_geographic):
            raise
    feedback.warn(tr("The calls lie too far apart for one map, so the report has none."))
    return None
