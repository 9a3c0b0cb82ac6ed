"""`centdian:tradeoff` against QGIS's own tools and against a loop over the features."""

from functools import partial
from typing import Any

from qgis.core import QgsFeatureRequest, QgsProcessingFeatureSourceDefinition, QgsProject

from . import data
from .session import announce, opened, run
from .timing import compare, ratio_header

tradeoff = partial(run, "centdian:tradeoff")


def loop(features: Any) -> None:
    for _ in features():
        pass


def loop_taking_points(features: Any) -> None:
    for feature in features():
        feature.geometry().asPoint()


def main() -> None:
    announce()
    ratio_header()
    for what, path, target in [
        ("10^6 points", data.points(10**6), 1),
        ("10^6 points with gaps in the ids", data.edited_points(10**6), 1),
        ("Portland", data.portland(), 1.5),
        ("200,000 footprints", data.footprints(200_000), 1.5),
    ]:
        if path:
            layer = opened(path)
            yardstick = partial(run, "native:meancoordinates", layer)
            compare(f"{what} against meancoordinates", partial(tradeoff, layer), yardstick, target)

    stored = opened(data.points(10**6))
    edited = opened(data.points(10**6))
    memory = stored.materialize(QgsFeatureRequest())
    QgsProject.instance().addMapLayer(memory)
    stored.selectByIds(list(range(1, stored.featureCount(), 2)))
    edited.startEditing()
    edited.deleteFeature(1)
    for what, source, features in [
        ("memory layer", memory, memory.getFeatures),
        (
            "selection",
            QgsProcessingFeatureSourceDefinition(stored.id(), True),
            stored.getSelectedFeatures,
        ),
        ("unsaved edits", edited, edited.getFeatures),
    ]:
        for name, bare in [
            ("an empty loop", loop),
            ("a loop that takes each point", loop_taking_points),
        ]:
            compare(
                f"{what} against {name}", partial(tradeoff, source), partial(bare, features), 2.5, 3
            )
    edited.rollBack()
    stored.removeSelection()

    whole = partial(tradeoff, stored, MAX_ROWS=0)
    compare("1,000 districts against one", partial(whole, DISTRICT="district"), whole, 2, 3)
    QgsProject.instance().clear()
