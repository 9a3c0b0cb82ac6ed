"""Time, peak memory and the wait after Cancel, each size in a process of its own."""

from __future__ import annotations

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from threading import Timer
from threading import enumerate as threads
from time import perf_counter

from qgis.core import QgsProcessingFeedback, QgsProject

from . import data
from .session import opened, run, start
from .timing import header, resident, row, timed


def measure(path: str, small: str) -> tuple[float, int, float]:
    start()
    layer = opened(path)
    run("centdian:tradeoff", small)  # so that the imports count as QGIS's own
    before = resident("VmRSS")
    seconds, _ = timed(lambda: run("centdian:tradeoff", layer))
    peak = resident("VmHWM") - before
    waits = []
    for share in (0.1, 0.3, 0.5, 0.6, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95):
        feedback = QgsProcessingFeedback(False)
        Timer(share * seconds, feedback.cancel).start()
        pressed = perf_counter() + share * seconds
        run("centdian:tradeoff", layer, feedback)
        waits.append(perf_counter() - pressed)
        for thread in threads()[1:]:
            thread.join()
    QgsProject.instance().clear()
    return seconds, peak, max(waits)


def main() -> None:
    header("input", "time", "peak bytes a building", "longest wait after Cancel")
    for make, n in [(data.points, 10**6), (data.points, 10**7), (data.footprints, 10**6)]:
        with ProcessPoolExecutor(1, get_context("spawn")) as process:
            seconds, peak, wait = process.submit(measure, make(n), data.points(100)).result()
        row(f"{n:,} {make.__name__}", f"{seconds:.2f} s", peak // n, f"{wait:.2f} s")
