"""Centdian: where to put fire stations, as the proved trade-off between mean and worst trip.

QGIS imports this file at start-up, so all that needs numpy loads only when it is first used.
"""

from __future__ import annotations

from typing import Any

from .algorithms.about import ROOT as _ROOT
from .algorithms.about import SAMPLE_TOWN as SAMPLE_TOWN
from .algorithms.about import __version__ as __version__
from .algorithms.messages import CentdianError as CentdianError
from .algorithms.messages import CentdianWarning as CentdianWarning


def __getattr__(name: str) -> Any:
    """A tool's function, or another public name, imported on its first use."""
    if name == "solve":
        from .algorithms.api.solve import solve

        return solve
    if name == "solve_plans":
        from .algorithms.api.plans import solve_plans

        return solve_plans
    if name == "Solution":
        from .algorithms.solvers.manhattan.staircase import Solution

        return Solution
    if name == "Result":
        from .algorithms.api.result import Result

        return Result
    if name == "__all__":
        lazy = ["solve", "solve_plans", "Solution", "Result", *_tools()]
        return ["SAMPLE_TOWN", "CentdianError", "CentdianWarning", *lazy]
    # QGIS asks for other names in the middle of unloading, when nothing may be imported.
    if (_ROOT / "algorithms" / "tools" / f"{name}.py").is_file() and name in _tools():
        from .algorithms.api.functions import function_for

        return function_for(_tools()[name])
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__getattr__("__all__")})


def _tools() -> dict[str, Any]:
    from .algorithms.catalog import TOOLS

    return {tool.ID: tool for tool in TOOLS}


def classFactory(iface: Any) -> Any:
    """The entry point that QGIS calls."""
    from .plugin.provider import Plugin

    return Plugin(iface)
