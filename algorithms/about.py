"""Where the plugin's own files are, and what it needs from its Python."""

from __future__ import annotations

from collections.abc import Iterable
from configparser import ConfigParser
from importlib.util import find_spec
from pathlib import Path

from .messages import CentdianError, tr

ROOT = Path(__file__).resolve().parents[1]
RESOURCES = ROOT / "resources"
SAMPLE_TOWN = RESOURCES / "kotka.gpkg"

_metadata = ConfigParser(interpolation=None)
_metadata.read(ROOT / "metadata.txt", encoding="utf-8")
__version__ = _metadata["general"]["version"]


def require(packages: Iterable[str]) -> None:
    """Raise, with the cure for each system, if one of the packages is not installed."""
    missing = [name for name in packages if find_spec(name) is None]
    if missing:
        raise CentdianError(
            tr(
                "This needs the Python package {names}, which is not installed. Install it, "
                "then restart QGIS.\n"
                "Windows: run OSGeo4W Setup, choose Advanced Install and tick {system}.\n"
                "macOS: install the current QGIS from its download page, which includes it, or "
                "with conda: conda install -c conda-forge {plain}\n"
                "Linux: sudo apt install {system} (or the same with dnf).\n"
                "Inside QGIS avoid pip: its wheels bring a second PROJ or GEOS, which can crash "
                "QGIS. Outside QGIS: pip install {plain}",
                names=", ".join(missing),
                system=" ".join(f"python3-{name}" for name in missing),
                plain=" ".join(missing),
            )
        )
