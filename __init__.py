"""Centdian: where to put a fire station, as the exact trade-off between mean and worst distance.

QGIS imports this file at start-up, so the public names load only when they are first used.
"""

from __future__ import annotations

from importlib import import_module
from typing import Any

_HOMES = {
    "solve": "solvers.manhattan",
    "Solution": "solvers.manhattan",
    "tradeoff": "api.functions",
    "straighttradeoff": "api.functions",
    "corridortradeoff": "api.functions",
    "roadtradeoff": "api.functions",
    "scoresites": "api.functions",
    "coverage": "api.functions",
    "gridbearing": "api.functions",
    "Result": "api.result",
    "CentdianError": "messages",
    "CentdianWarning": "messages",
    "SAMPLE_TOWN": "about",
    "__version__": "about",
}
__all__ = [name for name in _HOMES if not name.startswith("_")]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".algorithms.{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *_HOMES})


def classFactory(_iface: object) -> Any:
    """The entry point that QGIS calls."""
    from .plugin.provider import Plugin

    return Plugin()
