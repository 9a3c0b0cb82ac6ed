"""Work in QGIS's task manager, whose answer can be thrown away."""

from __future__ import annotations

import traceback
from collections.abc import Callable
from typing import Any

from qgis.core import QgsApplication, QgsProcessingFeedback, QgsTask

from ...algorithms.messages import CentdianError, tr
from ..worker import CancelledError

_running: set[Job] = set()
"""QGIS does not keep a task's Python half alive."""


class Job(QgsTask):
    """A task that starts at once.

    `done` gets the work's result and an empty text, or None and why there is none.
    """

    def __init__(
        self,
        title: str,
        work: Callable[[QgsProcessingFeedback], Any],
        done: Callable[[Any, str], None],
    ) -> None:
        super().__init__(title, QgsTask.Flag.CanCancel)
        self._work = work
        self._feedback = QgsProcessingFeedback(False)
        self._done: Callable[[Any, str], None] | None = done
        self._answer: tuple[Any, str] = None, tr("It was cancelled.")
        _running.add(self)
        QgsApplication.taskManager().addTask(self)

    def run(self) -> bool:
        try:
            self._answer = self._work(self._feedback), ""
        except CancelledError:
            pass
        except CentdianError as error:
            self._answer = None, str(error)
        except Exception:
            self._answer = None, traceback.format_exc()
        return True

    def cancel(self) -> None:
        self._feedback.cancel()
        super().cancel()

    def abandon(self) -> None:
        """Stop the work, and never call `done`."""
        self._done = None
        self._feedback.cancel()

    def finished(self, _result: bool) -> None:
        _running.discard(self)
        done = self._done
        self._done = None
        if done:
            done(*self._answer)
