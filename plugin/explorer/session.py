"""What-if for one curve. All the work is on one thread of its own, which pyproj needs too."""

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
from ...algorithms.results.curves import Curve, Station
from ..incoming.arguments import Inputs, with_sources
from ..incoming.snapshot import Part, Snapshot
from ..project import origins
from ..project.record import Record
from ..worker import check
from .job import Job

if TYPE_CHECKING:
    from ...algorithms.tools.whatif import WhatIf


class Session(QObject):
    """`ready` gives the buildings, `answered` the latest plan's figures, and `failed` a reason.

    `noted` follows an answer if no other plan is waiting. After `ended`, nothing more comes.
    """

    ready = pyqtSignal(object)
    answered = pyqtSignal(object)
    noted = pyqtSignal(object)
    failed = pyqtSignal(str)
    ended = pyqtSignal(str)

    def __init__(self, run: Record, curve: Curve, project: QgsProject) -> None:
        super().__init__()
        context = QgsProcessingContext()
        context.setProject(project)
        context.setTransformContext(project.transformContext())
        layers = {name: _layer(origin, project) for name, origin in run.layers.items()}
        snapshots = {
            n: Snapshot.of(layers[n], Part(*o["part"]), context, n == "INPUT")
            for n, o in run.layers.items()
        }
        tool = next(each for each in TOOLS if run.tool == each.ID)
        inputs = Inputs.of(tool, run.values, snapshots, context)

        self._thread = ThreadPoolExecutor(1, "centdian")
        self._held = list["WhatIf"]()
        self._asked: Future[Any] | None = None
        self._waiting: list[Station] | None = None
        self._timer = QTimer(self)
        self._timer.setInterval(5)
        self._timer.timeout.connect(self._collect)
        self._watched = [layer for layer in layers.values() if layer.project()]
        for layer in self._watched:
            layer.willBeDeleted.connect(self._removed)
            for signal in _changes_of(layer):
                signal.connect(self._edited)
        work = partial(_set_up, inputs, run.tool, curve, self._thread, self._held)
        self._job = Job(tr("Preparing what-if"), work, self._prepared)

    def _prepared(self, homes: Floats | None, why: str) -> None:
        self.ended.emit(why) if homes is None else self.ready.emit(homes)

    def _removed(self) -> None:
        self.ended.emit(tr("An input has been removed from the project."))

    def _edited(self) -> None:
        self.ended.emit(tr("An input has just been changed."))

    def ask(self, stations: list[Station]) -> None:
        """Of the plans that are asked for while one is measured, only the last is."""
        self._waiting = stations
        self._collect()

    def _collect(self) -> None:
        if self._asked is not None and not self._asked.done():
            return
        done = self._asked
        stations = self._waiting
        held = self._held
        self._asked = self._waiting = None
        self._timer.stop()
        found: Any
        found, why = (None, "") if done is None else done.result()
        if stations is not None:
            self._submit(lambda: held[0].tried(stations))
        elif found is not None and not isinstance(found, list):
            self._submit(lambda: held[0].notes(found.stations))
        if why:
            self.failed.emit(why)
        elif found is not None:
            (self.noted if isinstance(found, list) else self.answered).emit(found)

    def _submit(self, work: Callable[[], Any]) -> None:
        self._asked = self._thread.submit(_plainly, work)
        self._timer.start()

    def close(self) -> None:
        self._job.disown()
        self._timer.stop()
        for layer in (each for each in self._watched if not sip.isdeleted(each)):
            layer.willBeDeleted.disconnect(self._removed)
            for signal in _changes_of(layer):
                signal.disconnect(self._edited)
        self._thread.submit(self._held.clear)
        self._thread.shutdown(wait=False)


def _changes_of(layer: QgsVectorLayer) -> list[Any]:
    return [
        layer.layerModified,
        layer.subsetStringChanged,
        layer.dataSourceChanged,
        layer.crsChanged,
    ]


def _layer(origin: origins.Origin, project: QgsProject) -> QgsVectorLayer:
    """An input, if it is as it was. Its figures are checked once it is read."""
    layer = origins.find(origin, project)
    if layer is None:
        text = tr("The input “{name}” is gone from the project. Add it again.")
        if not origin["loaded"]:
            text = tr("The input “{name}” is gone from its folder. Add it to the project.")
    elif layer.featureCount() != origin["count"]:
        text = tr("The inputs have changed since the run. Run the tool again.")
    elif "crs" in origin and layer.isSpatial() and not _is_in(layer, origin["crs"]):
        text = tr(
            "The CRS of “{name}” has changed since the run. Set it back, or run the tool again."
        )
    else:
        return layer
    raise CentdianError(text.format(name=(origin["name"] if layer is None else layer.name())))


def _is_in(layer: QgsVectorLayer, wkt: str | None) -> bool:
    """Another version of QGIS may word the same CRS otherwise."""
    then = QgsCoordinateReferenceSystem.fromWkt(wkt or "")
    now = layer.crs()
    return then == now or (then.isValid() and then.toProj() == now.toProj())


def _plainly(work: Callable[[], Any]) -> tuple[Any, str]:
    """Only an error's text leaves the thread, since its traceback holds pyproj's objects."""
    try:
        return work(), ""
    except CentdianError as error:
        return None, str(error)


def _set_up(
    inputs: Inputs,
    tool: str,
    curve: Curve,
    thread: ThreadPoolExecutor,
    held: list[WhatIf],
    feedback: QgsProcessingFeedback,
) -> Floats:
    values = {**inputs.values, **{name: inputs.read(name, feedback) for name in inputs.layers}}

    def build() -> Floats:
        require(["shapely", "pyproj", "scipy"])
        from ...algorithms.tools.whatif import WhatIf

        held.append(
            WhatIf.read(
                tool, with_sources(values), curve, Feedback(progress=lambda _: check(feedback))
            )
        )
        return held[0].homes

    check(feedback)
    homes, why = thread.submit(_plainly, build).result()
    if why:
        raise CentdianError(why)
    return homes
