"""Sharing out a progress bar, for solvers that have no `Feedback`."""

from ..messages import Progress


def part_of(progress: Progress, done: float, count: float, size: float = 1) -> Progress:
    """The progress of the `size` steps after `done`, as a part of `count` steps in all."""
    return lambda share: progress((done + share * size) / count)
