"""HiGHS prints nothing to standard output, and the machine's speed decides nothing silently."""

import ctypes
import os
import sys
import threading
from itertools import count

import numpy as np
import pytest
from scipy import optimize

import centdian
from centdian.algorithms.solvers.plans import solve, tuning
from centdian.algorithms.solvers.plans.programs import child, clock, highs, quiet

COSTS = np.random.default_rng(1).integers(1, 1000, (14, 30)).astype(float)
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="It prints with the GNU C library.")


def print_from_c(text):
    ctypes.CDLL(None).puts(text.encode())


def printed(capfd):
    ctypes.CDLL(None).fflush(None)
    return capfd.readouterr()


@on_linux
@pytest.mark.parametrize("is_glibc", [True, False])
@pytest.mark.parametrize("has_child", [True, False])
def test_only_the_solver_is_kept_off_standard_output(is_glibc, has_child, monkeypatch, capfd):
    calls = []

    def noisy(name, solver):
        def run(*arguments, **options):
            calls.append(name)
            print_from_c("HiGHS")
            other = threading.Thread(target=os.write, args=(1, b"other\n"))
            other.start()
            other.join()
            return solver(*arguments, **options)

        return run

    for name in ("milp", "linprog"):
        monkeypatch.setattr(optimize, name, noisy(name, getattr(optimize, name)))
    monkeypatch.setattr(quiet, "_is_glibc", lambda: is_glibc)
    if not has_child:
        monkeypatch.setattr(tuning, "IN_PLACE_SECONDS", 0)
        monkeypatch.setattr(highs, "find_python", lambda *_: "no such program")
    print_from_c("before")
    centdian.solve_plans(COSTS, 4, max_gap=5)
    print_from_c("after")
    out, err = printed(capfd)
    assert set(calls) == {"milp", "linprog"}
    assert out.split() in (
        ["before", *["other"] * len(calls) * is_glibc, "after"],
        [*["other"] * len(calls) * is_glibc, "before", "after"],  # if C buffers its lines
    )
    assert (out + err).count("other") == len(calls)


@on_linux
@pytest.mark.parametrize("is_glibc", [True, False])
def test_output_returns_when_the_last_call_ends_even_by_an_error(is_glibc, monkeypatch, capfd):
    monkeypatch.setattr(quiet, "_is_glibc", lambda: is_glibc)

    def fail():
        with quiet.silence:
            with quiet.silence:
                print_from_c("first")
            print_from_c("second")
            raise MemoryError

    with pytest.raises(MemoryError):
        fail()
    print_from_c("after")
    assert printed(capfd).out == "after\n"


def run_slowly(monkeypatch, seconds_of):
    """The plans and whether the run was cut, if program number n takes `seconds_of(n)`."""
    now = [0.0]
    numbers = {}
    solve_at_once = child.solve

    def solve_slowly(problem):
        key = problem["data"].tobytes(), problem["heights"].tobytes(), problem["whole"].tobytes()
        needed = seconds_of(numbers.setdefault(key, len(numbers)))
        now[0] += min(needed, problem["seconds"])
        if needed > problem["seconds"]:
            return {"status": child.STOPPED}
        return solve_at_once(problem)

    with monkeypatch.context() as patch:
        patch.setattr(clock, "monotonic", lambda: now[0])
        patch.setattr(child, "solve", solve_slowly)
        patch.setattr(highs.Highs, "_in_child", lambda _, problem: solve_slowly(problem))
        timer = clock.RunClock(10_000)
        found = solve.front_of_costs(COSTS, 1000, np.ones(30), 4, timer, 0.05)
    return (found.plans.tolist(), found.gap), timer.was_cut


def test_a_slow_machine_gives_the_same_plans_or_says_that_it_was_cut(monkeypatch):
    quick = run_slowly(monkeypatch, lambda _: 0)
    assert not quick[1]
    assert run_slowly(monkeypatch, lambda _: 3) == quick
    assert run_slowly(monkeypatch, lambda _: 3000)[1]


@pytest.mark.parametrize("endless", range(0, 12, 2))
def test_one_program_that_runs_out_of_time_counts_as_a_cut(endless, monkeypatch):
    assert run_slowly(monkeypatch, lambda number: np.inf if number == endless else 0)[1]


def test_an_answer_that_came_after_the_limit_is_not_trusted(monkeypatch):
    ticks = count(step=1000)
    monkeypatch.setattr(child, "monotonic", lambda: next(ticks))
    monkeypatch.setattr(highs.Highs, "_in_child", lambda _, problem: child.solve(problem))
    with pytest.warns(centdian.CentdianWarning, match="TIME_LIMIT cut the search short"):
        centdian.solve_plans(COSTS, 4)
