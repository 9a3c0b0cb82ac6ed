"""The time that a run has left."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic

from ....messages import Feedback


class OutOfTimeError(Exception):
    """A step has used up its time. What it has found so far is kept elsewhere."""


class RunClock:
    """The time limit of a run, its shares for the steps, and the progress bar.

    Time decides nothing but where a step is cut off. So unless a run `was_cut`, it gives the same
    answer on a slow machine as on a quick one.
    """

    def __init__(self, seconds: float, feedback: Feedback | None = None) -> None:
        self._start = monotonic()
        self._seconds = seconds
        self.feedback = feedback or Feedback()
        self._end = self._start + seconds
        self._done = 0.0
        self.was_cut = False

    @property
    def left(self) -> float:
        """Seconds until the current step must end."""
        return self._end - monotonic()

    def advance(self, done: float = 0.0) -> None:
        """Show the larger of the work done and the time used. It raises if the user cancels."""
        self._done = min(max(self._done, done, (monotonic() - self._start) / self._seconds), 1)
        self.feedback.progress(self._done)

    def check(self) -> None:
        """Raise OutOfTimeError if the current step's time is up."""
        self.advance()
        if self.left <= 0:
            raise OutOfTimeError

    @contextmanager
    def step(self, share: float = 1.0) -> Iterator[None]:
        """A block that is left quietly once it has used this share of the time that is left."""
        end = self._end
        self._end -= (1 - share) * max(self.left, 0)
        try:
            yield
        except OutOfTimeError:
            self.was_cut = True
        finally:
            self._end = end
