"""One run of a tool: read the parameters, call the tool's function, write what it returns."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProcessingMultiStepFeedback,
    QgsProcessingParameterNumber,
    QgsProperty,
)

from ..algorithms.about import require
from ..algorithms.messages import CentdianError, Feedback, tr
from ..algorithms.results.outcome import Layer
from . import bulk, compat, datums, destinations, reading, styling, writing
from .destinations import Destination
from .saving import Saver
from .snapshot import Snapshot
from .tool import REPORT
from .worker import check, in_thread, tell

if TYPE_CHECKING:
    from .tool import Tool


@dataclass(frozen=True)
class _Computed:
    """An outcome as plain data, which may leave the worker thread."""

    summary: list[str]
    numbers: dict[str, float]
    layers: dict[str, Layer]
    report: str | None


def _compute(
    tool: str, arguments: dict[str, Any], wanted: list[str], feedback: Feedback
) -> _Computed:
    from ..algorithms.inputs.source import Source

    arguments = {
        name: Source(**value) if isinstance(value, dict) else value
        for name, value in arguments.items()
    }
    outcome = import_module(f"..algorithms.tools.{tool}", __package__).run(feedback, **arguments)
    layers = {name: make() for name, make in outcome.layers.items() if name in wanted}
    report = outcome.report() if REPORT in wanted else None
    return _Computed(outcome.summary, outcome.numbers, layers, report)


class Run:
    """Made on the thread that owns the layers, and executed on any."""

    def __init__(
        self, tool: Tool, parameters: dict[str, Any], context: QgsProcessingContext
    ) -> None:
        self.tool, self.parameters, self.context = tool, parameters, context
        self.inputs = [p for p in tool.parameterDefinitions() if not p.isDestination()]
        self.origins: dict[str, writing.Origin] = {}
        names = [p.name() for p in self.inputs if p.type() == "source" and self._is_set(p.name())]
        self.layers = {name: self._snapshot(name) for name in names}
        self.drawn = datums.as_drawn({n: layer.crs for n, layer in self.layers.items()}, context)
        values = {p.name().lower(): self._value(p) for p in self.inputs if p.type() != "source"}
        self.arguments = {name: value for name, value in values.items() if value is not None}

    def execute(
        self, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> dict[str, Any]:
        check(feedback)
        self.context, self.feedback = context, feedback
        self.steps = QgsProcessingMultiStepFeedback(3, feedback)
        pages = {}
        if self.tool.HAS_REPORT and self.parameters.get(REPORT):
            pages[REPORT] = self.tool.parameterAsFileOutput(self.parameters, REPORT, context)
        targets = destinations.resolve(
            {output.name: self.parameters.get(output.name) for output in self.tool.OUTPUTS},
            pages,
            [store for layer in self.layers.values() for store in layer.stores],
            context,
        )
        if REPORT in targets:
            in_thread(lambda _: require(["matplotlib"]), self.feedback)

        arguments = dict(self.arguments)
        for name, layer in self.layers.items():
            key = "buildings" if name == "INPUT" else name.lower()
            arguments[key] = self._read(name, layer, arguments)
        self.feedback.setProgressText(tr("Solving…"))
        self.steps.setCurrentStep(1)
        computed = in_thread(partial(_compute, self.tool.ID, arguments, [*targets]), self.steps)
        self.steps.setCurrentStep(2)
        written = self._write(computed, targets)
        self.feedback.setProgress(100)
        for line in computed.summary:
            self.feedback.pushInfo(line)
        return {**computed.numbers, **written}

    def _is_set(self, name: str) -> bool:
        value = self.parameters.get(name)
        if isinstance(value, QgsProperty):
            value = value.value(self.context.expressionContext())[0]
        return compat.plain(value) not in (None, "")

    def _value(self, parameter: Any) -> Any:
        """The value of a parameter that is not a layer, or None if it is left to its default."""
        name, kind = parameter.name(), parameter.type()
        if not self._is_set(name):
            return None
        given = self.parameters, name, self.context
        if kind == "field":
            return self.tool.parameterAsString(*given)
        if kind == "enum":
            return self.tool.parameterAsEnum(*given)
        raw = self.parameters[name]
        # QGIS would take text that it cannot read for no CRS, or for the number 0.
        if kind == "crs":
            crs = datums.crs_text(self.tool.parameterAsCrs(*given))
            if crs is None and isinstance(raw, str):
                raise CentdianError(tr("CRS: “{text}” is not a CRS that QGIS knows.", text=raw))
            return crs
        try:
            value = float(raw) if isinstance(raw, str) else self.tool.parameterAsDouble(*given)
        except ValueError:
            text = tr("{name} must be a number, not “{text}”.", name=name, text=raw)
            raise CentdianError(text) from None
        is_count = parameter.dataType() == QgsProcessingParameterNumber.Type.Integer
        return int(value) if is_count and value.is_integer() else value

    def _snapshot(self, name: str) -> Snapshot:
        value = self.parameters[name]
        source = value.source if isinstance(value, QgsProcessingFeatureSourceDefinition) else value
        layer = self.tool.parameterAsVectorLayer({name: source}, name, self.context)
        if layer is None or not layer.isValid():
            raise CentdianError(self.tool.invalidSourceError(self.parameters, name))
        return Snapshot.of(layer, value, self.context)

    def _read(self, name: str, layer: Snapshot, arguments: dict[str, Any]) -> dict[str, Any]:
        """One input. The fields that `arguments` name in it get the layer's own spelling."""
        fields = []
        for parameter in (p for p in self.inputs if p.type() == "field"):
            key = parameter.name().lower()
            if key in arguments and parameter.parentLayerParameterName() == name:
                arguments[key] = layer.field_name(arguments[key])
                fields.append(arguments[key])

        is_extended = any(output.extends == name for output in self.tool.OUTPUTS)
        kept: list[Any] | None = [] if is_extended else None
        batches = None if is_extended else bulk.batches_of(layer, fields)
        if batches is None:
            features = layer.features(None if is_extended else fields)
            batches = reading.batches_of(features, [*map(layer.fields.indexOf, fields)], kept)
        self.origins[name] = writing.Origin(layer, kept)
        table = reading.gather(layer, fields, batches, self.steps)
        about = {"name": layer.name, "crs_definition": datums.crs_text(layer.crs)}
        return {**about, **vars(table), "drawn": self.drawn[name]}

    def _write(self, computed: _Computed, targets: dict[str, Destination]) -> dict[str, str]:
        written: dict[str, str] = {}
        with Saver(self.tool, self.context) as saver:
            # What a sink has written cannot be taken back, so those go last.
            for name in sorted(targets, key=lambda name: targets[name].path is None):
                target, progress = targets[name], partial(self._writing, len(written), len(targets))
                progress(0)
                if name == REPORT:
                    saver.page(Path(target.file or ""), computed.report or "")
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
                unit, file = computed.layers[output.name].unit, targets[output.name].path
                styling.dress_on_load(
                    self.context, written[output.name], output, unit, rank, stack, file
                )
        return written

    def _writing(self, done: int, outputs: int, share: float) -> None:
        self.steps.setProgress(100 * (done + share) / outputs)
        check(self.feedback)
