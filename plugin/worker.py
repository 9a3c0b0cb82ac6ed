"""Runs the mathematics in a short-lived Python thread, while the calling thread minds QGIS.

pyproj 3.7 ties its PROJ context to Python's thread state. Qt reuses its threads after that state
is gone, and the second run crashes (pyproj issue 1622). So pyproj is imported, called and dropped
only in here, and nothing but plain data comes back. It also lets Cancel answer at once.
"""

from __future__ import annotations

import traceback
from collections.abc import Callable
from queue import SimpleQueue
from threading import Event, Thread
from typing import TypeVar

from qgis.core import QgsProcessingFeedback

from ..algorithms.messages import CentdianError, Feedback

T = TypeVar("T")
_POLL_SECONDS = 0.05  # between two looks at Cancel, the progress and the messages


class CancelledError(Exception):
    """The user pressed Cancel."""


def check_cancel(feedback: QgsProcessingFeedback) -> None:
    """Raise if the user has pressed Cancel."""
    if feedback.isCanceled():
        raise CancelledError


def push_message(feedback: QgsProcessingFeedback, text: str, is_warning: bool) -> None:
    (feedback.pushWarning if is_warning else feedback.pushInfo)(text)


def in_thread(job: Callable[[Feedback], T], feedback: QgsProcessingFeedback) -> T:
    """The job's result. Its messages and progress reach `feedback` from the calling thread."""
    messages: SimpleQueue[tuple[str, bool]] = SimpleQueue()
    abandoned = Event()
    done = 0.0
    results: list[T] = []
    errors: list[str] = []

    def progress(share: float) -> None:
        nonlocal done
        if abandoned.is_set():
            raise CancelledError
        done = max(done, share)

    def work() -> None:
        # Only the text of an error leaves, since its traceback holds on to pyproj's objects.
        try:
            results.append(job(Feedback(lambda *message: messages.put(message), progress)))
        except CentdianError as error:
            errors.append(str(error))
        except Exception:
            errors.append(traceback.format_exc())

    thread = Thread(target=work, name="centdian")
    thread.start()
    try:
        while thread.is_alive() or not messages.empty():
            thread.join(_POLL_SECONDS)
            check_cancel(feedback)
            feedback.setProgress(100 * done)
            while not messages.empty():
                push_message(feedback, *messages.get())
    finally:
        abandoned.set()
    if errors:
        raise CentdianError(errors[0])
    return results[0]
