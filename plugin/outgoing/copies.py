"""Copies of a study's temporary inputs, which what-if needs after the project is opened again."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsCoordinateTransformContext, QgsProcessingFeedback, QgsVectorFileWriter

from ...algorithms.messages import tr
from ..incoming.snapshot import Part, Snapshot
from ..project.origins import Origin

FILE = "inputs.gpkg"
_KEY = "centdian_fid"  # an input may have a field fid of its own, with any values


def copy_input(
    name: str, layer: Snapshot, origin: Origin, folder: Path, feedback: QgsProcessingFeedback
) -> Origin:
    """Save the features that the parameter `name` had in the folder, and give the copy's origin.

    The study is whole without the copy, so a failure is a warning, and the old origin stays.
    """
    file = folder / FILE
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName = "GPKG"
    options.layerName = name.lower()
    options.layerOptions = [f"FID={_KEY}"]
    if file.exists():
        existing = QgsVectorFileWriter.ActionOnExistingFile
        options.actionOnExistingFile = existing.CreateOrOverwriteLayer
    writer = QgsVectorFileWriter.create(
        str(file), layer.fields, layer.kind, layer.crs, QgsCoordinateTransformContext(), options
    )
    is_open = writer.hasError() == QgsVectorFileWriter.WriterError.NoError
    added = [writer.addFeature(feature) for feature in layer.features()] if is_open else [False]
    if not all(added):
        text = tr(
            "The temporary input “{name}” could not be copied to {file}: {why}. The explorer's "
            "what-if will work only until the project is closed."
        )
        feedback.pushWarning(text.format(name=layer.name, file=FILE, why=writer.errorMessage()))
        return origin
    text = tr("The temporary input “{name}” is copied to {file}, for the explorer's what-if.")
    feedback.pushInfo(text.format(name=layer.name, file=FILE))
    return {
        **origin,
        "id": "",
        "provider": "ogr",
        "source": f"{file.as_posix()}|layername={options.layerName}",
        "loaded": False,
        "part": Part(),
        "count": len(added),
    }
