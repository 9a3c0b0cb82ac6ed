"""From a run's solved districts to its layers, words, report and figure."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from ... import limits
from ...declared.schema import Output
from ...geometry.export import export
from ..outcome import Outcome, ResultLayer
from ..words import of_district
from .run import SOLVING_SHARE, TradeoffRun
from .words import finding


def describe(solved: TradeoffRun) -> Outcome:
    said = {value: [*answer.notes, *finding(answer)] for value, answer in solved.answers.items()}
    if solved.has_districts:
        summary = [of_district(value) + " ".join(lines) for value, lines in said.items()]
    else:
        summary = said[None]
    return Outcome(
        summary,
        {output.name: partial(_layer, solved, output) for output in solved.given.tool.OUTPUTS},
        report=partial(_report, solved),
        figure=partial(_figure, solved),
    )


def _layer(solved: TradeoffRun, output: Output) -> ResultLayer:
    """One output, with the rows of all districts."""
    tables = []
    blobs = []
    for answer in solved.answers.values():
        solved.feedback.progress(SOLVING_SHARE)
        columns, shapes = answer.drawings[output.name]()
        tables.append(columns)
        if output.geometry and shapes is not None:
            blobs += export(shapes, answer.town.frame, output.geometry)
    columns = {}
    if solved.has_districts:
        values = np.array(list(solved.answers), dtype=object)
        columns["district"] = values.repeat([len(table[output.fields[0]]) for table in tables])
    for name in output.fields:
        column = np.concatenate([table[name] for table in tables])
        columns[name] = column if name == "site_fid" else column.astype(output.described(name)[0])
    return ResultLayer(output, columns, answer.units.symbol, blobs if output.geometry else None)


def _report(solved: TradeoffRun) -> str:
    limits.check_districts(len(solved.answers), limits.DISTRICTS_IN_REPORT)
    from .page import page

    return page(solved)


def _figure(solved: TradeoffRun) -> Any:
    from .figures import trade_off

    return trade_off(solved.answers, solved.has_districts)
