"""Linear and integer programs by HiGHS, such that Cancel always answers.

scipy's calls take no callback, and before 1.15 they hold up every Python thread. So a call gets a
second here. One that needs more is made again in a child process, which can be ended at any time.
"""

from __future__ import annotations

import os
import subprocess  # nosec B404
import sys
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ....arrays import Floats, Mask
from ....messages import tr
from .. import tuning
from . import child
from .child import STOPPED
from .clock import OutOfTimeError, RunClock
from .quiet import silence

_GRACE = 0.5  # seconds: HiGHS looks at its own limit only now and then
_POLL = 0.1  # seconds between looks at Cancel, while the child works
_LEAST_SECONDS = 0.01  # HiGHS needs a positive limit


class ProgramResult(NamedTuple):
    """No x costs less than `bound`. Only a linear program has `prices`, one for each row."""

    status: int
    x: Floats = np.zeros(0)
    bound: float = -np.inf
    prices: Floats = np.zeros(0)


class Highs(ExitStack):
    """The solver for one run. It is a context, whose end also ends the child process."""

    def __init__(self, clock: RunClock) -> None:
        super().__init__()
        self.clock = clock
        self._child: subprocess.Popen[bytes] | None = None
        self._reader = self.enter_context(ThreadPoolExecutor(1))
        self._can_start = True
        self._is_slow = False
        self.callback(self._stop)

    def solve(
        self,
        costs: Floats,
        upper: Floats,
        matrix: Any,
        heights: Floats,
        equal: int = 0,
        whole: Mask | None = None,
        gap: float = 0.0,
        size: float = 0.0,
        is_interior: bool = False,
    ) -> ProgramResult:
        """The answer to the program that `child.solve` describes.

        If time ran out, the clock notes it. Then an integer program gives its best x with the
        status STOPPED, and a program without any x raises OutOfTimeError.
        """
        self.clock.check()
        problem = {name: getattr(matrix, name) for name in ("data", "indices", "indptr")}
        problem.update(costs=costs, upper=upper, heights=heights, equal=equal)
        problem.update(gap=gap, size=size, is_interior=is_interior)
        problem["whole"] = np.zeros(len(costs), dtype=bool) if whole is None else whole
        found = self._solve(problem)
        if found["status"] == STOPPED:
            self.clock.was_cut = True
            if "x" not in found:
                raise OutOfTimeError
        return ProgramResult(
            **{k: v if np.ndim(v) else np.asarray(v).item() for k, v in found.items()}
        )

    def _solve(self, problem: child.Arrays) -> child.Arrays:
        """In place while programs are quick, and from the first slow one on in the child."""

        def within(seconds: float) -> child.Arrays:
            return {**problem, "seconds": max(seconds, _LEAST_SECONDS)}

        if not self._is_slow:
            found = _in_place(within(min(self.clock.left, tuning.IN_PLACE_SECONDS)))
            if found["status"] != STOPPED or self.clock.left <= 0:
                return found
            self._is_slow = True
        if self._can_start:
            try:
                return self._in_child(within(self.clock.left - _GRACE))
            except (OSError, EOFError):
                self._stop()
                self._can_start = False
                text = tr(
                    "No Python program could be started beside this one, so the long steps of the "
                    "search run in place. Cancel waits for each, at most until TIME_LIMIT."
                )
                self.clock.feedback.info(text)
        return _in_place(within(self.clock.left))

    def _in_child(self, problem: child.Arrays) -> child.Arrays:
        process: Any = self._child or _start()
        self._child = process

        def ask() -> child.Arrays:
            child.send(process.stdin, problem)
            return child.receive(process.stdout)

        answer = self._reader.submit(ask)
        while not wait([answer], _POLL).done:
            self.clock.advance()
            if self.clock.left < -_GRACE:
                self._stop()
                raise OutOfTimeError
        return answer.result()

    def _stop(self) -> None:
        if self._child:
            with suppress(OSError), self._child:
                self._child.kill()
            self._child = None


def _in_place(problem: child.Arrays) -> child.Arrays:
    with silence:
        return child.solve(problem)


def find_python(executable: Path, prefix: Path) -> Path:
    """The interpreter that runs this code. Inside QGIS, the `executable` may be QGIS itself."""
    version = "python{}.{}".format(*sys.version_info)
    beside = executable.parent
    places = [
        executable,
        prefix / "python.exe",  # OSGeo4W, the standalone installer and conda on Windows
        prefix / "bin" / version,  # Linux, Flatpak, conda, Homebrew and MacPorts
        beside / version,  # Contents/MacOS, in the bundle for macOS
        beside / "bin" / version,  # the older bundle
        prefix / "bin" / "python3",
        beside / "python3.exe",
    ]
    for place in places:
        if place.name.lower().startswith("python") and place.is_file():
            return place
    raise FileNotFoundError


def _start() -> subprocess.Popen[bytes]:
    """Start `child.py` as a program, with the packages of this one."""
    return subprocess.Popen(  # nosec B603  # our own file, with no shell
        [find_python(Path(sys.executable or ""), Path(sys.exec_prefix)), child.__file__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(map(str, sys.path))},
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
