"""One run of a tool: read the parameters, call the tool's function, write what it returns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsFeature,
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingMultiStepFeedback,
    QgsProject,
)

from ..algorithms import catalog
from ..algorithms.about import require
from ..algorithms.declared.folder import FOLDER
from ..algorithms.declared.tool import REPORT, Tool
from ..algorithms.messages import Feedback, tr
from ..algorithms.results.curves import Curve, curves_of
from ..algorithms.results.folder import RunFolder
from ..algorithms.results.forecasts import StudyOptions, options_of
from ..algorithms.results.outcome import ResultLayer
from . import datums
from .incoming.arguments import Inputs, with_sources
from .incoming.snapshot import Snapshot
from .outgoing import destinations, features
from .outgoing.copies import copy_input
from .outgoing.destinations import Destination
from .outgoing.loading import RunLoader
from .outgoing.saver import Saver
from .outgoing.styling import LayerStyle, style_of
from .project import memory, origins, record
from .project.outlines import outlines_of
from .worker import check_cancel, in_thread, push_message

if TYPE_CHECKING:
    from ..algorithms.inputs.given import Given

_MOST_CURVES = 500  # the explorer reads more districts from the layer, and the project stays small


@dataclass(frozen=True)
class _PlainOutcome:
    """An outcome as plain data, which may leave the worker thread."""

    summary: list[str]
    numbers: Mapping[str, float | None]
    layers: dict[str, ResultLayer]
    report: str
    curves: list[Curve] | None
    study: StudyOptions | None


def _compute(
    tool: type[Tool], values: dict[str, Any], wanted: list[str], is_shown: bool, feedback: Feedback
) -> _PlainOutcome:
    """Run the tool and make the `wanted` outputs, and if it `is_shown` the explorer's plans."""
    from ..algorithms.inputs.given import Given

    given = Given(tool, with_sources(values), wanted)
    outcome = catalog.run(given, feedback)
    layers = {name: make() for name, make in outcome.layers.items() if name in wanted}
    report = outcome.report() if REPORT in wanted and outcome.report else ""

    def layer_of(name: str) -> ResultLayer:
        return layers[name] if name in layers else outcome.layers[name]()

    curves = None
    study = None
    if is_shown and "FRONT" in outcome.layers:
        front, sites, plans = (
            layer_of(name).columns if name in outcome.layers else {}
            for name in ("FRONT", "SITES", "PLANS")
        )
        is_small = len(set(front.get("district", []))) <= _MOST_CURVES
        curves = curves_of(front, sites, plans, outcome.today) if is_small else []
    elif is_shown and "FORECAST" in outcome.layers:
        study = _study_options(layer_of("FORECAST"), layer_of("SITES"), given)
    return _PlainOutcome(outcome.summary, outcome.numbers, layers, report, curves, study)


def _study_options(forecast: ResultLayer, sites: ResultLayer, given: Given) -> StudyOptions:
    """What the explorer keeps of a study."""
    from ..algorithms.tools.whatif_study import with_crews

    titles = forecast.legend.labels if forecast.legend else {}
    options = with_crews(options_of(forecast.columns, sites.columns, titles), given)
    return StudyOptions(options, outlines_of(forecast.columns["district"], forecast.wkb or []))


def _origin(layer: Snapshot, project: QgsProject | None) -> origins.Origin:
    """What it takes to find an input again, and whether it holds the runs of a log."""
    are_runs = {"dispatched", "centdian"} <= {name.lower() for name in layer.fields.names()}
    known = {"crs": datums.crs_text(layer.crs), "are_runs": are_runs}
    return {**origins.completed(layer.origin, project), **known}


class Run:
    """One run of a tool. It is made on the thread that owns the layers, and executed on any."""

    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        tool: type[Tool],
        parameters: dict[str, Any],
        context: QgsProcessingContext,
    ) -> None:
        self.algorithm = algorithm
        self.tool = tool
        self.parameters = parameters
        self.inputs = Inputs.taken(algorithm, tool, parameters, context)
        self.whole_features: dict[str, list[QgsFeature]] = {}
        project = context.project()
        self.is_in_window = project is QgsProject.instance()
        self.origins = {name: _origin(each, project) for name, each in self.inputs.layers.items()}

    def execute(
        self, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> dict[str, Any]:
        """Read, compute and write, each a third of the progress bar. Gives Processing's results."""
        check_cancel(feedback)
        self.context = context
        self.feedback = feedback
        self.steps = QgsProcessingMultiStepFeedback(3, feedback)
        path = self.inputs.values.pop(FOLDER.name, None)
        self.folder = RunFolder.at(path, self.tool) if path else None
        targets = self._targets()
        wanted = [*targets]
        if self.folder:
            wanted = [each.name for each in self.tool.OUTPUTS]
            wanted += [REPORT] if self.tool.HAS_REPORT else []
        if REPORT in wanted:
            in_thread(lambda _: require(["matplotlib"]), self.feedback)

        # Whole features are dear, and are kept only for an output that carries them.
        self.whole_features = {
            o.extends: [] for o in self.tool.OUTPUTS if o.extends and o.name in wanted
        }
        tables = {
            n: self.inputs.read(n, self.steps, self.whole_features.get(n))
            for n in self.inputs.layers
        }
        carriers = record.carriers(self.tool.ID)
        is_shown = any(targets[name].will_load for name in carriers if name in targets)
        self.feedback.setProgressText(tr("Working…"))
        self.steps.setCurrentStep(1)
        values = {**self.inputs.values, **tables}
        computed = in_thread(partial(_compute, self.tool, values, wanted, is_shown), self.steps)
        self.steps.setCurrentStep(2)
        written = self._write(computed, targets)
        self._announce(computed, targets, written)
        self.feedback.setProgress(100)
        if self.folder:
            written[FOLDER.name] = str(self.folder.path)
            self.feedback.pushInfo(tr("The results are saved in “{path}”.", path=self.folder.path))
        for line in computed.summary:
            self.feedback.pushInfo(line)
        return {**computed.numbers, **written}

    def _targets(self) -> dict[str, Destination]:
        """Where the outputs were asked to go. The folder's report stands in for a temporary one."""
        pages = {}
        page = self.parameters.get(REPORT) if self.tool.HAS_REPORT else None
        if page and not (self.folder and page == QgsProcessing.TEMPORARY_OUTPUT):
            pages[REPORT] = self.algorithm.parameterAsFileOutput(
                self.parameters, REPORT, self.context
            )
        targets = destinations.resolve(
            {output.name: self.parameters.get(output.name) for output in self.tool.OUTPUTS},
            pages,
            [store for layer in self.inputs.layers.values() for store in layer.stores],
            self.context,
        )
        if self.folder:
            destinations.check_beside(self.folder, targets)
        return targets

    def _write(self, computed: _PlainOutcome, targets: dict[str, Destination]) -> dict[str, str]:
        """Write all outputs or none, and give what identifies each to Processing.

        With a folder, none stays temporary.
        """
        own = {
            name: each
            for name, each in targets.items()
            if name in (*computed.layers, REPORT) and not (self.folder and each.is_temporary)
        }
        in_folder = [*computed.layers] if self.folder else []
        steps = len(own) + len(in_folder)
        written: dict[str, str] = {}
        with Saver(self.algorithm, self.context) as saver:
            styles = {}
            for done, name in enumerate(in_folder):
                layer = computed.layers[name]
                asked = targets[name].value if name in targets and name not in own else None
                target = destinations.in_folder(self.folder, name, asked)
                progress = partial(self._show_writing, done, steps)
                rows = self._rows(layer, target)
                written[name] = saver.folder_layer(name, rows, self.folder, target, progress)
                styles[target.table] = style_of(
                    self._rows(layer, target, may_warn=False), LayerStyle.of(layer)
                )
            if self.folder:
                saver.complete_folder(self.folder, styles, computed.report)
                if computed.report:
                    written[REPORT] = str(self.folder.page)
            # What is not drafted in a file may be written in place, so that goes last.
            ordered = sorted(own, key=lambda name: own[name].path is None)
            for done, name in enumerate(ordered, len(in_folder)):
                target = own[name]
                progress = partial(self._show_writing, done, steps)
                progress(0)
                if name == REPORT:
                    saver.page(Path(target.file or ""), computed.report)
                    written[name] = target.file or ""
                else:
                    rows = self._rows(computed.layers[name], target)
                    written[name] = saver.layer(name, rows, target, progress)
            saver.finish()
        return written

    def _rows(
        self, layer: ResultLayer, target: Destination, may_warn: bool = True
    ) -> features.Rows:
        """The layer as QGIS's features, fit for the target's format."""
        source = layer.output.extends or layer.crs_of
        base = features.BaseLayer(self.inputs.layers.get(source), self.whole_features.get(source))
        feedback = Feedback(partial(push_message, self.feedback)) if may_warn else Feedback()
        return features.rows_of(layer, base, target.format, feedback)

    def _announce(
        self, computed: _PlainOutcome, targets: dict[str, Destination], written: dict[str, str]
    ) -> None:
        """Arrange how the outputs load, and have the project remember the run's inputs."""
        values = self.inputs.values
        loader = RunLoader(self.tool, self._record(computed))
        for name, layer in computed.layers.items():
            if name in targets:
                loader.expect(self.context, written[name], LayerStyle.of(layer), targets[name].path)
        if self.is_in_window:
            for listener in memory.listeners:
                listener(self.tool, values, self.origins)

    def _record(self, computed: _PlainOutcome) -> record.Record | None:
        """What the project is to keep for the explorer, if the run has plans for it."""
        if computed.curves is None and computed.study is None:
            return None
        inputs = dict(self.origins)
        if computed.study and self.folder:
            for name, origin in self.origins.items():
                if name in record.STUDY_INPUTS and origin["provider"] == "memory":
                    layer = self.inputs.layers[name]
                    inputs[name] = copy_input(name, layer, origin, self.folder.path, self.feedback)
        values = self.inputs.values
        return record.Record.new(
            self.tool.ID, values, inputs, computed.curves or [], computed.study
        )

    def _show_writing(self, done: int, outputs: int, share: float) -> None:
        self.steps.setProgress(100 * (done + share) / outputs)
        check_cancel(self.feedback)
