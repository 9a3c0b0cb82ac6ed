"""What-if on the map: the tool that changes the plan, and the red that answers it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from qgis.gui import QgsMapCanvas, QgsMapTool
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ...algorithms.arrays import Floats
from ...algorithms.messages import tr
from ...algorithms.results.curves import MapStation
from .mover import Mover
from .overlay import Overlay
from .session import Session

if TYPE_CHECKING:
    from ...algorithms.tools.whatif import TrialScore
    from ...algorithms.tools.whatif_study import TrialForecast

_HOW_TO = tr("On the map: drag a station, double-click to add one, right-click to remove one.")


class Trial(QObject):
    """Joins the map tool and the overlay to a session, for as long as what-if is on.

    `hinted` says what the user may do. `ended` has a reason, unless another tool was taken.
    """

    hinted = pyqtSignal(str)
    ended = pyqtSignal(str)

    def __init__(self, session: Session, canvas: QgsMapCanvas, overlay: Overlay) -> None:
        super().__init__()
        self.session = session
        self._canvas = canvas
        self._overlay = overlay
        self._mover: Mover | None = None
        self._tool_before: QgsMapTool | None = None
        session.ready.connect(self._ready)
        session.answered.connect(self._answered)
        session.noted.connect(self._noted)
        session.failed.connect(self._failed)
        session.ended.connect(self.ended)

    def show(self, stations: list[MapStation]) -> None:
        """Draw these stations, and have them measured once the session is ready."""
        self._overlay.show_plan(stations)
        if self._mover is not None:
            self.session.ask(stations)

    def _ready(self, buildings: Floats) -> None:
        self._overlay.set_buildings(buildings)
        self._tool_before = self._canvas.mapTool()
        self._mover = Mover(self._canvas, self._overlay, self.show, self.hinted.emit)
        self._canvas.setMapTool(self._mover)
        self._mover.deactivated.connect(self._tool_lost)
        self.hinted.emit(_HOW_TO)
        self.show(self._overlay.stations)

    def _answered(self, figures: TrialScore | TrialForecast) -> None:
        self._overlay.show_beyond(figures.is_beyond)

    def _noted(self, notes: list[str]) -> None:
        self.hinted.emit("\n".join([_HOW_TO, *notes]))

    def _failed(self) -> None:
        """Clear the red, which is that of the plan before."""
        self._overlay.show_beyond(None)

    def _tool_lost(self) -> None:
        """End, as the user has taken another map tool. The plan stays on the map."""
        self._drop_tool()
        self.ended.emit("")

    def _drop_tool(self) -> Mover | None:
        """Let go of the map tool, and give it if there was one."""
        mover = self._mover
        self._mover = None
        if mover is not None:
            mover.deactivated.disconnect(self._tool_lost)
            mover.deleteLater()
        return mover

    def close(self) -> None:
        if (mover := self._drop_tool()) is not None:
            self._canvas.unsetMapTool(mover)
            if self._tool_before is not None and not sip.isdeleted(self._tool_before):
                self._canvas.setMapTool(self._tool_before)
        self.session.close()
        self._overlay.show_beyond(None)
