"""Plain arrays from a caller, checked."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..arrays import Floats
from ..messages import CentdianError, listed, tr
from ..solvers.weights import Weights, can_add_up


def as_numbers(values: Any) -> Floats:
    """The values as an array of floats."""
    try:
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise CentdianError(
            tr("Points, trips and weights must be numbers: {why}", why=error)
        ) from None


def as_weights(given: Any, count: int) -> Weights:
    """The weights of `count` points, which are all 1 if none are given."""
    if given is None:
        return Weights.of(None, count)
    weights = as_numbers(given)
    if weights.shape != (count,):
        raise CentdianError(tr("Give one weight for each of the {n} points.", n=count))
    heaviest = weights.max()
    if not (weights.min() >= 0 and heaviest < np.inf):
        rows = listed(np.flatnonzero(~((weights >= 0) & (weights < np.inf))))
        text = tr("Weights must be finite and not negative. See row {rows}.", rows=rows)
        raise CentdianError(text)
    if not heaviest:
        raise CentdianError(tr("All weights are zero. At least one must be positive."))
    if not can_add_up(heaviest):
        raise CentdianError(tr("The weights are too large or too small to add up. Scale them."))
    return Weights.of(weights, count)
