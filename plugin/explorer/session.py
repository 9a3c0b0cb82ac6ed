"""What-if for one run. All the work is on one thread of its own, which pyproj needs too."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ...algorithms.about import require
from ...algorithms.arrays import Floats
from ...algorithms.catalog import TOOLS
from ...algorithms.messages import CentdianError, Feedback, tr
from ...algorithms.results.curves import Curve, MapStation
from ...algorithms.results.forecasts import CrewValues, StudyOptions
from ..incoming.arguments import Inputs, with_sources
from ..incoming.snapshot import Part, Snapshot
from ..project import origins
from ..project.record import Record
from ..worker import check_cancel
from .job import Job

if TYPE_CHECKING:
    from ...algorithms.tools.whatif import WhatIf
    from ...algorithms.tools.whatif_study import StudyWhatIf

_POLL_MILLISECONDS = 5


class Session(QObject):
    """Measures plans as the run measured those of its `subject`: one curve, or a study's options.

    `ready` gives the buildings, `answered` the latest plan's figures, and `failed` a reason.
    `noted` follows an answer with its warnings if no other plan is waiting. After `ended`, nothing
    more comes. `crews` are those of the study's option that the plans start from.
    """

    ready = pyqtSignal(object)
    answered = pyqtSignal(object)
    noted = pyqtSignal(object)
    failed = pyqtSignal(str)
    ended = pyqtSignal(str)

    def __init__(self, run: Record, subject: Curve | StudyOptions, project: QgsProject) -> None:
        super().__init__()
        context = QgsProcessingContext()
        context.setProject(project)
        context.setTransformContext(project.transformContext())
        layers = {name: _unchanged_input(origin, project) for name, origin in run.layers.items()}
        snapshots = {
            name: Snapshot.of(layers[name], Part(*origin["part"]), context, may_be_table=True)
            for name, origin in run.layers.items()
        }
        tool = next(each for each in TOOLS if run.tool == each.ID)
        inputs = Inputs.of(tool, run.values, snapshots, context)

        self.crews: CrewValues = {}
        self._model = _Model(run.tool, subject)
        self._thread = ThreadPoolExecutor(1, "centdian")
        self._running: Future[tuple[Any, str]] | None = None
        self._is_noting = False
        self._waiting: Callable[[], Any] | None = None
        self._timer = QTimer(self)
        self._timer.setInterval(_POLL_MILLISECONDS)
        self._timer.timeout.connect(self._collect)
        self._watched = [layer for layer in layers.values() if layer.project()]
        for layer in self._watched:
            layer.willBeDeleted.connect(self._removed)
            for signal in _changes_of(layer):
                signal.connect(self._edited)
        work = partial(_prepare, self._model, inputs, self._thread)
        self._job = Job(tr("Preparing what-if"), work, self._prepared)

    def _prepared(self, buildings: Floats | None, why: str) -> None:
        if buildings is None:
            self.ended.emit(why)
        else:
            self.ready.emit(buildings)

    def _removed(self) -> None:
        self.ended.emit(tr("An input has been removed from the project."))

    def _edited(self) -> None:
        self.ended.emit(tr("An input has just been changed."))

    @property
    def is_measuring(self) -> bool:
        """Whether an answer is still to come."""
        return self._waiting is not None or (self._running is not None and not self._is_noting)

    def ask(self, stations: list[MapStation]) -> None:
        """Have a plan measured. Of those that are asked for meanwhile, only the last one is."""
        self._waiting = partial(self._model.tried, stations, self.crews)
        self._collect()

    def _collect(self) -> None:
        """If the thread is free, give it its next work, and send out what it has found."""
        if self._running is not None and not self._running.done():
            return
        finished = self._running
        self._running = None
        self._timer.stop()
        found, why = finished.result() if finished else (None, "")
        signal = self.noted if self._is_noting else self.answered
        work = self._waiting
        self._waiting = None
        self._is_noting = work is None and found is not None and not self._is_noting
        if self._is_noting:
            work = partial(self._model.notes, found.stations)
        if work is not None:
            self._running = self._thread.submit(_result_or_why, work)
            self._timer.start()
        if why:
            self.failed.emit(why)
        elif found is not None:
            signal.emit(found)

    def close(self) -> None:
        self._job.abandon()
        self._timer.stop()
        for layer in (each for each in self._watched if not sip.isdeleted(each)):
            layer.willBeDeleted.disconnect(self._removed)
            for signal in _changes_of(layer):
                signal.disconnect(self._edited)
        self._thread.submit(self._model.drop)
        self._thread.shutdown(wait=False)


class _Model:
    """Holds the town as it was read. That has pyproj's objects, so only one thread may call it."""

    _what_if: WhatIf | StudyWhatIf

    def __init__(self, tool: str, subject: Curve | StudyOptions) -> None:
        self._tool = tool
        self._subject = subject

    def read(self, values: dict[str, Any], feedback: Feedback) -> Floats:
        """Read the run's inputs, and give the buildings' coordinates."""
        require(["shapely", "pyproj", "scipy"])
        from ...algorithms.tools.whatif import WhatIf
        from ...algorithms.tools.whatif_study import StudyWhatIf

        values = with_sources(values)
        if isinstance(self._subject, StudyOptions):
            self._what_if = StudyWhatIf.read(values, self._subject, feedback)
        else:
            self._what_if = WhatIf.read(self._tool, values, self._subject, feedback)
        return self._what_if.buildings

    def tried(self, stations: list[MapStation], crews: CrewValues) -> Any:
        from ...algorithms.tools.whatif_study import StudyWhatIf

        if isinstance(self._what_if, StudyWhatIf):
            return self._what_if.tried(stations, crews)
        return self._what_if.tried(stations)

    def notes(self, stations: list[MapStation]) -> list[str]:
        return self._what_if.notes(stations)

    def drop(self) -> None:
        vars(self).pop("_what_if", None)


def _prepare(
    model: _Model, inputs: Inputs, thread: ThreadPoolExecutor, feedback: QgsProcessingFeedback
) -> Floats:
    """Read the layers here, and have the `thread` make the model of them. Gives the buildings."""
    values = {**inputs.values, **{name: inputs.read(name, feedback) for name in inputs.layers}}
    check_cancel(feedback)
    watching = Feedback(progress=lambda _: check_cancel(feedback))
    buildings, why = thread.submit(_result_or_why, partial(model.read, values, watching)).result()
    if why:
        raise CentdianError(why)
    return buildings


def _result_or_why(work: Callable[[], Any]) -> tuple[Any, str]:
    """The work's result, or None and an error's text, whose traceback holds pyproj's objects."""
    try:
        return work(), ""
    except CentdianError as error:
        return None, str(error)


def _changes_of(layer: QgsVectorLayer) -> list[Any]:
    """The signals after which a layer may have other features than it had."""
    return [
        layer.layerModified,
        layer.subsetStringChanged,
        layer.dataSourceChanged,
        layer.crsChanged,
    ]


def _unchanged_input(origin: origins.Origin, project: QgsProject) -> QgsVectorLayer:
    """An input's layer, if it looks as it did. Its figures are checked once it is read."""
    layer = origins.find(origin, project)
    if layer is None and origin["loaded"]:
        text = tr("The input “{name}” is gone from the project. Add it again.")
    elif layer is None:
        text = tr("The input “{name}” is gone from its folder. Add it to the project.")
    elif layer.providerType() == "memory" and origin["count"] and not layer.featureCount():
        text = tr(
            "The input “{name}” was temporary, and lost its rows when the project was closed. Save "
            "it as a file next time, and run the tool again."
        )
    elif layer.featureCount() != origin["count"]:
        text = tr("The inputs have changed since the run. Run the tool again.")
    elif "crs" in origin and layer.isSpatial() and not _has_crs(layer, origin["crs"]):
        text = tr(
            "The CRS of “{name}” has changed since the run. Set it back, or run the tool again."
        )
    else:
        return layer
    raise CentdianError(text.format(name=origin["name"] if layer is None else layer.name()))


def _has_crs(layer: QgsVectorLayer, wkt: str | None) -> bool:
    """Whether the layer is in that CRS, which another version of QGIS may word otherwise."""
    then = QgsCoordinateReferenceSystem.fromWkt(wkt or "")
    now = layer.crs()
    return then == now or (then.isValid() and then.toProj() == now.toProj())
