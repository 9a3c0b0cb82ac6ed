"""Benchmarks: `python3 -m bench SECTION...` prints a Markdown table for each.

Importing this makes the checkout importable as `centdian`, whatever its folder is called.
"""

import importlib.util
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]

_spec = importlib.util.spec_from_file_location("centdian", ROOT / "__init__.py")
if _spec and _spec.loader:
    sys.modules["centdian"] = importlib.util.module_from_spec(_spec)
    _spec.loader.exec_module(sys.modules["centdian"])
