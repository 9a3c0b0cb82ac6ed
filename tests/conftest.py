"""Makes the checkout importable as `centdian`, whatever its folder is called."""

import importlib.util
import sys
from pathlib import Path

import pytest

_spec = importlib.util.spec_from_file_location(
    "centdian", Path(__file__).resolve().parents[1] / "__init__.py"
)
sys.modules["centdian"] = importlib.util.module_from_spec(_spec)
_spec.loader.exec_module(sys.modules["centdian"])


class _PlainRoot:
    """From version 8, pytest would import the checkout as a package, under its folder's name."""

    @pytest.hookimpl(optionalhook=True, tryfirst=True)
    def pytest_collect_directory(self, path, parent):
        is_root = path == parent.config.rootpath
        return pytest.Dir.from_parent(parent, path=path) if is_root else None


def pytest_configure(config):
    config.pluginmanager.register(_PlainRoot())
