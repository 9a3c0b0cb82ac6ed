"""Layers meet where QGIS draws them."""

import pytest
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsDatumTransform,
    QgsPointXY,
    QgsProcessingException,
)
from support.toolbox import TEMPORARY, Run, memory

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
