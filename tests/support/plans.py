"""A front of plans is checked against the figures of every plan, as rows of (worst, total)."""

import numpy as np

from centdian.algorithms.solvers.plans import tuning

IDLE = "would be the nearest station to none"


def tune(monkeypatch, **constants):
    """Set constants of the solver for one test, so that a small town takes a city's paths."""
    for name, value in constants.items():
        monkeypatch.setattr(tuning, name, value)


def exact_front(every):
    rows = []
    for worst, total in sorted(map(tuple, np.round(every, 9))):
        if not rows or total < rows[-1][1] * (1 - 1e-9):
            rows.append((worst, total))
    return np.array(rows[::-1])


def check_gap(front, gap, asked, every):
    assert gap <= asked
    assert abs(front[-1, 0] - every[:, 0].min()) < 1e-6
    near = front[:, None] <= every * (1 + gap / 100 + 1e-7) + 1e-6
    assert near.all(axis=2).any(axis=0).all()
