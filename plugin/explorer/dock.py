"""The dock: which front is shown, where on it, and the plan that is being tried."""

from __future__ import annotations

from typing import TYPE_CHECKING

from qgis.core import QgsProject
from qgis.gui import QgisInterface, QgsDockWidget
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtWidgets import QComboBox, QHBoxLayout, QLabel, QPushButton, QVBoxLayout, QWidget

from ...algorithms.messages import CentdianError, tr
from ...algorithms.results import curves, names
from ...algorithms.results.curves import Station
from . import keeping, results
from .chart import Chart
from .hiding import Hidden
from .job import Job
from .overlay import Overlay
from .session import Session
from .trial import Trial

if TYPE_CHECKING:
    from ...algorithms.tools.whatif import Tried

_SLIDE = tr("Drag along the curve, or use the arrow keys.")


class Explorer(QgsDockWidget):
    def __init__(self, iface: QgisInterface) -> None:  # noqa: QGS105
        super().__init__(tr("Centdian explorer"), iface.mainWindow())
        self.setObjectName("CentdianExplorer")
        self._canvas = iface.mapCanvas()
        self._project = QgsProject.instance()
        self._key: str | None = None
        self._result: results.Result | None = None
        self._job: Job | None = None
        self._trial: Trial | None = None
        self.overlay: Overlay | None = None
        self._hidden = Hidden(self._project)
        self._build()
        # Layers come and go many at a time, and a new one is in the tree only a moment later.
        self._soon = QTimer(self)
        self._soon.setSingleShot(True)
        self._soon.timeout.connect(self.refresh)
        self._signals = (
            self._project.layersAdded,
            self._project.layersRemoved,
            self._project.readProject,
            self._project.layerTreeRoot().nameChanged,
        )
        for signal in self._signals:
            signal.connect(self._project_changed)
        self.closed.connect(self._forget)
        self.opened.connect(self._project_changed)

    def _build(self) -> None:
        self.fronts = QComboBox()
        self.districts = QComboBox()
        self.chart = Chart()
        self.words = QLabel()
        self.hint = QLabel()
        self.what_if = QPushButton(tr("What if"))
        self.keep = QPushButton(tr("Keep"))
        self.what_if.setCheckable(True)
        self.what_if.setToolTip(tr("Move, add or remove stations on the map, and see the figures"))
        self.keep.setToolTip(tr("Add the stations that are shown to the project, as a layer"))
        for label, lines in [(self.words, 9), (self.hint, 2)]:
            label.setTextFormat(Qt.TextFormat.PlainText)
            label.setWordWrap(True)
            label.setAlignment(Qt.AlignmentFlag.AlignTop)
            # The chart must not change its size under a drag.
            label.setMinimumHeight(lines * label.fontMetrics().lineSpacing())
        for box in (self.fronts, self.districts):
            box.setSizeAdjustPolicy(
                QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
            )
        body = QWidget()
        buttons = QHBoxLayout()
        column = QVBoxLayout(body)
        for widget in (self.fronts, self.districts, self.chart, self.words):
            column.addWidget(widget, stretch=int(widget is self.chart))
        buttons.addWidget(self.what_if)
        buttons.addWidget(self.keep)
        column.addLayout(buttons)
        column.addWidget(self.hint)
        self.setWidget(body)
        self.fronts.activated.connect(lambda: self.refresh(self.fronts.currentData()))
        self.districts.currentIndexChanged.connect(self._show_curve)
        self.chart.chosen.connect(self._show_stop)
        self.what_if.clicked.connect(lambda on: self._start_trying() if on else self._stop_trying())
        self.keep.clicked.connect(self._keep)

    def _project_changed(self, *_: object) -> None:
        if self._key not in results.fronts_in(self._project):
            self._forget()
        self._soon.start(0)

    def refresh(self, layer_id: str | None = None) -> None:
        """List the project's fronts, and show that of this layer, or else the same as before."""
        if not self.isVisible():
            return
        found = results.fronts_in(self._project)
        keys = [key for key, layers in found.items() if layer_id in [each.id() for each in layers]]
        key = next((each for each in [*keys, self._key, *found] if each in found), None)
        self.fronts.clear()
        for number, layers in enumerate(found.values(), 1):
            title = results.title(layers, self._project)
            self.fronts.addItem(f"{number}. {title}", layers[0].id())
        self.fronts.setCurrentIndex(list(found).index(key) if key else -1)
        if key is None:
            self._forget()
            self.words.setText(
                tr(
                    "There is no front in the project. Run “Plan several stations”, or a trade-off "
                    "tool."
                )
            )
        elif key != self._key:
            self._forget()
            self._key = key
            self._hidden.hide(found[key])
            try:
                self._job = Job(
                    tr("Reading the front"), results.loader(found[key], self._project), self._loaded
                )
            except CentdianError as error:
                self.words.setText(str(error))

    def _loaded(self, result: results.Result | None, why: str) -> None:
        self._result = result
        self._job = None
        if result is None:
            self.words.setText(why)
            return
        if result.crs is not None:
            self.overlay = Overlay(self._canvas, result.crs)
        self.districts.setVisible(len(result.curves) > 1)
        for district in (curve.district for curve in result.curves):
            name = "NULL" if district is None else names.short(str(district))
            self.districts.addItem(tr("District {name}", name=name))
        self.chart.setFocus()

    def _show_curve(self, index: int) -> None:
        self._stop_trying()
        if self._result and index >= 0:
            self.chart.show_curve(self._result.curves[index], self._result.units)
            self._show_stop()

    def _show_stop(self) -> None:
        chart = self.chart
        if chart.curve is None:
            return
        stop = chart.stops[chart.index]
        stops = chart.curve.stops
        following = stops[chart.index + 1] if chart.index + 1 < len(stops) else None
        self.words.setText(curves.told(stop, following, chart.curve.today, chart.units))
        is_mapped = self.overlay is not None and bool(stop.stations)
        self.keep.setEnabled(is_mapped)
        self.what_if.setEnabled(is_mapped)
        if not is_mapped:
            self.hint.setText(
                tr("To see the stations on the map, load this result's sites and plans too.")
            )
        self.show_plan(stop.stations)

    def show_plan(self, stations: list[Station]) -> None:
        if self._trial is not None:
            self._trial.show(stations)
        elif self.overlay is not None:
            self.overlay.show_plan(stations)

    def _start_trying(self) -> None:
        result = self._result
        curve = self.chart.curve
        if result is None or curve is None or self.overlay is None:
            return
        try:
            if result.run is None:
                raise CentdianError(result.why_not)
            session = Session(result.run, curve, self._project)
        except CentdianError as error:
            self._stop_trying(str(error))
            return
        self._trial = Trial(session, self._canvas, self.overlay)
        self._trial.hinted.connect(self.hint.setText)
        self._trial.ended.connect(self._stop_trying)
        session.answered.connect(self._answered)
        session.failed.connect(self._tell)
        self.hint.setText(tr("Reading the buildings…"))

    def _answered(self, tried: Tried) -> None:
        is_own = tried.stations != self.chart.stops[self.chart.index].stations
        self._tell(tried.words, tried.score[:2] if is_own else None)

    def _tell(self, words: str, figures: tuple[float, float] | None = None) -> None:
        self.chart.tried = figures
        self.chart.update()
        self.words.setText(words)

    def _stop_trying(self, why: str = "") -> None:
        trial = self._trial
        self._trial = None
        if trial is not None:
            trial.close()
        self.what_if.setChecked(False)
        self.hint.setText(tr("What-if is off. {why}", why=why) if why else _SLIDE)

    def _keep(self) -> None:
        if self.overlay is None:
            return
        layer = keeping.layer_of(self.overlay.stations, self.overlay.crs)
        if self._project.addMapLayer(layer) is None:
            self.hint.setText(tr("QGIS could not add the layer to the project."))

    def _forget(self) -> None:
        """Back to an empty dock, with nothing on the map."""
        self._stop_trying()
        if self._job is not None:
            self._job.disown()
        if self.overlay is not None:
            self.overlay.remove()
        self._hidden.hide([])
        self._key = self._result = self._job = self.overlay = None
        self.districts.clear()
        self.districts.hide()
        self.chart.show_curve(None, None)
        self.words.clear()
        self.hint.clear()
        self.what_if.setEnabled(False)
        self.keep.setEnabled(False)

    def shut(self) -> None:
        for signal in self._signals:
            signal.disconnect(self._project_changed)
        self.opened.disconnect(self._project_changed)
        self._soon.stop()
        self._forget()
        self._hidden.close()
