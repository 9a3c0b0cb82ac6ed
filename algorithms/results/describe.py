"""From a study to its layers, words, report and figure."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from .. import limits
from ..declared.schema import FIELDS, Output
from ..geometry.export import export
from .outcome import Layer, Outcome
from .study import SOLVED, Study
from .words import finding, of_district


def describe(study: Study) -> Outcome:
    said = {value: [*answer.notes, *finding(answer)] for value, answer in study.answers.items()}
    return Outcome(
        [of_district(v) + " ".join(said[v]) for v in said] if study.has_districts else said[None],
        {output.name: partial(_layer, study, output) for output in study.given.tool.OUTPUTS},
        report=partial(_report, study),
        figure=partial(_figure, study),
    )


def _layer(study: Study, output: Output) -> Layer:
    tables, blobs = [], []
    for answer in study.answers.values():
        study.feedback.progress(SOLVED)
        columns, shapes = answer.drawings[output.name]()
        tables.append(columns)
        if output.geometry and shapes is not None:
            blobs += export(shapes, answer.town.frame, output.geometry)
    columns = {}
    if study.has_districts:
        values = np.array(list(study.answers), dtype=object)
        columns["district"] = values.repeat([len(table[output.fields[0]]) for table in tables])
    for name in output.fields:
        column = np.concatenate([table[name] for table in tables])
        columns[name] = column if name == "site_fid" else column.astype(FIELDS[name][0])
    return Layer(output, columns, answer.units.symbol, blobs if output.geometry else None)


def _report(study: Study) -> str:
    limits.check_districts(len(study.answers), limits.DISTRICTS_IN_REPORT)
    from .report.tradeoff import page

    return page(study)


def _figure(study: Study) -> Any:
    from .report.figures import trade_off

    return trade_off(study.answers, study.has_districts)
