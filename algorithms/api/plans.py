"""Several stations on a table of trips."""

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
from .checked import as_numbers, as_weights

if TYPE_CHECKING:
    from ..solvers.plans.sweep import Plans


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
    from ..solvers.plans.programs.clock import RunClock
    from ..solvers.plans.solve import front_of_costs

    gap = MAX_GAP.checked(max_gap) / 100
    clock = RunClock(TIME_LIMIT.checked(time_limit))
    trips, top = _trips(costs)
    count = Count("count", "", "", least=1, most=len(trips)).checked(count)
    values = as_weights(weights, trips.shape[1]).values
    found = front_of_costs(trips, top, values, count, clock, gap)
    exact = np.array([trips[plan].min(axis=0).astype(float) for plan in found.plans])
    if np.isinf(exact).any():
        text = tr("No plan of size {count} reaches every building. Allow more sites.")
        if not found.is_center_exact:
            text = tr(
                "Time ran out before a plan of size {count} was found that reaches every building."
            )
        raise CentdianError(text.format(count=count))
    if clock.was_cut:
        text = limits.out_of_time(found.gap, tr("the table's sites"), found.is_center_exact)
        warnings.warn(text, CentdianWarning, stacklevel=2)
    return replace(found, worst=exact.max(axis=1), total=exact @ values)


def _trips(given: Any) -> tuple[Floats, float]:
    """The table, and its longest trip."""
    trips = given if getattr(given, "dtype", None) == np.float32 else as_numbers(given)
    if trips.ndim != 2 or not trips.size:
        text = tr("The trips must have the shape (sites, buildings), not {shape}.")
        raise CentdianError(text.format(shape=trips.shape))
    limits.check_table("costs", len(trips))
    if not trips.min() >= 0:
        rows = listed(np.flatnonzero(~(trips.min(axis=1) >= 0)))
        text = tr("A trip must be 0 or more, or infinity for none. See site {rows}.", rows=rows)
        raise CentdianError(text)
    if np.isinf(nearest := trips.min(axis=0)).any():
        text = tr("No site reaches building {numbers}. Add a site that does, or leave it out.")
        raise CentdianError(text.format(numbers=listed(np.flatnonzero(np.isinf(nearest)))))
    return trips, float(trips.max(where=np.isfinite(trips), initial=0))
