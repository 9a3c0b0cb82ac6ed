"""The panel of a study: its options, and each district's forecast under the chosen one."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.PyQt.QtCore import QSignalBlocker, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import (
    QAbstractItemView,
    QComboBox,
    QHeaderView,
    QListWidget,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from ....algorithms.messages import tr
from ....algorithms.results import names
from ....algorithms.results.curves import MapStation
from ....algorithms.results.forecasts import ForecastRow, StudyOption, before_and_after, verdict
from . import colours
from .colours import Colouring, Shade

if TYPE_CHECKING:
    from ....algorithms.tools.whatif_study import TrialForecast

_MOST_LISTED = 7  # options that are seen at once: today, a proposal, and the usual five
_RIGHT: Any = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_COLOURED_COLUMNS = {2: Colouring.MEAN, 4: Colouring.SHARE, 5: Colouring.VERDICT}


class StudyPanel(QWidget):
    """`changed` says that the words or the shades are others, while the stations are the same."""

    chosen = pyqtSignal()
    changed = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self._options: list[StudyOption] = []
        self._index = 0
        self._rules: dict[str, list[ForecastRow]] = {}
        self._is_own = False
        self._colouring = Colouring.MEAN
        self.rows: list[ForecastRow] = []
        self.district: str | None = None
        self.options = QListWidget()
        self.rules = QComboBox()
        self.colourings = QComboBox()
        self.table = _district_table()
        self.options.setAccessibleName(tr("The study's options"))
        self.options.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.rules.setToolTip(tr("The rule that the districts are judged by"))
        self.colourings.addItems([*colours.TITLES.values()])
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.options)
        for box in (self.rules, self.colourings):
            box.setSizeAdjustPolicy(
                QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
            )
            column.addWidget(box)
        column.addWidget(self.table, stretch=1)
        self.setFocusProxy(self.options)
        self.options.itemSelectionChanged.connect(self._choose_option)
        self.rules.activated.connect(self._fill_table)
        self.colourings.activated.connect(self._choose_colouring)
        self.table.itemSelectionChanged.connect(self._choose_district)

    def show_options(self, options: list[StudyOption]) -> None:
        """List these options, and choose the first that has stations."""
        self._options = options
        self._rules = {}
        self.rows = []
        self.district = None
        with QSignalBlocker(self.options):
            self.options.clear()
        self.rules.clear()
        if not options:
            return
        self.options.addItems([each.title for each in options])
        height = self.options.sizeHintForRow(0) * min(len(options), _MOST_LISTED)
        self.options.setFixedHeight(height + 2 * self.options.frameWidth())
        self.rules.addItems([*options[0].rows])
        self.options.setCurrentRow(next((i for i, o in enumerate(options) if o.stations), 0))

    def _choose_option(self) -> None:
        if selected := self.options.selectedIndexes():
            self._index = selected[0].row()
            self._rules = self.option.rows
            self._is_own = False
            self._fill_table()
            self.chosen.emit()

    def _choose_colouring(self, index: int) -> None:
        self._colouring = Colouring(index)
        self.changed.emit()

    def _choose_district(self) -> None:
        if selected := self.table.selectedIndexes():
            self.district = self.rows[selected[0].row()].district
            self.changed.emit()

    @property
    def option(self) -> StudyOption:
        """The option that was chosen last. A plan of the user's own starts from it."""
        return self._options[self._index]

    @property
    def stations(self) -> list[MapStation]:
        return self.option.stations

    @property
    def _is_today(self) -> bool:
        return self._index == 0 and not self._is_own

    def show_trial(self, trial: TrialForecast | None) -> None:
        """Show what-if's forecast in place of the option's. None is a plan that has none."""
        self._rules = trial.rows if trial else {}
        self._is_own = trial is None or trial.stations != self.stations
        if self._is_own:  # so that a click on the option leads back to it
            self.options.clearSelection()
        self._fill_table()

    @property
    def words(self) -> str:
        """The figures of the chosen district or of the whole town, and those of today."""
        if not self.rows:
            return ""
        row = self.rows[self._chosen_row()]
        rows_today = [] if self._is_today else self._options[0].rows[self.rules.currentText()]
        today = next((each for each in rows_today if each.district == row.district), None)
        title = self.option.title
        if self._is_own:
            title = tr("A plan of your own")
        elif self._index and self.stations == self._options[0].stations:
            title = tr("{option}: nothing changes. The report says why.", option=title)
        return f"{title}\n{before_and_after(row, today)}"

    @property
    def shades(self) -> dict[str, Shade]:
        """How each district is drawn on the map, by its name."""
        colouring = Colouring(self.colourings.currentIndex())
        return {row.district: colours.shade(row, colouring) for row in self.rows if row.district}

    def _chosen_row(self) -> int:
        return next((i for i, row in enumerate(self.rows) if row.district == self.district), 0)

    def _fill_table(self) -> None:
        """List the whole town, and then the districts: the most changed, or else worst, first."""
        rows = self._rules.get(self.rules.currentText(), [])
        self.rows = sorted(rows, key=_rank)
        has_changes = not self._is_today and bool(self._options[0].stations)
        self.colourings.setEnabled(has_changes)
        self.colourings.setCurrentIndex(self._colouring if has_changes else Colouring.VERDICT)
        with QSignalBlocker(self.table):
            self.table.setRowCount(len(self.rows))
            for number, row in enumerate(self.rows):
                for column, item in enumerate(_items(row, has_changes)):
                    self.table.setItem(number, column, item)
            self.table.setCurrentCell(self._chosen_row(), 0)
        # Left to fit themselves, the columns would measure all their cells after each new one.
        for column in range(1, self.table.columnCount()):
            self.table.resizeColumnToContents(column)
        self.changed.emit()


def _district_table() -> QTableWidget:
    headings = [tr("District"), tr("Mean"), "±", tr("In time"), "±", tr("Rule")]
    table = QTableWidget(0, len(headings))
    table.setHorizontalHeaderLabels(headings)
    table.setAccessibleName(tr("The districts' forecasts"))
    table.setToolTip(tr("Means are in min:s. ± is the change from today, in seconds or points."))
    table.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
    table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
    table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
    table.setWordWrap(False)
    table.setTabKeyNavigation(False)
    table.verticalHeader().hide()
    table.verticalHeader().setDefaultSectionSize(table.fontMetrics().height() * 4 // 3)
    table.horizontalHeader().setHighlightSections(False)
    table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
    return table


def _rank(row: ForecastRow) -> tuple[bool, int, float]:
    share = 2 if row.share is None else row.share  # past any share, so that such rows come last
    return row.district is not None, -round(abs(row.d_mean or 0)), share


def _items(row: ForecastRow, has_changes: bool) -> list[QTableWidgetItem]:
    """A row's cells. Those that the map can show have its colours, and so are its legend."""
    minutes, seconds = divmod(round(row.mean or 0), 60)
    changes = [colours.shade(row, each).label for each in (Colouring.MEAN, Colouring.SHARE)]
    if row.district is None and row.d_mean is not None:  # one station changes a city but little
        changes = [f"{row.d_mean:+,.1f} s", f"{100 * (row.d_share or 0):+.1f}"]
    d_mean, d_share = (each.replace("-", "−") if has_changes else "" for each in changes)
    texts = [
        tr("Whole town") if row.district is None else names.short(row.district),
        "" if row.mean is None else f"{minutes}:{seconds:02}",
        d_mean,
        "" if row.share is None else f"{row.share:.1%}",
        d_share,
        verdict(row),
    ]
    items = [QTableWidgetItem(text) for text in texts]
    for item in items[1:-1]:
        item.setTextAlignment(_RIGHT)
    for column, colouring in _COLOURED_COLUMNS.items():
        if texts[column] and (colour := colours.shade(row, colouring).colour):
            items[column].setBackground(QColor(colour))
            items[column].setForeground(QColor(colours.INK))
    return items
