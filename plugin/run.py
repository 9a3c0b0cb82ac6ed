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
    QgsVectorLayer,
)

from ..algorithms.about import require
from ..algorithms.files import write_text
from ..algorithms.messages import CentdianError, Feedback, Progress, tr
from ..algorithms.results.outcome import Layer
from . import bulk, compat, destinations, reading, styling, writing
from .destinations import Destination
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
        name: Source(**vars(value)) if isinstance(value, reading.Table) else value
        for name, value in arguments.items()
    }
    outcome = import_module(f"..algorithms.tools.{tool}", __package__).run(feedback, **arguments)
    layers = {name: make() for name, make in outcome.layers.items() if name in wanted}
    report = outcome.report() if REPORT in wanted else None
    return _Computed(outcome.summary, outcome.numbers, layers, report)


class Run:
    def __init__(
        self,
        tool: Tool,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> None:
        self.tool, self.parameters, self.context, self.feedback = (
            tool,
            parameters,
            context,
            feedback,
        )
        self.steps = QgsProcessingMultiStepFeedback(3, feedback)
        self.inputs = [p for p in tool.parameterDefinitions() if not p.isDestination()]
        self.origins: dict[str, writing.Origin] = {}

    def execute(self) -> dict[str, Any]:
        check(self.feedback)
        names = [p.name() for p in self.inputs if p.type() == "source" and self._is_set(p.name())]
        layers = {name: self._layer(name) for name in names}
        outputs = [p.name() for p in self.tool.destinationParameterDefinitions()]
        targets = destinations.resolve(
            {name: self.parameters.get(name) for name in outputs},
            [layer for layer in layers.values() if layer is not None],
            self.context,
        )
        if REPORT in targets:
            in_thread(lambda _: require(["matplotlib"]), self.feedback)

        arguments = {p.name().lower(): self._value(p) for p in self.inputs if p.type() != "source"}
        arguments = {name: value for name, value in arguments.items() if value is not None}
        for name, layer in layers.items():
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
            crs = reading.crs_text(self.tool.parameterAsCrs(*given))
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

    def _layer(self, name: str) -> QgsVectorLayer | None:
        value = self.parameters[name]
        if isinstance(value, QgsProcessingFeatureSourceDefinition):
            value = value.source
        return self.tool.parameterAsVectorLayer({name: value}, name, self.context)

    def _read(
        self, name: str, layer: QgsVectorLayer | None, arguments: dict[str, Any]
    ) -> reading.Table:
        """One input. The fields that `arguments` name in it get the layer's own spelling."""
        source = self.tool.parameterAsSource(self.parameters, name, self.context)
        if source is None or (layer is not None and not layer.isValid()):
            raise CentdianError(self.tool.invalidSourceError(self.parameters, name))
        reading.check_geometry(source)
        fields = []
        for parameter in (p for p in self.inputs if p.type() == "field"):
            key = parameter.name().lower()
            if key in arguments and parameter.parentLayerParameterName() == name:
                arguments[key] = reading.field_name(source, arguments[key])
                fields.append(arguments[key])

        batches = None
        kept: list[Any] | None = None
        if any(output.extends == name for output in self.tool.OUTPUTS):
            kept = []
        elif layer is not None and bulk.is_whole(self.parameters[name]):
            batches = bulk.batches_of(layer, fields)
        if batches is None:
            features = reading.features_of(source, fields if kept is None else None)
            batches = reading.batches_of(features, [*map(source.fields().indexOf, fields)], kept)
        self.origins[name] = writing.Origin(source, kept)
        return reading.gather(source, fields, batches, self.steps)

    def _write(self, computed: _Computed, targets: dict[str, Destination]) -> dict[str, str]:
        """New outputs go first and are removed on failure. Replacing one is not interrupted."""
        replacing = {name for name, target in targets.items() if target.exists}
        written: dict[str, str] = {}
        try:
            for name in sorted(targets, key=lambda name: name in replacing):
                if not replacing & set(written):
                    check(self.feedback)
                progress = partial(self._writing, len(written), len(targets), name in replacing)
                written[name] = self._write_one(name, computed, targets[name], progress)
        except Exception:
            for name in set(targets) - replacing:
                for path in targets[name].files:
                    path.unlink(missing_ok=True)
            raise
        stack: dict[int, str] = {}
        for rank, output in enumerate(self.tool.OUTPUTS):
            if output.name in written:
                unit, file = computed.layers[output.name].unit, targets[output.name].path
                styling.dress_on_load(
                    self.context, written[output.name], output, unit, rank, stack, file
                )
        return written

    def _writing(self, done: int, outputs: int, replaces: bool, share: float) -> None:
        self.steps.setProgress(100 * (done + share) / outputs)
        if not replaces:
            check(self.feedback)

    def _write_one(
        self, name: str, computed: _Computed, target: Destination, progress: Progress
    ) -> str:
        if name == REPORT:
            path = self.tool.parameterAsFileOutput(self.parameters, REPORT, self.context)
            write_text(Path(path), computed.report or "")
            return path

        layer = computed.layers[name]
        origin = self.origins[layer.output.extends or "INPUT"]
        feedback = Feedback(partial(tell, self.feedback), progress)
        return writing.write(self.tool, layer, origin, target, self.context, feedback)
