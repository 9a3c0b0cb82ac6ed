"""OR-Library's 40 p-median problems, against their published optima."""

from __future__ import annotations

from functools import partial

import numpy as np
from scipy.sparse.csgraph import shortest_path

import centdian

from .data import SHRINK, TOWNS
from .timing import header, row, timed


def main() -> None:
    if not TOWNS.exists():
        print("Skipped: the problems are not beside the checkout.")
        return
    edges, optima = (
        np.loadtxt(TOWNS / name, delimiter=",", skiprows=1, dtype=int)
        for name in ("orlib_edges.csv.gz", "orlib_optima.csv")
    )
    header("problem", "nodes", "stations", "time", "rows", "gap", "center", "median above")
    seconds = []
    centers = 0
    medians = []
    for problem, nodes, count, least_total, least_worst in optima[: max(40 // SHRINK, 1)]:
        _, a, b, cost = edges[edges[:, 0] == problem].T
        graph = np.zeros((nodes, nodes))
        graph[a, b] = cost
        time, found = timed(
            partial(centdian.solve_plans, shortest_path(graph, directed=False), int(count))
        )
        seconds.append(time)
        centers += found.worst[-1] == least_worst
        medians.append(found.total[0] / least_total - 1)
        center = "exact" if found.worst[-1] == least_worst else "MISSED"
        row(
            problem,
            nodes,
            count,
            f"{time:.1f} s",
            len(found),
            f"{found.gap:.2f}%",
            center,
            f"{medians[-1]:.2%}",
        )
    print(
        f"\n{centers} centers and {medians.count(0)} medians are exact; the farthest median is "
        f"{max(medians):.2%} above. {sum(seconds):.0f} s in all, {np.median(seconds):.1f} s the "
        f"median, and {max(seconds):.0f} s the longest."
    )
