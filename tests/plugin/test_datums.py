"""Layers meet where QGIS draws them."""

import re
import socket

import pytest
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsDatumTransform,
    QgsPointXY,
    QgsProcessingException,
)
from support.toolbox import TEMPORARY, Run, memory, qgis_process, save

ED50, DEGREES = map(QgsCoordinateReferenceSystem, ["EPSG:23030", "EPSG:4326"])
MADRID = QgsPointXY(440_000, 4_474_000)


def choose(project, source, target, operation):
    context = QgsCoordinateTransformContext()
    context.addCoordinateOperation(source, target, operation)
    project.setTransformContext(context)


@pytest.mark.parametrize("shown", ["", "EPSG:4326", "EPSG:23030", "EPSG:3857", "EPSG:25830"])
def test_the_projects_datum_transformation_counts(shown, project):
    project.setCrs(QgsCoordinateReferenceSystem(shown))
    view = project.crs() if shown else DEGREES
    pair = (DEGREES, ED50) if view == ED50 else (ED50, view)
    for operation in [each for each in QgsDatumTransform.operations(*pair) if each.isAvailable][
        ::5
    ]:
        choose(project, *pair, operation.proj)
        drawn = QgsCoordinateTransform(ED50, view, project).transform(MADRID)
        same = QgsCoordinateTransform(DEGREES, view, project).transform(
            drawn, QgsCoordinateTransform.ReverseTransform
        )
        one = memory("Point?crs=EPSG:23030", [(MADRID.x(), MADRID.y())])
        other = memory("Point?crs=EPSG:4326", [(same.x(), same.y())])
        for buildings, stations in [(one, other), (other, one)]:
            run = Run("coverage", INPUT=buildings, STATIONS=stations, OUTPUT=TEMPORARY)
            assert run.rows("OUTPUT", "cost")[0][0] < 0.02


def test_a_transformation_whose_grid_is_missing_is_named(project):
    choose(project, ED50, DEGREES, "+proj=hgridshift +grids=missing.tif")
    one = memory("Point?crs=EPSG:23030", [(MADRID.x(), MADRID.y())])
    with pytest.raises(QgsProcessingException, match="project's datum transformation"):
        Run("coverage", INPUT=one, STATIONS=memory("Point?crs=EPSG:4326", [(-3.7, 40.4)]))


def test_without_a_network_the_best_installed_transformation_is_used(installed, tmp_path):
    """Britain's best transformation needs a grid, which PROJ would download."""
    homes = save(memory("Point?crs=EPSG:27700", [(530_000, 180_000)]), tmp_path / "homes.gpkg")
    station = save(memory("Point?crs=EPSG:4326", [(-0.12, 51.5)]), tmp_path / "station.gpkg")
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))  # it never listens, so a connection is refused
        settings = {
            "PROJ_NETWORK_ENDPOINT": f"http://127.0.0.1:{closed.getsockname()[1]}",
            "PROJ_USER_WRITABLE_DIRECTORY": str(tmp_path),
            "no_proxy": "127.0.0.1",
        }
        command = [qgis_process(), "run", "centdian:coverage", "--"]
        command += [f"INPUT={homes.source()}", f"STATIONS={station.source()}"]
        said = [installed.call(*command, PROJ_NETWORK=on, **settings) for on in ("OFF", "ON")]
    assert ["could not download a datum grid" in each for each in said] == [False, True]
    worst = [re.search(r"worst of ([\d,]+) m", each)[1] for each in said]
    assert worst[0] == worst[1]
    assert 1000 < int(worst[0].replace(",", "")) < 1100
