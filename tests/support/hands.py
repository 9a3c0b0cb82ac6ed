"""Real mouse events, and the explorer as a user meets it."""

from qgis.PyQt.QtCore import QPoint, Qt
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QAction, QDockWidget

from .window import iface, project, wait

LEFT = Qt.MouseButton.LeftButton
RIGHT = Qt.MouseButton.RightButton
PLAIN = Qt.KeyboardModifier.NoModifier
window = iface.mainWindow()
canvas = iface.mapCanvas()


def mouse(act, widget, at, button=LEFT):
    """Through the window system's queue, as a hand's would come."""
    place = widget.mapTo(window, at if isinstance(at, QPoint) else at.toPoint())
    given = (place,) if act.__name__ == "mouseMove" else (button, PLAIN, place)
    act(window.windowHandle(), *given)
    wait(seconds=0.03)


def click(widget):
    mouse(QTest.mouseClick, widget, widget.rect().center())


def drag(widget, start, end, let_go=True):
    mouse(QTest.mousePress, widget, start)
    for share in (0.3, 0.6, 1):
        mouse(QTest.mouseMove, widget, start + (end - start) * share)
    if let_go:
        mouse(QTest.mouseRelease, widget, end)


def dock():
    return window.findChild(QDockWidget, "CentdianExplorer")


def markers():
    return sum(type(item).__name__ == "Overlay" for item in canvas.scene().items())


def layer(name):
    return project.mapLayersByName(name)[0]


def open_dock():
    window.findChild(QAction, "CentdianExplore").trigger()
    wait(lambda: dock().front.chart.curve or dock().study.rows, 20)
    wait()


def try_it():
    dock().words.clear()
    click(dock().what_if)
    wait(lambda: dock().words.text() or "is off" in dock().hint.text(), 120)
    return dock().hint.text()


def settle():
    """Wait until what-if has answered the last plan."""
    wait(lambda: not dock().trial.session.is_measuring, 60)


def plan_shown():
    """Each district's mean and share in the explorer. The whole town's name is empty."""
    return {row.district or "": [row.mean, row.share] for row in dock().study.rows}


def forecast_of(forecast, option):
    """The same from a layer FORECAST."""
    rows = forecast.getFeatures(f"option = '{option}'")
    return {row["district"] or "": [row["mean"], row["share"]] for row in rows}


def zoom_to(name):
    extent = canvas.mapSettings().layerExtentToOutputExtent(layer(name), layer(name).extent())
    canvas.setExtent(extent)
    canvas.refresh()


def pixel(status, nth=0):
    overlay = dock().overlay
    return overlay.pixel_of([s for s in overlay.stations if s.status == status][nth]).toPoint()


def statuses():
    wait()
    return sorted(station.status for station in dock().overlay.stations)
