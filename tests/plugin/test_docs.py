"""The manual is held to the code, and its commands and snippets are run."""

import doctest
import importlib
import inspect
import os
import re
import sys

import pytest
from qgis.core import QgsProject
from qgis.PyQt.QtGui import QImage
from support.checkout import clone
from support.data import EXTRACT, ROOT
from support.toolbox import TEMPORARY, Profile, Run, qgis_process
from support.warned import LOOSE_ROADS, expecting

import centdian
from centdian.algorithms.catalog import TOOLS
from centdian.algorithms.declared.study import Study

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
DOWNLOADS = re.compile(r"pip install|make (package|lint|bench)")


def blocks(language):
    fence = re.compile(rf"(?ms)^```{language}\n(.*?)^```")
    return [(page.name, code) for page in PAGES for code in fence.findall(page.read_text("utf-8"))]


@pytest.mark.parametrize("tool", TOOLS, ids=lambda tool: tool.ID)
def test_each_function_has_the_parameters_of_its_tool(tool):
    """The reference is made from the declarations, and says that of the functions."""
    function = inspect.signature(getattr(centdian, tool.ID)).parameters
    expected = {"gdf", *(p.name.lower() for p in tool.INPUTS[1:]), *["report"] * tool.HAS_REPORT}
    assert {name.rstrip("_") for name in function} == expected


def test_a_chief_gets_to_a_report_without_meeting_the_id_of_a_parameter():
    ids = {each.name for tool in TOOLS for each in (*tool.INPUTS, *tool.OUTPUTS)} - {"CRS"}
    for page in ("README.md", "docs/tutorial.md", "docs/study.md", "docs/glossary.md"):
        assert not ids & set(re.findall(r"\w+", (ROOT / page).read_text("utf-8"))), page


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text("utf-8"))
    return {re.sub(r"[^\w\- ]", "", each.lower()).replace(" ", "-") for each in headings}


def test_every_block_is_of_a_kind_that_is_run_and_every_link_leads_somewhere():
    for page in PAGES:
        text = page.read_text(encoding="utf-8")
        assert set(re.findall(r"(?m)^```(.*)", text)[::2]) <= {"sh", "python", "pycon", "text"}
        for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text):
            linked = page.parent / target if target else page
            assert linked.exists(), (page.name, target)
            assert not anchor or anchor in anchors(linked), (page.name, target, anchor)


@expecting(*LOOSE_ROADS, "not in CLASS_SPEEDS")
def test_the_python_snippets(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runner, shared = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE), {}
    for page, code in blocks("pycon"):
        test = doctest.DocTestParser().get_doctest(code, shared.get(page, {}), page, page, 0)
        assert runner.run(test, clear_globs=False).failed == 0
        shared[page] = test.globs
    for _, code in blocks("python"):
        exec(code, {})
    assert QgsProject.instance().mapLayersByName("Sites")


def test_the_tutorial_quotes_what_the_tools_say():
    made_up = ROOT / "resources" / "made_up_"
    log = Run(
        "readcalls", INPUT=f"{made_up}log.csv", PRIORITY="Priority", URGENT="urgent", RUNS=TEMPORARY
    )
    town = Run("readosm", INPUT=str(EXTRACT), BUILDINGS=TEMPORARY, ROADS=TEMPORARY)
    homes = town["BUILDINGS"]
    roads = town["ROADS"]
    stations = f"{made_up}stations.geojson"
    fit = Run("calibrate", INPUT=log["RUNS"], STATIONS=stations, ROADS=roads, OUTPUT=TEMPORARY)
    by_road = {"METRIC": 2, "ROADS": fit["OUTPUT"], "COST": 1, "NAME": "name"}
    today = {"STATIONS": stations, "NAME": "name", "RUNS": log["RUNS"]}
    offered = {each.name: int(each.offered) for each in Study.INPUTS if each.offered is not None}
    runs = [
        town,
        log,
        Run("study", INPUT=homes, ROADS=roads, **today, **offered),
        Run("prepareroads", INPUT=roads),
        fit,
        Run("coverage", INPUT=homes, STATIONS=stations, **by_road),
        Run("workload", INPUT=log["RUNS"], STATIONS=stations, **by_road),
        Run("stationsneeded", INPUT=homes, EXISTING=stations, EXPECTED=1, MAX_ADD=3, **by_road),
        Run("planstations", INPUT=homes, EXISTING=stations, ADD=1, **by_road),
    ]
    quotes = re.findall(r"(?m)(?:^> .*\n)+", (ROOT / "docs" / "tutorial.md").read_text("utf-8"))
    assert len(quotes) == len(runs)
    for quote, run in zip(quotes, runs):
        assert " ".join(quote.replace("> ", "").split()) in " ".join(run.log.lines)


def test_the_docstring_examples():
    tried = 0
    for path in (ROOT / "algorithms").glob("**/[!_]*.py"):
        name = ".".join(path.relative_to(ROOT).with_suffix("").parts)
        failed, attempted = doctest.testmod(importlib.import_module(f"centdian.{name}"))
        assert not failed
        tried += attempted
    assert tried >= 5


@pytest.mark.parametrize(
    "code",
    [
        pytest.param(code, id=page, marks=[pytest.mark.release] * bool(DOWNLOADS.search(code)))
        for page, code in blocks("sh")
    ],
)
@pytest.mark.slow
def test_the_commands(code, archive, tmp_path):
    """In a fresh clone. The tests and the benchmark that they start are cut short."""
    profile, checkout = (
        Profile(tmp_path / "profile").install(archive, enable=False),
        clone(tmp_path / "clone"),
    )
    commands = tmp_path / "bin"
    commands.mkdir()
    (commands / "python3").symlink_to(sys.executable)
    (commands / "qgis_process").symlink_to(qgis_process())
    few = "-k test_one_dimension"
    path = f"{commands}:{os.environ['PATH']}"
    settings = {"PATH": path, "PYTHON": sys.executable, "PYTEST_ADDOPTS": few, "SHRINK": "100"}
    profile.call("sh", "-ec", f"cd '{checkout}'\n{code}", **settings)
    if "make demo" in code:
        project = QgsProject()
        assert project.read(str(checkout / "build" / "demo" / "kotka.qgz"))
        assert [layer.featureCount() > 0 for layer in project.mapLayers().values()] == [True] * 10
        assert (checkout / "build" / "demo" / "kotka_study" / "report.html").is_file()
        drawn, shown = (
            QImage(str(checkout / folder / "map.png")) for folder in ("build/demo", "docs")
        )
        assert drawn.size() == shown.size()
    if "make picture" in code:
        drawn, shown = (folder / "docs" / "explorer.png" for folder in (checkout, ROOT))
        assert drawn.stat().st_mtime > shown.stat().st_mtime
        assert QImage(str(drawn)).size() == QImage(str(shown)).size()
