"""Each way in, outside the checkout, and what happens when a package is missing."""

import re
import subprocess
import sys
from configparser import ConfigParser
from pathlib import Path
from zipfile import ZipFile

import pytest
from support.checkout import clone
from support.data import KOTKA
from support.toolbox import BUILDINGS, ROADS, Profile, build_zip, python_path

import centdian

ANSWER = "The balanced site has a mean of 1,050 m and a worst of 2,195 m"
MAIN_JOB = """
import importlib.util, centdian, geopandas
assert importlib.util.find_spec("qgis") is None
town = geopandas.read_file(centdian.SAMPLE_TOWN, layer="buildings")
result = centdian.tradeoff(town, report="report.html")
result.to_file("result.gpkg")
print(result.summary, centdian.__version__)
"""


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    return build_zip(tmp_path_factory.mktemp("zip"))


def hide(folder, *packages):
    """A PYTHONPATH in which these packages fail to import."""
    folder.mkdir()
    for name in packages:
        (folder / f"{name}.py").write_text(f"raise ModuleNotFoundError(name={name!r})")
    return python_path(folder)


def test_the_zip_meets_the_plugin_repositorys_rules(archive):
    with ZipFile(archive) as opened:
        names, metadata = opened.namelist(), ConfigParser(interpolation=None)
        metadata.read_string(opened.read("centdian/metadata.txt").decode())
    general = metadata["general"]
    assert {name.split("/")[0] for name in names} == {"centdian"}
    assert {f"centdian/{name}" for name in ("LICENSE", "__init__.py", general["icon"])} <= set(
        names
    )
    assert not [name for name in names if re.search(r"tests/|cache|\.pyc|/\.", name)]
    assert Path(archive).stat().st_size < 25e6
    assert (general["hasProcessingProvider"], general["qgisMaximumVersion"]) == ("yes", "4.99")
    assert all(general[key] for key in ("name", "description", "author", "qgisMinimumVersion"))
    assert all(name in general["about"] for name in ("shapely", "pyproj", "scipy", "matplotlib"))
    assert general["version"] == centdian.__version__ == general["changelog"].splitlines()[0]


def test_the_zip_in_a_clean_profile(archive, tmp_path):
    profile = Profile(tmp_path).install(archive)
    assert ANSWER in profile.process("run", "centdian:tradeoff", "--", f"INPUT={BUILDINGS}")


def test_a_git_clone_in_the_plugins_folder_under_any_name(tmp_path):
    profile = Profile(tmp_path / "profile")
    profile.call("git", "clone", clone(tmp_path / "origin"), profile.plugins / "centdian-main")
    profile.process("plugins", "enable", "centdian-main")
    assert ANSWER in profile.process("run", "centdian:tradeoff", "--", f"INPUT={BUILDINGS}")


@pytest.mark.parametrize(
    ("hidden", "tool", "arguments"),
    [
        ("shapely", "tradeoff", []),
        ("pyproj", "tradeoff", []),
        ("scipy", "roadtradeoff", [f"ROADS={ROADS}"]),
        ("scipy", "scoresites", [f"ROADS={ROADS}", f"CANDIDATES={BUILDINGS}", "METRIC=2"]),
        ("matplotlib", "tradeoff", ["REPORT=report.html"]),
    ],
)
def test_a_missing_package_is_named_with_its_cure(archive, tmp_path, hidden, tool, arguments):
    profile = Profile(tmp_path).install(archive)
    profile.environment["PYTHONPATH"] = hide(tmp_path / "hidden", hidden)
    with pytest.raises(AssertionError, match=f"needs the Python package {hidden},") as raised:
        profile.process("run", f"centdian:{tool}", "--", f"INPUT={BUILDINGS}", *arguments)
    assert re.search(
        f"(?s)Windows.*macOS.*Linux: sudo apt install python3-{hidden}", str(raised.value)
    )


def test_the_main_job_needs_no_scipy_geopandas_or_matplotlib(archive, tmp_path):
    profile = Profile(tmp_path).install(archive)
    profile.environment["PYTHONPATH"] = hide(
        tmp_path / "hidden", "scipy", "geopandas", "matplotlib"
    )
    assert ANSWER in profile.process("run", "centdian:tradeoff", "--", f"INPUT={BUILDINGS}")


def test_the_toolbox_loads_without_the_libraries(archive, tmp_path):
    profile = Profile(tmp_path).install(archive)
    code = "import sys, qgis.core; own = set(sys.modules); import centdian.plugin.provider; "
    code += "print(*set(sys.modules) - own)"
    loaded = profile.call(
        sys.executable, "-c", code, PYTHONPATH=python_path(profile.plugins)
    ).split()
    assert "centdian.algorithms.catalog" in loaded
    assert not [name for name in loaded if "explorer" in name]
    assert not {"pyproj", "shapely", "scipy", "matplotlib", "pandas"} & set(loaded)


def test_solve_needs_numpy_alone(archive, tmp_path):
    profile = Profile(tmp_path).install(archive)
    hidden = hide(tmp_path / "hidden", "qgis", "shapely", "pyproj", "scipy", "geopandas", "pandas")
    code = "import centdian; print(centdian.solve([0, 1, 8]).front.tolist()); centdian.tradeoff(0)"
    with pytest.raises(
        AssertionError, match=r"(?s)\[4.0, 11.0\]\].*needs the Python package geopandas"
    ):
        profile.call(sys.executable, "-c", code, PYTHONPATH=f"{hidden}:{profile.plugins}")


@pytest.mark.release
def test_the_wheel_the_sdist_and_a_git_url_in_new_environments(tmp_path):
    origin = clone(tmp_path / "origin")
    subprocess.run(["make", "package"], cwd=origin, check=True)
    (wheel,), (sdist,) = ((origin / "dist").glob(kind) for kind in ("*.whl", "*.tar.gz"))
    assert f"centdian/resources/{KOTKA.name}" in ZipFile(wheel).namelist()
    for index, source in enumerate([wheel, sdist, f"git+{origin.as_uri()}"]):
        place = Profile(tmp_path / str(index))
        place.call(sys.executable, "-m", "venv", "venv")
        place.call("venv/bin/pip", "install", "-q", source)
        said = place.call("venv/bin/python", "-c", MAIN_JOB)
        assert ANSWER in said
        assert said.split()[-1] == centdian.__version__
