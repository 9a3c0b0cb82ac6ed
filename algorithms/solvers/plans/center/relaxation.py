"""A worst that no plan of the table's sites is under, from fractions of a station.

At a radius, a linear program gives every far building as much of a station as it can. If that is
less than a whole one, its prices prove that no plan is within the radius. If not, the buildings
that its fractions neglect join the far ones. Those are other buildings than whole plans miss, and
they raise the bound by several percent.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from ....arrays import Floats, Mask
from .. import tuning
from ..far import FarRows
from ..programs.child import SOLVED
from ..programs.highs import Highs
from ..table.plan import Plan, Quota
from ..table.table import TripTable
from .covering import refutes

_AREA_EXPONENT = 2  # what a station reaches grows about as the square of the radius


def rising_floors(
    table: TripTable, quota: Quota, highs: Highs, best: Plan, floor: float
) -> Iterator[float]:
    """Ever larger radii over `floor` that no plan is within. `best` has the least worst so far."""
    far = FarRows(table, tuning.FLOOR_ROWS_A_STATION * quota.size)
    precision = tuning.FLOOR_PRECISION * best.worst
    ceiling = best.worst  # fractions reach every building within this
    radius = ceiling - precision
    y = table.opened(best.sites)
    far.add(y, radius)
    while ceiling - floor > 2 * precision and len(far):
        reaches = far.reaches(radius)
        found = _most_for_the_least_served(reaches, quota, highs)
        if found is None:
            return
        y, served, prices = found
        if refutes(prices, np.einsum("r,rj->j", prices, reaches), quota):
            floor = radius
            yield floor
        elif far.add(y, radius, served - tuning.FLOOR_SHORTFALL) >= quota.size:
            continue
        else:
            ceiling = radius
        estimate = radius / served ** (1 / _AREA_EXPONENT) if served > 0 else (floor + ceiling) / 2
        radius = min(max(estimate - precision / 2, floor + precision), ceiling - precision)


def _most_for_the_least_served(
    reaches: Mask, quota: Quota, highs: Highs
) -> tuple[Floats, float, Floats] | None:
    """Fractions of a station, how much of one they give every building, and the buildings' prices.

    `reaches` is (buildings, sites). The program's last variable is that amount.
    """
    buildings, sites = reaches.shape
    on_y = [sparse.csr_matrix(quota.rows(np.arange(sites)), dtype=float)]
    on_y.append(-sparse.csr_matrix(reaches, dtype=float))
    on_amount = sparse.csr_matrix(np.r_[0, 0, np.ones(buildings)][:, None])
    found = highs.solve(
        costs=np.r_[np.zeros(sites), -1],
        upper=np.r_[np.ones(sites), np.inf],
        matrix=sparse.hstack([sparse.vstack(on_y), on_amount], format="csr"),
        heights=np.r_[quota.size, quota.most_new, np.zeros(buildings)],
        is_interior=True,
    )
    if found.status != SOLVED:
        return None
    return found.x[:-1], float(found.x[-1]), np.maximum(found.prices[2:], 0)
