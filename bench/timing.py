"""Timing side by side, and printing the rows."""

from __future__ import annotations

import re
from collections.abc import Callable
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import Any

Job = Callable[[], Any]


def timed(job: Job) -> tuple[float, Any]:
    start = perf_counter()
    result = job()
    return perf_counter() - start, result


def side_by_side(*jobs: Job, rounds: int = 5) -> list[float]:
    """The median time of each job. They take turns, so that a busy machine slows all alike."""
    times = [[timed(job)[0] for job in jobs] for _ in range(rounds)]
    return [median(column) for column in zip(*times)]


def resident(key: str) -> int:
    """Bytes in memory: now with VmRSS, and at the peak with VmHWM."""
    return 1024 * int(re.findall(rf"{key}:\s+(\d+)", Path("/proc/self/status").read_text())[0])


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*cells: str) -> None:
    row(*cells)
    row(*["---"] * len(cells))


def ratio_header() -> None:
    header("what", "time", "yardstick", "ratio", "target")


def compare(what: str, job: Job, yardstick: Job, target: float | None, rounds: int = 5) -> None:
    ours, theirs = side_by_side(job, yardstick, rounds=rounds)
    verdict = "" if target is None else f"{target:g}" + " MISSED" * (ours > target * theirs)
    row(what, f"{ours:.3f} s", f"{theirs:.3f} s", f"{ours / theirs:.2f}", verdict)
