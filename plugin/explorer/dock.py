"""The dock: which front or study is shown, which of its plans, and the plan that is being tried."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsProject
from qgis.gui import QgisInterface, QgsDockWidget
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtWidgets import QComboBox, QHBoxLayout, QLabel, QPushButton, QVBoxLayout, QWidget

from ...algorithms.messages import CentdianError, tr
from ...algorithms.results.curves import MapStation
from . import keeping, results
from .hiding import LayerHider
from .job import Job
from .overlay import Overlay
from .panels.front import FrontPanel
from .panels.study import StudyPanel
from .reports import folder_of
from .session import Session
from .trial import Trial

_FRONT_LINES = 9
_STUDY_LINES = 5
_HINT_LINES = 2
"""The room that is kept for words, so that the panel above does not change size under a drag."""


class Explorer(QgsDockWidget):
    """Above is the panel `front` or `study`, and below are the `words`, buttons and `hint`."""

    def __init__(self, iface: QgisInterface) -> None:  # noqa: QGS105
        super().__init__(tr("Centdian explorer"), iface.mainWindow())
        self.setObjectName("CentdianExplorer")
        self._canvas = iface.mapCanvas()
        self._project = QgsProject.instance()
        self._key: str | None = None
        self._plans: results.RunPlans | None = None
        self._job: Job | None = None
        self.trial: Trial | None = None
        self.overlay: Overlay | None = None
        self._hider = LayerHider(self._project)
        self._build()
        # Layers come and go many at a time, and a new one is in the tree only a moment later.
        self._refresh_timer = QTimer(self)
        self._refresh_timer.setSingleShot(True)
        self._refresh_timer.timeout.connect(self.refresh)
        self._project_signals = (
            self._project.layersAdded,
            self._project.layersRemoved,
            self._project.readProject,
            self._project.layerTreeRoot().nameChanged,
        )
        for signal in self._project_signals:
            signal.connect(self._project_changed)
        self.closed.connect(self._clear)
        self.opened.connect(self._project_changed)

    def _build(self) -> None:
        self.results = QComboBox()
        self.results.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.front = FrontPanel()
        self.study = StudyPanel()
        self.words = _plain_label()
        self.hint = _plain_label()
        _keep_room(self.hint, _HINT_LINES)
        self.what_if = QPushButton(tr("What if"))
        self.what_if.setCheckable(True)
        self.what_if.setToolTip(tr("Move, add or remove stations on the map, and see the figures"))
        self.keep = QPushButton()
        self.keep.setToolTip(tr("Add the stations that are shown to the project, as a layer"))
        buttons = QHBoxLayout()
        buttons.addWidget(self.what_if)
        buttons.addWidget(self.keep)
        body = QWidget()
        column = QVBoxLayout(body)
        column.addWidget(self.results)
        column.addWidget(self.front, stretch=1)
        column.addWidget(self.study, stretch=1)
        column.addWidget(self.words)
        column.addLayout(buttons)
        column.addWidget(self.hint)
        self.setWidget(body)
        self._show_panel()
        self.results.activated.connect(lambda: self.refresh(self.results.currentData()))
        self.front.curve_changed.connect(self._stop_trying)
        self.front.chosen.connect(self._show_chosen)
        self.study.chosen.connect(self._show_chosen)
        self.study.changed.connect(self._show_forecast)
        self.what_if.clicked.connect(lambda on: self._start_trying() if on else self._stop_trying())
        self.keep.clicked.connect(self._keep)

    @property
    def _is_study(self) -> bool:
        return self._plans is not None and self._plans.study is not None

    @property
    def _panel(self) -> FrontPanel | StudyPanel:
        return self.study if self._is_study else self.front

    def _show_panel(self) -> None:
        self.front.setVisible(not self._is_study)
        self.study.setVisible(self._is_study)
        self.keep.setText(tr("Keep as a proposal") if self._is_study else tr("Keep"))
        _keep_room(self.words, _STUDY_LINES if self._is_study else _FRONT_LINES)

    def _project_changed(self, *_: object) -> None:
        if self._key not in results.results_in(self._project):
            self._clear()
        self._refresh_timer.start(0)

    def refresh(self, layer_id: str | None = None) -> None:
        """List the project's results, and show that of this layer, or else the same as before."""
        if not self.isVisible():
            return
        found = results.results_in(self._project)
        asked = [key for key, layers in found.items() if layer_id in [each.id() for each in layers]]
        key = next((each for each in [*asked, self._key, *found] if each in found), None)
        self.results.clear()
        for number, layers in enumerate(found.values(), 1):
            title = results.title(layers, self._project)
            self.results.addItem(f"{number}. {title}", layers[0].id())
        if key is None:
            self._clear()
            text = tr(
                "There is no study or front in the project. Run “The whole study”, “Plan several "
                "stations”, or a trade-off tool."
            )
            self.words.setText(text)
            return
        self.results.setCurrentIndex(list(found).index(key))
        is_another = key != self._key
        if is_another:
            self._clear()
            self._key = key
            try:
                load = results.loader(found[key], self._project)
                self._job = Job(tr("Reading the plans"), load, self._loaded)
            except CentdianError as error:
                self.words.setText(str(error))
        if is_another or layer_id:  # a run's layers arrive one at a time
            self._hider.hide(results.showing_plans(found[key]))

    def _loaded(self, plans: results.RunPlans | None, why: str) -> None:
        self._plans = plans
        self._job = None
        if plans is None:
            self.words.setText(why)
            return
        if plans.crs is not None:
            outlines = plans.study.outlines if plans.study else {}
            self.overlay = Overlay(self._canvas, plans.crs, outlines)
        self._show_panel()
        self._stop_trying()
        if plans.study:
            self.study.show_options(plans.study.options)
        else:
            self.front.show_curves(plans.curves, plans.units)
        self._panel.setFocus()

    def _show_chosen(self) -> None:
        """Show the plan that the user has chosen in the panel."""
        stations = self._panel.stations
        is_mapped = self.overlay is not None and bool(stations)
        self.words.setText(self._panel.words)
        self.keep.setEnabled(is_mapped)
        self.what_if.setEnabled(is_mapped)
        if self._is_study and not is_mapped:
            self._stop_trying()
        if not is_mapped and not (self._is_study and self._plans and self._plans.run):
            self.hint.setText(
                tr("To see the stations on the map, load this result's sites and plans too.")
            )
        if self.trial is not None and self._is_study:
            self.trial.session.crews = self.study.option.crews
        self.show_plan(stations)

    def _show_forecast(self) -> None:
        self.words.setText(self.study.words)
        if self.overlay is not None:
            self.overlay.show_shades(self.study.shades, self.study.district)

    def show_plan(self, stations: list[MapStation]) -> None:
        """Draw these stations, and measure them if what-if is on."""
        if self.trial is not None:
            self.trial.show(stations)
        elif self.overlay is not None:
            self.overlay.show_plan(stations)

    def _start_trying(self) -> None:
        plans = self._plans
        subject = (plans.study if plans else None) or self.front.chart.curve
        if plans is None or subject is None or self.overlay is None:
            return
        try:
            if plans.run is None:
                raise CentdianError(plans.why_not)
            session = Session(plans.run, subject, self._project)
        except CentdianError as error:
            self._stop_trying(str(error))
            return
        self.trial = Trial(session, self._canvas, self.overlay)
        self.trial.hinted.connect(self.hint.setText)
        self.trial.ended.connect(self._stop_trying)
        session.answered.connect(self._answered)
        session.failed.connect(self._failed)
        if plans.study:
            session.crews = self.study.option.crews
            self.hint.setText(tr("Reading the study's inputs. With a log, that takes a while…"))
        else:
            self.hint.setText(tr("Reading the buildings…"))

    def _answered(self, figures: Any) -> None:
        self._panel.show_trial(figures)
        self.words.setText(self._panel.words)

    def _failed(self, why: str) -> None:
        self._panel.show_trial(None)
        self.words.setText(why)

    def _stop_trying(self, why: str = "") -> None:
        trial = self.trial
        self.trial = None
        if trial is not None:
            trial.close()
        self.what_if.setChecked(False)
        if why:
            self.hint.setText(tr("What-if is off. {why}", why=why))
        elif self._is_study:
            self.hint.setText(tr("Choose an option, and a district for its before and after."))
        else:
            self.hint.setText(tr("Drag along the curve, or use the arrow keys."))

    def _keep(self) -> None:
        overlay = self.overlay
        project = self._project
        if overlay is None:
            return
        try:
            if self._is_study:
                crews = self.study.option.crews
                folder = self._study_folder()
                said = keeping.keep_proposal(overlay.stations, crews, overlay.crs, folder, project)
                self.hint.setText(said)
            else:
                keeping.keep_plan(overlay.stations, overlay.crs, project)
        except CentdianError as error:
            self.hint.setText(str(error))

    def _study_folder(self) -> Path | None:
        layers = results.results_in(self._project).get(self._key or "", [])
        return next(filter(None, map(folder_of, layers)), None)

    def _clear(self) -> None:
        """Go back to an empty dock, with nothing on the map."""
        self._stop_trying()
        if self._job is not None:
            self._job.abandon()
        if self.overlay is not None:
            self.overlay.remove()
        self._hider.hide([])
        self._key = None
        self._plans = None
        self._job = None
        self.overlay = None
        self.front.show_curves([], None)
        self.study.show_options([])
        self._show_panel()
        self.words.clear()
        self.hint.clear()
        self.what_if.setEnabled(False)
        self.keep.setEnabled(False)

    def unload(self) -> None:
        for signal in self._project_signals:
            signal.disconnect(self._project_changed)
        self.opened.disconnect(self._project_changed)
        self._refresh_timer.stop()
        self._clear()
        self._hider.close()


def _plain_label() -> QLabel:
    label = QLabel()
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(True)
    label.setAlignment(Qt.AlignmentFlag.AlignTop)
    return label


def _keep_room(label: QLabel, lines: int) -> None:
    label.setMinimumHeight(lines * label.fontMetrics().lineSpacing())
