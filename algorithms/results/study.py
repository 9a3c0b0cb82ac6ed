"""A whole run of a trade-off tool: one answer per district, gathered into layers and words."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from .. import limits
from ..about import require
from ..defaults import UNIT
from ..geometry.export import export
from ..inputs.buildings import Buildings, Town
from ..inputs.framing import Framing
from ..inputs.source import Source
from ..messages import CentdianError, Feedback, listed, tr
from .answer import Answer
from .outcome import Layer, Outcome, figures
from .schema import FIELDS, Output
from .words import district_name, finding

_SOLVED = 0.7  # the rest of the progress bar is for the layers and the report


@dataclass(frozen=True)
class Study:
    """`answers` maps each district that was solved to its answer; without DISTRICT, None does.

    `settings` are the inputs, in words for the report.
    """

    metric: str
    outputs: tuple[Output, ...]
    answers: dict[Any, Answer]
    has_districts: bool
    settings: dict[str, Any]
    feedback: Feedback

    def outcome(self) -> Outcome:
        layers: dict[str, Callable[[], Layer]] = {
            output.name: partial(self._layer, output) for output in self.outputs
        }
        summary = [
            _prefix(value) + " ".join([*answer.notes, *finding(answer)])
            for value, answer in self.answers.items()
        ]
        if not self.has_districts:
            summary = [*self.answers[None].notes, *finding(self.answers[None])]
        return Outcome(summary, layers, report=self._report, figure=self._figure)

    def _layer(self, output: Output) -> Layer:
        tables, blobs = [], []
        for answer in self.answers.values():
            self.feedback.progress(_SOLVED)
            columns, shapes = answer.drawings[output.name]()
            tables.append(columns)
            if output.geometry and shapes is not None:
                blobs += export(shapes, answer.town.frame, output.geometry)
        columns = {}
        if self.has_districts:
            values = np.array(list(self.answers), dtype=object)
            columns["district"] = values.repeat([len(table[output.fields[0]]) for table in tables])
        for name in output.fields:
            column = np.concatenate([table[name] for table in tables])
            columns[name] = column if name == "site_fid" else column.astype(FIELDS[name][0])
        return Layer(output, columns, UNIT[answer.cost], blobs if output.geometry else None)

    def _report(self) -> str:
        limits.check_districts(len(self.answers), limits.DISTRICTS_IN_REPORT)
        require(["matplotlib"])
        from .report import page

        return page(self, self.feedback.stage(_SOLVED, 1).progress)

    def _figure(self) -> Any:
        return figures().trade_off(self.answers, self.has_districts)


def _prefix(value: Any) -> str:
    return tr("District “{name}”: ", name=district_name(value))


def solve_districts(
    source: Source,
    weight: str | None,
    district: str | None,
    crs: Any,
    bearing: float,
    solve: Callable[[Town, Feedback], Answer],
    feedback: Feedback,
) -> dict[Any, Answer]:
    """Each district's answer in its own frame. One that fails is reported, and the rest go on."""
    buildings = Buildings.read(source, weight, feedback.stage(0, 0.2))
    framing = Framing(source, crs, bearing, feedback)
    groups = [(None, buildings)] if district is None else buildings.by(district)
    marks = np.linspace(0.2, _SOLVED, len(groups) + 1)
    answers, failures, frame = {}, {}, None
    for (value, group), start, end in zip(groups, marks, marks[1:]):
        prefix = "" if district is None else _prefix(value)
        own = feedback.stage(start, end, prefix)
        own.progress(0)
        try:
            town = group.place(framing, own)
            if town.frame.name != frame:
                frame = town.frame.name
                (own if town.frame.is_local else feedback).info(tr("Frame: {name}.", name=frame))
            answers[value] = solve(town, own)
        except CentdianError as error:
            failures[district_name(value)] = prefix + str(error)
    if not answers:
        raise CentdianError("\n".join(list(failures.values())[:5]))
    for why in failures.values():
        feedback.warn(why)
    if failures:
        text = tr("{count:,} of {all:,} districts could not be solved and have no output: {names}.")
        feedback.warn(text.format(count=len(failures), all=len(groups), names=listed([*failures])))
    return answers
