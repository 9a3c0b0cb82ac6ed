"""The panel of a trade-off: its front as a chart, for one district at a time."""

from __future__ import annotations

from typing import TYPE_CHECKING

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QComboBox, QVBoxLayout, QWidget

from ....algorithms.messages import tr
from ....algorithms.results import curves, names
from ....algorithms.results.curves import Curve, MapStation
from ....algorithms.units import Units
from .chart import Chart

if TYPE_CHECKING:
    from ....algorithms.tools.whatif import TrialScore


class FrontPanel(QWidget):
    """`curve_changed` comes before `chosen` when the user takes another district."""

    chosen = pyqtSignal()
    curve_changed = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self._curves: list[Curve] = []
        self._units: Units | None = None
        self._trial_words = ""
        self.districts = QComboBox()
        self.districts.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.chart = Chart()
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.districts)
        column.addWidget(self.chart, stretch=1)
        self.setFocusProxy(self.chart)
        self.districts.currentIndexChanged.connect(self._show_curve)
        self.chart.chosen.connect(self._choose)

    def show_curves(self, found: list[Curve], units: Units | None) -> None:
        """Show the first of these curves, or nothing."""
        self._curves = found
        self._units = units
        self.districts.clear()
        self.chart.show_curve(None, None)
        self.districts.setVisible(len(found) > 1)
        for curve in found:
            name = "NULL" if curve.district is None else names.short(str(curve.district))
            self.districts.addItem(tr("District {name}", name=name))

    def _show_curve(self, index: int) -> None:
        if index >= 0:
            self.curve_changed.emit()
            self.chart.show_curve(self._curves[index], self._units)
            self._choose()

    def _choose(self) -> None:
        self._trial_words = ""
        self.chosen.emit()

    @property
    def stations(self) -> list[MapStation]:
        """Those of the stop that is chosen on the chart."""
        return self.chart.stops[self.chart.index].stations

    @property
    def words(self) -> str:
        """What-if's answer if there is one, and else the chosen stop's figures."""
        chart = self.chart
        if self._trial_words or chart.curve is None:
            return self._trial_words
        stops = chart.curve.stops
        following = stops[chart.index + 1] if chart.index + 1 < len(stops) else None
        return curves.stop_in_words(
            chart.stops[chart.index], following, chart.curve.today, chart.units
        )

    def show_trial(self, trial: TrialScore | None) -> None:
        """Mark a plan of the user's own on the chart. None is a plan that has no figures."""
        self._trial_words = trial.words if trial else ""
        self.chart.tried = trial.score[:2] if trial and trial.stations != self.stations else None
        self.chart.update()
