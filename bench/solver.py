"""`centdian.solve` against `numpy.argsort` of both columns."""

from functools import partial

import numpy as np

import centdian
from centdian.algorithms.arrays import Floats

from .data import city
from .timing import compare, ratio_header


def sort_both(xy: Floats) -> None:
    np.argsort(xy[:, 0])
    np.argsort(xy[:, 1])


def main() -> None:
    print(f"numpy {np.__version__}\n")
    ratio_header()
    for n in (10**6, 10**7):
        xy = city(n)
        for label, weights in [
            ("no weights", None),
            ("weights", np.random.default_rng(1).random(len(xy))),
        ]:
            what = f"{n:,} points, {label}, {len(centdian.solve(xy, weights)):,} breakpoints"
            compare(what, partial(centdian.solve, xy, weights), partial(sort_both, xy), 2)
