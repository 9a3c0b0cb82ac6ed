"""What a user would pick instead, on one town: time, and distance from the exact front."""

from __future__ import annotations

from functools import partial
from importlib.metadata import version
from typing import Any

import numpy as np
import pulp
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.optimize import minimize
from scipy import sparse
from scipy.optimize import linprog
from scipy.spatial import cKDTree
from scipy.spatial.distance import cdist
from spopt.locate import PCenter, PMedian

import centdian
from centdian.algorithms.arrays import Column, Floats

from .data import TOWNS, read
from .timing import header, row, timed

POINTS = 5
CANDIDATES = 7  # along each side of a grid
EVERY = 10  # spopt's time grows with the square of the buildings, so it gets a sample


def linear_program(xy: Floats, share: float, limit: float | None = None) -> Floats:
    """The site that minimises `(1 - share) · mean + share · worst`, with `worst <= limit`.

    The variables are x, y, the worst, and each building's distance along each axis.
    """
    n = len(xy)
    one = np.ones((len(xy), 1))
    site = sparse.kron(np.eye(2), one)
    gaps = sparse.identity(2 * n)
    both = sparse.hstack([sparse.identity(n)] * 2)
    rows = sparse.bmat([[site, None, -gaps], [-site, None, -gaps], [None, -one, both]])
    costs = np.r_[0, 0, share, np.full(2 * n, (1 - share) / n)]
    limits = np.r_[xy.T.ravel(), -xy.T.ravel(), np.zeros(n)]
    ranges = [(None, None)] * 2 + [(0, limit)] + [(0, None)] * 2 * n
    return linprog(costs, rows, limits, bounds=ranges, method="highs").x[:2]


def epsilon_constraint(xy: Floats, exact: Any) -> Floats:
    """It is given the range of the worst, which would cost it two more programs."""
    limits = np.linspace(exact.worst[-1] + 1e-6, exact.worst[0], POINTS)
    return np.array([linear_program(xy, 0, limit) for limit in limits])


def weighted_sum(xy: Floats) -> Floats:
    return np.array([linear_program(xy, share) for share in np.linspace(0.001, 0.999, POINTS)])


def figures(sites: Floats, xy: Floats) -> Floats:
    distances = cdist(sites, xy, "cityblock")
    return np.column_stack([distances.max(axis=1), distances.mean(axis=1)])


def nsga2(xy: Floats) -> Floats:
    class Siting(Problem):
        def _evaluate(self, sites: Floats, out: dict[str, Column], *_: Any, **__: Any) -> None:
            out["F"] = figures(sites, xy)

    problem = Siting(n_var=2, n_obj=2, xl=xy.min(axis=0), xu=xy.max(axis=0))
    return minimize(problem, NSGA2(pop_size=100), ("n_gen", 100), seed=0).X


def on_a_grid(xy: Floats, every: int) -> tuple[Floats, Floats]:
    """Candidates over the middle half of some of the buildings, and the trips to those."""
    xy = xy[::every]
    axes = np.linspace(np.percentile(xy, 25, axis=0), np.percentile(xy, 75, axis=0), CANDIDATES).T
    grid = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 2)
    return grid, cdist(grid, xy, "cityblock")


def two_ends(costs: Floats, count: int) -> list[Any]:
    """The sites of spopt's p-median and of its p-center."""
    models = [
        PMedian.from_cost_matrix(costs.T, np.ones(costs.shape[1]), count),
        PCenter.from_cost_matrix(costs.T, count),
    ]
    solved = [model.solve(pulp.PULP_CBC_CMD(msg=False), results=False) for model in models]
    return [np.argsort([chosen.value() for chosen in model.fac_vars])[-count:] for model in solved]


def p_median_and_center(xy: Floats) -> Floats:
    grid, costs = on_a_grid(xy, EVERY)
    return grid[np.ravel(two_ends(costs, 1))]


def several_stations(xy: Floats) -> None:
    costs = on_a_grid(xy, 3 * EVERY)[1]
    ours, found = timed(partial(centdian.solve_plans, costs, 4))
    theirs, (median, center) = timed(partial(two_ends, costs, 4))
    header(
        "4 of {} sites, {} buildings".format(*costs.shape),
        "time",
        "plans",
        "least mean",
        "least worst",
    )
    row(
        "Centdian",
        f"{ours:.2f} s",
        len(found),
        f"{found.mean[0]:.1f} m",
        f"{found.worst[-1]:.1f} m",
    )
    ends = costs[median].min(axis=0).mean(), costs[center].min(axis=0).max()
    row("spopt", f"{theirs:.1f} s", 2, *(f"{each:.1f} m" for each in ends))


def main() -> None:
    if not TOWNS.exists():
        print("Skipped: the towns are not beside the checkout.")
        return
    print(", ".join(f"{name} {version(name)}" for name in ("scipy", "pymoo", "spopt")) + "\n")
    centres = read(TOWNS / "lauf.gpkg", "buildings").to_crs(32632).centroid
    xy = np.column_stack([centres.x, centres.y])
    xy -= xy.mean(axis=0)
    several_stations(xy)
    print()
    seconds, exact = timed(partial(centdian.solve, xy))
    worst = np.linspace(exact.worst[0], exact.worst[-1], 200_000)
    front = np.column_stack([worst, np.interp(-worst, -exact.worst, exact.mean)])

    header("Lauf", "time", "sites", "farthest site from the front", "widest miss of the front")
    row("Centdian", f"{seconds:.3f} s", f"{len(exact)} breakpoints", "0 m", "0 m")
    methods: list[tuple[str, Any]] = [
        ("ε-constraint, HiGHS", partial(epsilon_constraint, exact=exact)),
        ("weighted sum, HiGHS", weighted_sum),
        ("NSGA-II", nsga2),
        ("spopt p-median and p-center", p_median_and_center),
    ]
    for name, method in methods:
        seconds, sites = timed(partial(method, xy))
        found = figures(sites, xy)
        off = cKDTree(front).query(found)[0].max()
        missed = cKDTree(found).query(front)[0].max()
        row(name, f"{seconds:.1f} s", len(sites), f"{off:.2f} m", f"{missed:.1f} m")
