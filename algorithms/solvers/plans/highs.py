"""Linear and integer programs by HiGHS, such that Cancel always answers.

scipy's calls take no callback, and before 1.15 they hold up every Python thread. So a call gets a
second here. One that needs more is made again in a child process, which can be ended at any time.
"""

from __future__ import annotations

import os
import pickle  # nosec B403  # it talks only to its own child
import subprocess  # nosec B404
import sys
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

from scipy import optimize

from .clock import Clock, OutOfTimeError

_SLICE = 1.0
SOLVED, STOPPED, INFEASIBLE = 0, 1, 2


class Highs(ExitStack):
    def __init__(self, clock: Clock) -> None:
        super().__init__()
        self.clock = clock
        self._child: subprocess.Popen[bytes] | None = None
        self._reader = self.enter_context(ThreadPoolExecutor(1))
        self._can_start = True
        self.callback(self._stop)

    def solve(self, name: str, options: dict[str, Any], **problem: Any) -> Any:
        """The result of `scipy.optimize.<name>`. It has the status STOPPED if time ran out."""

        def within(seconds: float) -> dict[str, Any]:
            return {**problem, "options": {**options, "time_limit": max(seconds, 0.01)}}

        self.clock.check()
        if self._child is None:
            found = getattr(optimize, name)(**within(min(self.clock.left, _SLICE)))
            if found.status != STOPPED or self.clock.left <= 0:
                return found
        if self._can_start:
            try:
                return self._in_child(name, within(self.clock.left - 0.5))
            except (OSError, EOFError, pickle.PickleError):
                self._stop()
                self._can_start = False
        return getattr(optimize, name)(**within(self.clock.left))

    def _in_child(self, name: str, arguments: dict[str, Any]) -> Any:
        child: Any = self._child or _start()
        self._child = child

        def ask() -> Any:
            pickle.dump((name, arguments), child.stdin)
            child.stdin.flush()
            return pickle.load(child.stdout)  # nosec B301

        answer = self._reader.submit(ask)
        while not wait([answer], 0.1).done:
            self.clock.advance()
            if self.clock.left < -0.5:  # HiGHS looks at its own limit only now and then
                self._stop()
                raise OutOfTimeError
        return answer.result()

    def _stop(self) -> None:
        if self._child:
            with suppress(OSError), self._child:
                self._child.kill()
            self._child = None


def _start() -> subprocess.Popen[bytes]:
    # Inside QGIS, sys.executable may be QGIS itself.
    home, version = Path(sys.exec_prefix), "python{}.{}".format(*sys.version_info)
    places = [Path(sys.executable), home / "python.exe", home / "bin" / version]
    python = next((p for p in places if p.name.lower().startswith("python") and p.is_file()), None)
    if python is None:
        raise FileNotFoundError
    return subprocess.Popen(  # nosec B603  # our own file, with no shell
        [python, Path(__file__).with_name("child.py")],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(map(str, sys.path))},
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
