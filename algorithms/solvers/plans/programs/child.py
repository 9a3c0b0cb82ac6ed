"""One program for HiGHS, as plain arrays. Run on its own, it solves those that are piped to it.

It imports nothing of ours.
"""

from __future__ import annotations

import os
import sys
from io import BytesIO
from time import monotonic
from typing import IO, Any

import numpy as np
import scipy
from scipy import optimize, sparse

Arrays = dict[str, Any]
# scipy's numbers for the status.
SOLVED = 0
STOPPED = 1
INFEASIBLE = 2

_USUAL_GAP = 1e-4  # HiGHS's default
_HEAD = 8  # bytes that give a message's length


def solve(problem: Arrays) -> Arrays:
    """The least `costs · x` with `0 <= x <= upper` and `matrix · x <= heights`, of which the first
    `equal` rows are equations. It is linear unless some x are `whole`. A linear one is solved by
    the dual simplex method, or by interior points if it `is_interior`.

    A call that used up its `seconds` is STOPPED whatever HiGHS says, since the limit may have ended
    one of its inner searches and so changed the answer.
    """
    parts = problem["data"], problem["indices"], problem["indptr"]
    matrix = sparse.csr_matrix(parts, (len(problem["heights"]), len(problem["costs"])))
    start = monotonic()
    is_whole = problem["whole"].any()
    found = (_whole if is_whole else _linear)(problem, matrix, int(problem["equal"]))
    if monotonic() - start < problem["seconds"]:
        return found
    return {**found, "status": STOPPED} if is_whole else {"status": STOPPED}


def _linear(problem: Arrays, matrix: Any, equal: int) -> Arrays:
    costs = problem["costs"]
    heights = problem["heights"]
    found = optimize.linprog(
        costs,
        *(matrix[equal:], heights[equal:], matrix[:equal], heights[:equal]),
        bounds=np.column_stack([0 * costs, problem["upper"]]),
        method="highs-ipm" if problem["is_interior"] else "highs-ds",
        options={"time_limit": float(problem["seconds"]), "presolve": False},
    )
    if not found.success:
        return {"status": found.status}
    prices = -np.r_[found.eqlin.marginals, found.ineqlin.marginals]
    return {"status": found.status, "x": found.x, "bound": found.fun, "prices": prices}


def _whole(problem: Arrays, matrix: Any, equal: int) -> Arrays:
    """Solve an integer program, to within the share `gap` of an answer of about this `size`.

    scipy 1.9 cannot set the gap. There a constant is added to the cost, by a variable that is fixed
    at 1, such that HiGHS's own gap comes to the same.
    """
    gap = float(problem["gap"])
    heights = problem["heights"]
    constant = 0.0
    options = {"time_limit": float(problem["seconds"]), "mip_rel_gap": gap}
    if scipy.__version__.startswith("1.9."):
        constant = float(problem["size"]) * (options.pop("mip_rel_gap") / _USUAL_GAP - 1)
    found = optimize.milp(
        np.r_[problem["costs"], constant],
        integrality=np.r_[problem["whole"], False],
        bounds=optimize.Bounds(np.r_[0 * problem["costs"], 1], np.r_[problem["upper"], 1]),
        constraints=optimize.LinearConstraint(
            sparse.hstack([matrix, sparse.csr_matrix((len(heights), 1))], format="csr"),
            np.where(np.arange(len(heights)) < equal, heights, -np.inf),
            heights,
        ),
        options=options,
    )
    if found.x is None:
        return {"status": found.status}
    return {"status": found.status, "x": found.x[:-1], "bound": found.mip_dual_bound - constant}


def send(pipe: IO[bytes], arrays: Arrays) -> None:
    """Write one message: its length, and then the arrays."""
    np.savez(message := BytesIO(), **arrays)
    pipe.write(len(message.getvalue()).to_bytes(_HEAD, "big") + message.getvalue())
    pipe.flush()


def receive(pipe: IO[bytes]) -> Arrays:
    """Read one message. It raises EOFError if the other side has gone."""
    size = int.from_bytes(pipe.read(_HEAD), "big")
    if not size or len(message := pipe.read(size)) < size:
        raise EOFError
    return dict(np.load(BytesIO(message), allow_pickle=False))


if __name__ == "__main__":
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # HiGHS prints a line now and then
    while True:
        send(answers, solve(receive(sys.stdin.buffer)))
