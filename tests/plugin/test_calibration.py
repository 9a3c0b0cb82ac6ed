"""Calibration in the toolbox."""

from qgis.core import QgsProcessingOutputLayerDefinition, QgsVectorLayer
from support import dispatch
from support.toolbox import TEMPORARY, Run, load


def test_runs_saved_as_a_table_or_as_points_give_roads_in_the_roads_crs(tmp_path, project):
    log = dispatch.runs(300).to_crs(4326)
    log.loc[0, "travel"] = 1
    log.loc[1, "urgent"] = 0
    paths = {name: str(tmp_path / f"{name}.gpkg") for name in ("INPUT", "ROADS", "STATIONS")}
    for frame, path in zip([log, dispatch.roads(), dispatch.stations()], paths.values()):
        frame.to_file(path)
    table = tmp_path / "runs.csv"
    log.assign(lon=log.geometry.x, lat=log.geometry.y).drop(columns="geometry").to_csv(table)
    shown = QgsProcessingOutputLayerDefinition(TEMPORARY, project)
    asked = {"CLASS": "kind", "OUTPUT": TEMPORARY, "RUNS": shown}
    run = Run("calibrate", **paths, **asked, REPORT=str(tmp_path / "report.html"))
    other = Run("calibrate", **{**paths, "INPUT": str(table)}, **asked)
    assert run.log.warnings == other.log.warnings == []
    assert run["OUTPUT"].crs() == other["OUTPUT"].crs() == QgsVectorLayer(paths["ROADS"]).crs()
    assert run.rows("OUTPUT", "startup", "spread") == other.rows("OUTPUT", "startup", "spread")
    assert "<td>4 min</td>" in (tmp_path / "report.html").read_text("utf-8").split("Inputs")[1]

    layer = run["RUNS"]
    load(run)
    load(other)
    rules = [rule.filterExpression() for rule in layer.renderer().rootRule().children()]
    drawn = [[feature.id() for feature in layer.getFeatures(rule)] for rule in rules]
    assert all(drawn)
    assert sorted(id_ for each in drawn for id_ in each) == sorted(layer.allFeatureIds())
