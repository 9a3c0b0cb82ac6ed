"""The solvers on plain arrays, with their input checked."""

from __future__ import annotations

import warnings
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import limits
from ..about import require_milp
from ..arrays import Floats
from ..declared.kinds import Count
from ..declared.planstations import MAX_GAP, TIME_LIMIT
from ..messages import CentdianError, CentdianWarning, listed, tr
from ..solvers.manhattan.staircase import Solution, solve_line, solve_plane
from ..solvers.manhattan.worst import Worst
from ..solvers.weights import Weights, can_add_up

if TYPE_CHECKING:
    from ..solvers.plans.sweep import Plans


def solve(points: Any, weights: Any = None) -> Solution:
    """Solve for an (n, 2) array of buildings, or an (n,) array of buildings on a line.

    >>> solve([0, 1, 2, 4, 20]).front.tolist()
    [[18.0, 23.0], [16.0, 25.0], [10.0, 43.0]]
    """
    xy = _points(points)
    weighed = _weights(weights, len(xy))
    if xy.ndim == 1:
        return solve_line(xy, weighed, xy)
    xy = np.asfortranarray(xy)  # each axis is read on its own, many times
    return solve_plane(xy, weighed, Worst.of(*xy.T))


def solve_plans(
    costs: Any,
    count: int,
    weights: Any = None,
    max_gap: float = MAX_GAP.default,
    time_limit: float = TIME_LIMIT.default,
) -> Plans:
    """The front of the plans with `count` sites, from a (sites, buildings) table of trips.

    Infinity stands for no trip. The result has `front`, `plans` and `gap`.

    >>> found = solve_plans([[0, 1, 9], [2, 3, 6], [9, 9, 9]], 1, max_gap=0)
    >>> found.front.tolist(), found.plans.tolist(), found.gap
    ([[9.0, 10.0], [6.0, 11.0]], [[0], [1]], 0.0)
    """
    require_milp()
    from ..solvers.plans.clock import Clock
    from ..solvers.plans.highs import Highs
    from ..solvers.plans.sweep import solve_front
    from ..solvers.plans.table import Quota, Shelf, homes_in

    gap, clock = MAX_GAP.checked(max_gap) / 100, Clock(TIME_LIMIT.checked(time_limit))
    trips, top = _trips(costs)
    count = Count("count", "", "", least=1, most=len(trips)).checked(count)
    values = _weights(weights, trips.shape[1]).values
    shelf = Shelf(homes_in(trips, top), values, len(trips), count)
    shelf.extend(np.minimum(row, 2 * top + 1) for row in trips)
    with Highs(clock) as highs:
        found = solve_front(
            shelf.table,
            Quota(count, count),
            highs,
            gap,
            top=top if np.isinf(trips).any() else np.inf,
        )
    exact = np.array([trips[plan].min(axis=0).astype(float) for plan in found.plans])
    if np.isinf(exact).any():
        text = tr("No plan with {count} sites reaches every building. Allow more sites.")
        if not found.is_center_exact:
            text = tr(
                "Time ran out before a plan with {count} sites was found that reaches every "
                "building."
            )
        raise CentdianError(text.format(count=count))
    if clock.was_cut:
        warnings.warn(
            limits.out_of_time(found.gap, found.is_center_exact), CentdianWarning, stacklevel=2
        )
    return replace(found, worst=exact.max(axis=1), total=exact @ values)


def _trips(given: Any) -> tuple[Floats, float]:
    """The table, and its longest trip."""
    trips = given if getattr(given, "dtype", None) == np.float32 else _numbers(given)
    if trips.ndim != 2 or not trips.size:
        text = tr("The trips must have the shape (sites, buildings), not {shape}.")
        raise CentdianError(text.format(shape=trips.shape))
    limits.check_table("costs", *trips.shape)
    if not trips.min() >= 0:
        rows = listed(np.flatnonzero(~(trips.min(axis=1) >= 0)))
        text = tr("A trip must be 0 or more, or infinity for none. See site {rows}.", rows=rows)
        raise CentdianError(text)
    if np.isinf(nearest := trips.min(axis=0)).any():
        text = tr("No site reaches building {numbers}. Add a site that does, or leave it out.")
        raise CentdianError(text.format(numbers=listed(np.flatnonzero(np.isinf(nearest)))))
    return trips, float(trips.max(where=np.isfinite(trips), initial=0))


def _numbers(values: Any) -> Floats:
    try:
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise CentdianError(
            tr("Points, trips and weights must be numbers: {why}", why=error)
        ) from None


def _points(given: Any) -> Floats:
    points = _numbers(given)
    if points.size == 0:
        raise CentdianError(tr("There are no buildings. Give at least one point."))
    if points.ndim == 0 or points.shape[1:] not in [(), (2,)]:
        text = tr("Points must have the shape (n, 2) or (n,), not {shape}.", shape=points.shape)
        raise CentdianError(text)
    if not np.isfinite(points).all():
        rows = listed(np.unique(np.nonzero(~np.isfinite(points))[0]))
        raise CentdianError(tr("Coordinates must be finite. See row {rows}.", rows=rows))
    return points


def _weights(given: Any, count: int) -> Weights:
    if given is None:
        return Weights.of(None, count)
    weights = _numbers(given)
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
