"""The tool workload in QGIS: runs through a file, the style, progress and Cancel."""

import pytest
from qgis.core import QgsProcessingOutputLayerDefinition, QgsRenderContext
from support.toolbox import BUILDINGS, TEMPORARY, Log, Run, load, memory

from centdian.algorithms.declared.workload import BUSY_COLOURS

PLACES = [(26.94, 60.535, 1), (26.96, 60.525, None), (26.95, 60.53, 0)]


def stations():
    return memory("Point?crs=EPSG:4326&field=n:integer", PLACES)


@pytest.mark.parametrize("suffix", ["gpkg", "csv"])
def test_stored_runs_are_replayed_and_styled_by_how_busy(suffix, project, tmp_path):
    log = tmp_path / "log.csv"
    runs = str(tmp_path / f"runs.{suffix}")
    log.write_text(
        "call,unit,dispatched,cleared,lon,lat\n"
        "1,E1,2024-03-01 08:00:00,2024-03-01 08:40:00,26.941,60.535\n"
        "2,E2,2024-03-01 08:10:00,2024-03-01 08:15:00,26.941,60.534\n"
        "3,E2,2024-03-01 09:30:00,2024-03-01 09:40:00,26.961,60.525\n"
    )
    Run("readcalls", INPUT=str(log), RUNS=runs)
    sink = QgsProcessingOutputLayerDefinition(TEMPORARY, project)
    run = Run("workload", INPUT=runs, STATIONS=stations(), ENGINES="n", OUTPUT=sink)
    found = run.rows("OUTPUT", "engines", "runs", "busy")
    assert found == [[1, 1, pytest.approx(0.4)], [1, 2, pytest.approx(0.15)], [0, 0, None]]
    load(run)
    (layer,) = project.mapLayers().values()
    context = QgsRenderContext()
    colours = []
    renderer = layer.renderer().clone()
    renderer.startRender(context, layer.fields())
    for feature in layer.getFeatures():
        context.expressionContext().setFeature(feature)
        colours += [each.color().name() for each in renderer.symbolsForFeature(feature, context)]
    renderer.stopRender(context)
    assert colours == [BUSY_COLOURS[1.0], BUSY_COLOURS[0.2], "#ffffff"]


def test_cancel_ends_the_replay():
    log = Log()
    log.progressChanged.connect(lambda percent: percent > 35 and log.cancel())
    options = {"STATIONS": stations(), "CALLS_PER_YEAR": 900, "OUTPUT": TEMPORARY}
    assert not Run("workload", log, INPUT=BUILDINGS, **options).results
    assert 35 < log.progress() < 90
