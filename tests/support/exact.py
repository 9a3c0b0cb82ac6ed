"""The Manhattan trade-off by brute force, in exact arithmetic. It shares no idea with the solver.

Both objectives are linear on each face of the arrangement of the buildings' axis lines and the
lines on which two buildings are equally far. For whole-number buildings every vertex of that
arrangement lies on the half-unit grid. So the front is the lower convex hull of that grid's image,
and a piece of the Pareto set is the convex hull of the grid points that map onto a piece of it.
Doubling the coordinates keeps everything in integers until the final division.
"""

from fractions import Fraction

import numpy as np


def _chain(points):
    chain = []
    for p in points:
        while len(chain) > 1:
            a, b = chain[-2:]
            if (b[0] - a[0]) * (p[1] - a[1]) - (b[1] - a[1]) * (p[0] - a[0]) > 0:
                break
            chain.pop()
        chain.append(p)
    return chain


def _halved(points):
    return [[Fraction(a, 2), Fraction(b, 2)] for a, b in points]


def hull(points):
    points = sorted(map(tuple, points.tolist()))
    return _halved(_chain(points)[:-1] + _chain(points[::-1])[:-1] or points)


def reference(points, weights=None):
    """M_opt, C_opt, the front and the pieces, as in cases.json. Inputs are whole numbers."""
    doubled = 2 * np.array(points, dtype=np.int64)
    weights = np.ones(len(doubled), dtype=np.int64) if weights is None else np.array(weights)
    axes = [np.arange(column.min() - 2, column.max() + 3) for column in doubled.T]
    grid = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 2)
    distances = np.abs(grid[:, None] - doubled).sum(axis=2)
    worst, total = distances.max(axis=1), distances @ weights

    front = _chain([(int(w), int(total[worst == w].min())) for w in np.unique(worst)])
    front = front[: [t for _, t in front].index(total.min()) + 1][::-1]
    pieces = []
    for (w0, t0), (w1, t1) in zip(front, front[1:] or front):
        on_line = (worst - w0) * (t1 - t0) == (total - t0) * (w1 - w0)
        pieces.append(hull(grid[on_line & (w1 <= worst) & (worst <= w0) & (total <= t1)]))
    return {
        "m_opt": hull(grid[total == total.min()]),
        "c_opt": hull(grid[worst == worst.min()]),
        "front_worst_total": _halved(front),
        "pareto_pieces": pieces,
    }


def tied_case(rng, most=10):
    """Few buildings on a small grid, so that nearly everything ties."""
    n = rng.integers(1, most + 1)
    points = rng.integers(0, rng.choice([2, 4, 7, 13], 2), (n, 2))
    points[0] *= rng.choice([1, 2])
    kind = rng.integers(10)
    if kind < 3:
        points[:, 1] = [3, points[:, 0], -points[:, 0]][kind]
    weights = rng.integers(0, rng.choice([2, 4, 9]), n)
    return points, weights if weights.any() and rng.random() < 0.6 else None


def measure(sites, points, weights=None, order=1):
    """Worst and total at each site, straight from the definition."""
    distances = np.linalg.norm(np.atleast_2d(sites)[:, None] - points, ord=order, axis=2)
    return distances.max(axis=1), distances @ (np.ones(len(points)) if weights is None else weights)
