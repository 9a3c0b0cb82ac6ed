"""Where the test data is. The towns other than Kotka lie outside the repository."""

from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
KOTKA = ROOT / "resources" / "kotka.gpkg"
EXTRACT = ROOT / "resources" / "kotka.osm.pbf"
TOWNS = ["kotka", "lauf", "liechtenstein", "swellendam", "portland_stjohns", "sf_tracts"]


def shared(name):
    path = SHARED / name
    if not path.exists():
        pytest.skip(f"{name} is not beside the checkout")
    return path


def town(name):
    return KOTKA if name == "kotka" else shared(f"data/{name}.gpkg")
