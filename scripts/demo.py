"""Install the ZIP in a throwaway profile, run the whole study of the sample town, and map it.

`demo.py ZIP FOLDER` leaves kotka_town, kotka_study, kotka.qgz and map.png in a new folder.
The stations and the dispatch log are made up; see made_up.py.
"""

from __future__ import annotations

import os
import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, cast
from zipfile import ZipFile

from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsLayerTreeGroup,
    QgsLayoutExporter,
    QgsLayoutItemLabel,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemScaleBar,
    QgsLayoutSize,
    QgsLineSymbol,
    QgsPrintLayout,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingOutputLayerDefinition,
    QgsProject,
    QgsReferencedRectangle,
    QgsSingleSymbolRenderer,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QRectF

OUTPUTS = "SITES", "CALLS", "LATE", "FORECAST", "AREAS", "BANDS", "OPTIONS", "LEVERS"
DATA = "kotka.osm.pbf", "made_up_stations.geojson", "made_up_log.csv"
MAP_CRS = "EPSG:3067"
TEMPORARY = "TEMPORARY_OUTPUT"


class Log(QgsProcessingFeedback):
    def pushInfo(self, info: str | None) -> None:
        print(info)

    def pushWarning(self, warning: str | None) -> None:
        print("Warning:", warning)


def run(tool: str, parameters: dict[str, Any], shown: tuple[str, ...]) -> dict[str, Any]:
    """As the toolbox does it, so the layers that are `shown` come styled and in their group."""
    import processing  # type: ignore[import-not-found]

    project = QgsProject.instance()
    context = QgsProcessingContext()
    context.setProject(project)
    sinks = {name: QgsProcessingOutputLayerDefinition(TEMPORARY, project) for name in shown}
    start = processing.runAndLoadResults if shown else processing.run
    return start(f"centdian:{tool}", {**parameters, **sinks}, feedback=Log(), context=context)


def study(project: QgsProject, folder: Path) -> None:
    extract, stations, log = (str(folder / name) for name in DATA)
    run("readosm", {"INPUT": extract, "FOLDER": str(folder / "kotka_town")}, ("ROADS", "BUILDINGS"))
    buildings, roads = (project.mapLayersByName(name)[0] for name in ("Buildings", "Roads"))
    # The legend of prepared roads would crowd out that of the study.
    line = QgsLineSymbol.createSimple({"color": "#8f8468", "width": "0.3"})
    cast(QgsVectorLayer, roads).setRenderer(QgsSingleSymbolRenderer(line))
    project.setCrs(QgsCoordinateReferenceSystem(MAP_CRS))
    to_map = QgsCoordinateTransform(buildings.crs(), project.crs(), project)
    extent = to_map.transformBoundingBox(buildings.extent())
    project.viewSettings().setDefaultViewExtent(QgsReferencedRectangle(extent, project.crs()))

    reading = {"INPUT": log, "PRIORITY": "Priority", "URGENT": "urgent"}
    runs = run("readcalls", {**reading, "RUNS": str(folder / "made_up_runs.gpkg")}, ())["RUNS"]
    parameters = {
        "INPUT": buildings,
        "ROADS": roads,
        "STATIONS": stations,
        "NAME": "name",
        "RUNS": QgsVectorLayer(runs, "Made-up dispatch log"),
        "FOLDER": str(folder / "kotka_study"),
    }
    tool = QgsApplication.processingRegistry().algorithmById("centdian:study")
    offered = {each.name(): each.guiDefaultValueOverride() for each in tool.parameterDefinitions()}
    offered = {name: value for name, value in offered.items() if value is not None}
    run("study", {**offered, **parameters}, OUTPUTS)


def draw(project: QgsProject, path: Path) -> None:
    layout = QgsPrintLayout(project)
    layout.initializeDefaults()
    layout.setName("Map")
    layout.pageCollection().page(0).setPageSize(QgsLayoutSize(250, 150))
    view = QgsLayoutItemMap(layout)
    legend = QgsLayoutItemLegend(layout)
    scale = QgsLayoutItemScaleBar(layout)
    credit = QgsLayoutItemLabel(layout)
    places = [(0, 0, 160, 150), (162, 1, 86, 120), (163, 125, 60, 12), (164, 139, 84, 10)]
    for item, place in zip([view, legend, scale, credit], places):
        layout.addLayoutItem(item)
        item.attemptSetSceneRect(QRectF(*place))
    shown = [layer for layer in project.layerTreeRoot().checkedLayers() if layer.isSpatial()]
    view.setLayers(shown)
    view.zoomToExtent(project.viewSettings().defaultViewExtent())
    legend.setLinkedMap(view)
    legend.setLegendFilterByMapEnabled(True)
    legend.setAutoUpdateModel(False)
    for layer in project.mapLayers().values():
        if layer not in shown:
            node = legend.model().rootGroup().findLayer(layer)
            cast(QgsLayerTreeGroup, node.parent()).removeChildNode(node)
    scale.setLinkedMap(view)
    scale.setStyle("Line Ticks Up")
    scale.setUnitsPerSegment(250)
    scale.setNumberOfSegments(2)
    scale.setUnitLabel("m")
    credit.setText("The stations and calls are made up.\nKotka: © OpenStreetMap contributors")
    if not QgsLayoutExporter(layout).renderPageToImage(0, dpi=120).save(str(path)):
        sys.exit(f"Could not write {path}")
    project.layoutManager().addLayout(layout)


def main(archive: Path, folder: Path) -> None:
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    folder.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory() as profile:
        plugins = Path(profile, "profiles", "default", "python", "plugins")
        with ZipFile(archive) as opened:
            opened.extractall(plugins)
        for name in DATA:
            shutil.copy(plugins / "centdian" / "resources" / name, folder)
        application = QgsApplication([], False, profile)
        application.initQgis()
        sys.path[:0] = [str(plugins), str(Path(application.pkgDataPath(), "python", "plugins"))]
        from processing.core.Processing import Processing  # type: ignore[import-not-found]

        import centdian

        Processing.initialize()
        plugin = centdian.classFactory(None)
        plugin.initProcessing()
        project = QgsProject.instance()
        study(project, folder)
        draw(project, folder / "map.png")
        project.write(str(folder / "kotka.qgz"))
        project.clear()
        plugin.unload()
        application.exitQgis()
    report = folder / "kotka_study" / "report.html"
    print(f"\nThe stations and the log are made up. Open {report}, or {folder / 'kotka.qgz'}.")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]).resolve())
