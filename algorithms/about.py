"""Where the plugin's own files are, and what it needs from its Python."""

from __future__ import annotations

from collections.abc import Iterable
from configparser import ConfigParser
from importlib import import_module
from pathlib import Path

from .messages import CentdianError, tr

ROOT = Path(__file__).resolve().parents[1]
RESOURCES = ROOT / "resources"
SAMPLE_TOWN = RESOURCES / "kotka.gpkg"

_metadata = ConfigParser(interpolation=None)
_metadata.read(ROOT / "metadata.txt", encoding="utf-8")
__version__ = _metadata["general"]["version"]


def require(packages: Iterable[str]) -> None:
    """Raise, with the cure for each system, if one of the packages cannot be imported."""
    missing = []
    for name in packages:
        try:
            import_module(name)
        except ImportError:
            missing.append(name)
    if missing:
        raise CentdianError(
            tr(
                "This needs the Python package {names}, which is missing or broken. Install it, "
                "then restart QGIS.\n"
                "Windows: run OSGeo4W Setup, choose Advanced Install and tick {system}.\n"
                "macOS: take QGIS and the package from one source, for instance with "
                "conda install -c conda-forge qgis {plain}\n"
                "Linux: sudo apt install {system} (or the same with dnf).\n"
                "Inside QGIS avoid pip: its wheels bring a second PROJ or GEOS, which can crash "
                "QGIS. Outside QGIS: pip install {plain}",
                names=", ".join(missing),
                system=" ".join(f"python3-{name}" for name in missing),
                plain=" ".join(missing),
            )
        )


def require_milp() -> None:
    """Raise unless scipy has its solver for integer programs, which came with version 1.9."""
    require(["scipy"])
    if not hasattr(import_module("scipy.optimize"), "milp"):
        text = tr(
            "Planning several stations needs scipy 1.9 or later, and this is {version}. Update "
            "scipy in the way that it was installed, or use a newer QGIS."
        )
        raise CentdianError(text.format(version=import_module("scipy").__version__))
