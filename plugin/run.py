"""One run of a tool: read the parameters, call the tool's function, write what it returns."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsFeature,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProcessingMultiStepFeedback,
)

from ..algorithms import catalog
from ..algorithms.about import require
from ..algorithms.declared import kinds
from ..algorithms.declared.tool import REPORT, Tool
from ..algorithms.messages import CentdianError, Feedback, tr
from ..algorithms.results.outcome import Layer
from . import bulk, datums, destinations, reading, styling, writing
from .destinations import Destination
from .parameters import is_set, value_of
from .saving import Saver
from .snapshot import Snapshot
from .worker import check, in_thread, tell


@dataclass(frozen=True)
class _Computed:
    """An outcome as plain data, which may leave the worker thread."""

    summary: list[str]
    numbers: dict[str, float | None]
    layers: dict[str, Layer]
    report: str


def _compute(
    tool: type[Tool], values: dict[str, Any], wanted: list[str], feedback: Feedback
) -> _Computed:
    from ..algorithms.inputs.given import Given
    from ..algorithms.inputs.source import Source

    sources = {n: Source(**vars(v)) for n, v in values.items() if isinstance(v, reading.Table)}
    outcome = catalog.run(Given(tool, {**values, **sources}, wanted), feedback)
    layers = {name: make() for name, make in outcome.layers.items() if name in wanted}
    report = outcome.report() if REPORT in wanted and outcome.report else ""
    return _Computed(outcome.summary, outcome.numbers, layers, report)


class Run:
    """Made on the thread that owns the layers, and executed on any."""

    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        tool: type[Tool],
        parameters: dict[str, Any],
        context: QgsProcessingContext,
    ) -> None:
        self.algorithm, self.tool = algorithm, tool
        self.parameters, self.context = parameters, context
        self.origins: dict[str, writing.Origin] = {}
        self.layers: dict[str, Snapshot] = {}
        self.values: dict[str, Any] = {}
        self.fields: dict[str, list[str]] = {}
        given = [each for each in tool.INPUTS if is_set(parameters.get(each.name), context)]
        for each in given:
            if isinstance(each, kinds.Layer):
                self.layers[each.name] = self._snapshot(each.name)
            else:
                self.values[each.name] = value_of(each, algorithm, parameters, context)
        for each in given:
            if isinstance(each, kinds.Field) and each.of in self.layers:
                self.values[each.name] = self.layers[each.of].field_name(self.values[each.name])
        for each in given:
            if isinstance(each, kinds.Layer):
                needed, wanted = tool.fields_of(each, self.values)
                lower, known = (
                    {name.lower() for name in wanted},
                    self.layers[each.name].fields.names(),
                )
                self.fields[each.name] = [n for n in known if n in needed or n.lower() in lower]
        self.drawn = datums.as_drawn({n: layer.crs for n, layer in self.layers.items()}, context)

    def execute(
        self, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> dict[str, Any]:
        check(feedback)
        self.context, self.feedback = context, feedback
        self.steps = QgsProcessingMultiStepFeedback(3, feedback)
        pages = {}
        if self.tool.HAS_REPORT and self.parameters.get(REPORT):
            pages[REPORT] = self.algorithm.parameterAsFileOutput(self.parameters, REPORT, context)
        targets = destinations.resolve(
            {output.name: self.parameters.get(output.name) for output in self.tool.OUTPUTS},
            pages,
            [store for layer in self.layers.values() for store in layer.stores],
            context,
        )
        if REPORT in targets:
            in_thread(lambda _: require(["matplotlib"]), self.feedback)

        values = {**self.values, **{name: self._read(name) for name in self.layers}}
        self.feedback.setProgressText(tr("Solving…"))
        self.steps.setCurrentStep(1)
        computed = in_thread(partial(_compute, self.tool, values, [*targets]), self.steps)
        self.steps.setCurrentStep(2)
        written = self._write(computed, targets)
        self.feedback.setProgress(100)
        for line in computed.summary:
            self.feedback.pushInfo(line)
        return {**computed.numbers, **written}

    def _snapshot(self, name: str) -> Snapshot:
        value = self.parameters[name]
        source = value.source if isinstance(value, QgsProcessingFeatureSourceDefinition) else value
        layer = self.algorithm.parameterAsVectorLayer({name: source}, name, self.context)
        if layer is None or not layer.isValid():
            raise CentdianError(self.algorithm.invalidSourceError(self.parameters, name))
        return Snapshot.of(layer, value, self.context)

    def _read(self, name: str) -> reading.Table:
        layer, fields = self.layers[name], self.fields[name]
        is_extended = any(output.extends == name for output in self.tool.OUTPUTS)
        kept: list[QgsFeature] | None = [] if is_extended else None
        batches = None if is_extended else bulk.batches_of(layer, fields)
        if batches is None:
            features = layer.features(None if is_extended else fields)
            batches = reading.batches_of(features, [*map(layer.fields.indexOf, fields)], kept)
        self.origins[name] = writing.Origin(layer, kept)
        return replace(reading.gather(layer, fields, batches, self.steps), drawn=self.drawn[name])

    def _write(self, computed: _Computed, targets: dict[str, Destination]) -> dict[str, str]:
        written: dict[str, str] = {}
        with Saver(self.algorithm, self.context) as saver:
            # What a sink has written cannot be taken back, so those go last.
            for name in sorted(targets, key=lambda name: targets[name].path is None):
                target, progress = targets[name], partial(self._writing, len(written), len(targets))
                progress(0)
                if name == REPORT:
                    saver.page(Path(target.file or ""), computed.report)
                    written[name] = target.file or ""
                    continue
                layer = computed.layers[name]
                origin = self.origins[layer.output.extends or "INPUT"]
                feedback = Feedback(partial(tell, self.feedback))
                rows = writing.rows_of(layer, origin, target.format, feedback)
                written[name] = saver.layer(name, rows, target, progress)
            saver.finish()
        stack: dict[int, str] = {}
        for rank, output in enumerate(self.tool.OUTPUTS):
            if output.name in written:
                layer, file = computed.layers[output.name], targets[output.name].path
                look = styling.Look(layer.output, layer.unit, layer.legend)
                styling.dress_on_load(self.context, written[output.name], look, rank, stack, file)
        return written

    def _writing(self, done: int, outputs: int, share: float) -> None:
        self.steps.setProgress(100 * (done + share) / outputs)
        check(self.feedback)
