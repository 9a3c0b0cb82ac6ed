"""Makes the checkout importable as `centdian`, whatever its folder is called."""

import importlib.util
import sys
from pathlib import Path

_spec = importlib.util.spec_from_file_location(
    "centdian", Path(__file__).resolve().parents[1] / "__init__.py"
)
sys.modules["centdian"] = importlib.util.module_from_spec(_spec)
_spec.loader.exec_module(sys.modules["centdian"])
