"""Getting every row of every output to its destination, or else leaving all as it was."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from osgeo import gdal
from qgis.core import (
    QgsDataSourceUri,
    QgsFeatureSink,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingUtils,
    QgsVectorFileWriter,
    QgsVectorLayer,
    QgsVectorLayerExporter,
    QgsWkbTypes,
)

from ...algorithms.files import Drafts, cannot_write, draft_text, own_columns
from ...algorithms.messages import CentdianError, Progress, tr
from ...algorithms.results.folder import RunFolder
from .. import identity, postgres
from ..compat import gdal_settings
from .destinations import Destination
from .features import Rows

_MOST_INDEXED = 500_000  # rows that nobody draws; before GDAL 3.8 an index costs 14 s a million


class Saver(ExitStack):
    """Writes a run's outputs, all or none.

    Files are drafted and read back first. Only `finish` touches what was there before.
    """

    def __init__(self, tool: QgsProcessingAlgorithm, context: QgsProcessingContext) -> None:
        super().__init__()
        self._tool = tool
        self._context = context
        self._files = self.enter_context(Drafts())
        self._tables = self.enter_context(Drafts())
        self._on_servers = self.enter_context(postgres.DraftTables())
        self._outdated: list[Path] = []
        self._merges: set[Path] = set()
        self._to_load: dict[str, QgsProcessingContext.LayerDetails] = {}

    def page(self, path: Path, text: str) -> None:
        draft_text(self._files, path, text)

    def layer(self, name: str, rows: Rows, target: Destination, progress: Progress) -> str:
        """Write the rows, and return what will identify them to Processing."""
        if target.database:
            self._to_database(rows, *target.database, progress)
            return self._note_to_load(name, target, target.text)
        if target.file is None:
            return self._to_sink(name, rows, target, progress)
        path = target.path
        table = target.table
        if path is None:
            draft = target.file
        elif table and path.exists() and target.format in identity.DATABASES:
            # QGIS or another program may have it open, so it must stay the same file.
            draft = str(self._tables.of(path))
            self._merges.add(path)
        else:
            draft = str(self._files.copy_of(path) if table else self._files.of(path))
            self._outdated += identity.files_of(path)
        with _watching_gdal(target.file):
            self._to_file(rows, draft, target, progress)
            _read_back(draft, table, rows.count)
        if path and target.format in (".gml", ".xml"):
            self._files.mend_names_in(path)
        identifier = f"{target.file}|layername={table}" if table else target.file
        return self._note_to_load(name, target, identifier)

    def folder_layer(
        self, name: str, rows: Rows, folder: RunFolder, target: Destination, progress: Progress
    ) -> str:
        """As `layer`, for a table of the folder's GeoPackage."""
        draft = str(folder.draft(self._files, folder.package))
        with _watching_gdal(folder.package):
            self._to_file(rows, draft, target, progress)
            _read_back(draft, target.table, rows.count)
        return self._note_to_load(name, target, f"{target.file}|layername={target.table}")

    def complete_folder(self, folder: RunFolder, styles: dict[str, str], report: str) -> None:
        folder.complete(self._files, styles, report)

    def _note_to_load(self, name: str, target: Destination, identifier: str) -> str:
        """Have `finish` load the output, if that was asked for. Gives the identifier back."""
        if (asked := target.definition) and asked.destinationProject:
            title = asked.destinationName or self._tool.parameterDefinition(name).description()
            self._to_load[identifier] = QgsProcessingContext.LayerDetails(
                title, asked.destinationProject, name, QgsProcessingUtils.LayerHint.Vector
            )
        return identifier

    def finish(self) -> None:
        """Put every draft in its place, and tell Processing which layers to load."""
        self._on_servers.swap_in()
        for path in self._merges:
            with _watching_gdal(path):
                _merge(self._tables.of(path), path)
        self._files.swap_in(self._outdated)
        for identifier, details in self._to_load.items():
            self._context.addLayerToLoadOnCompletion(identifier, details)

    def _file_options(
        self, rows: Rows, draft: str, target: Destination
    ) -> QgsVectorFileWriter.SaveVectorOptions:
        """QGIS's usual options for the format, but for those that would lose rows or names."""
        driver = target.driver
        options = QgsVectorFileWriter.SaveVectorOptions()
        options.driverName = driver
        options.layerName = target.table or Path(target.file or "").stem
        asked = target.definition.createOptions if target.definition else {}
        options.fileEncoding = (
            asked.get("fileEncoding") or self._context.defaultEncoding() or "UTF-8"
        )
        options.datasourceOptions = QgsVectorFileWriter.defaultDatasetOptions(driver)
        usual = dict(each.split("=", 1) for each in QgsVectorFileWriter.defaultLayerOptions(driver))
        usual.update(own_columns(driver, rows.fields.names()))
        if rows.kind == QgsWkbTypes.Type.NoGeometry and driver == "FlatGeobuf":
            usual["SPATIAL_INDEX"] = "NO"
        if driver == "GPKG" and not rows.is_drawn and rows.count > _MOST_INDEXED:
            usual["SPATIAL_INDEX"] = "NO"
        if rows.kind == QgsWkbTypes.Type.NoGeometry and driver == "SQLite" and not target.table:
            options.datasourceOptions = ["METADATA=NO"]  # with it, such a table is not listed
        if target.table and "LAUNDER" in usual:
            usual["LAUNDER"] = "NO"
        options.layerOptions = [f"{key}={value}" for key, value in usual.items()]
        if target.table and gdal.VSIStatL(draft):
            existing = QgsVectorFileWriter.ActionOnExistingFile
            options.actionOnExistingFile = existing.CreateOrOverwriteLayer
        return options

    def _to_file(self, rows: Rows, draft: str, target: Destination, progress: Progress) -> None:
        options = self._file_options(rows, draft, target)
        writer = QgsVectorFileWriter.create(
            draft, rows.fields, rows.kind, rows.crs, self._context.transformContext(), options
        )
        try:
            if writer.hasError() != QgsVectorFileWriter.WriterError.NoError:
                raise RuntimeError(writer.errorMessage())
            _write_rows(rows, writer, progress)
        finally:
            del writer  # closes the file, also while an error's traceback holds this frame

    def _to_database(self, rows: Rows, provider: str, source: str, progress: Progress) -> None:
        """Write to a database's table, and count what arrived.

        Processing's sink would hold the last rows back, and not tell if they were refused.
        """
        uri = QgsDataSourceUri(source)
        uri.setUseEstimatedMetadata(False)
        if rows.kind == QgsWkbTypes.Type.NoGeometry:
            uri.setGeometryColumn("")
        draft = (self._on_servers.of(uri) if provider == postgres.PROVIDER else uri).uri(False)
        exporter = QgsVectorLayerExporter(draft, provider, rows.fields, rows.kind, rows.crs, True)
        try:
            if exporter.errorMessage():
                raise RuntimeError(exporter.errorMessage())
            _write_rows(rows, exporter, progress)
            if (found := QgsVectorLayer(draft, "", provider).featureCount()) < rows.count:
                raise RuntimeError(_rows_missing(found, rows.count))
        except RuntimeError as error:
            raise cannot_write(uri.table(), error) from None
        finally:
            del exporter

    def _to_sink(self, name: str, rows: Rows, target: Destination, progress: Progress) -> str:
        """Write through Processing's own sink, and give the layer's identifier."""
        given = {name: target.value}
        sink, identifier = self._tool.parameterAsSink(
            given, name, self._context, rows.fields, rows.kind, rows.crs
        )
        if sink is None:
            raise CentdianError(self._tool.invalidSinkError(given, name))
        try:
            _write_rows(rows, sink, progress)
        except RuntimeError as error:
            raise cannot_write(name, error) from None
        finally:
            del sink
        made = self._context.getMapLayer(identifier)
        if isinstance(made, QgsVectorLayer) and not target.appends:
            if made.providerType() == "memory":
                made.setCrs(rows.crs)  # QGIS 3.22 gives one that has no CRS the CRS EPSG:4326
            if 0 <= made.featureCount() < rows.count:
                raise cannot_write(name, _rows_missing(made.featureCount(), rows.count))
        return identifier


def _write_rows(rows: Rows, sink: QgsFeatureSink, progress: Progress) -> None:
    """Add all the rows to the sink, and raise a RuntimeError if it refuses any."""
    try:
        written = 0
        is_fine = True
        while is_fine and (batch := next(rows.batches, None)):
            progress(written / rows.count)
            written += len(batch)
            is_fine = sink.addFeatures(batch, QgsFeatureSink.Flag.FastInsert)
        if not (is_fine and sink.flushBuffer()):
            raise RuntimeError(sink.lastError())
    finally:
        del sink


@contextmanager
def _watching_gdal(file: object) -> Iterator[None]:
    """Turn GDAL's failures into an error. QGIS passes over those that come as a file is closed."""
    failures: list[str] = []
    gdal.PushErrorHandler(
        lambda level, _code, text: failures.append(text) if level >= gdal.CE_Failure else None
    )
    try:
        yield
    except RuntimeError as error:
        failures.append(str(error))
    finally:
        gdal.PopErrorHandler()
    if failures:
        raise cannot_write(file, failures[0])


def _read_back(file: str, table: str | None, count: int) -> None:
    """Raise unless the file has all its rows and a whole last one.

    A full disk cuts some formats short without a word.
    """
    if not count or Path(file).suffix.lower() in (".sql", ".dxf", ".pdf"):  # these have no rows
        return
    dataset = gdal.OpenEx(file, gdal.OF_VECTOR)
    layer = dataset and dataset.GetLayer(table or 0)
    found = layer.GetFeatureCount() if layer is not None else 0
    if found == count:
        layer.SetNextByIndex(count - 1)
        last = layer.GetNextFeature()
        if last is None or not last.GetFieldCount() or _ends_in_mid_line(Path(file)):
            found -= 1
        del last
    del layer, dataset
    if found != count:
        raise RuntimeError(_rows_missing(found, count))


def _ends_in_mid_line(path: Path) -> bool:
    if path.suffix.lower() not in (".csv", ".geojson") or not path.is_file():
        return False
    with path.open("rb") as file:
        file.seek(-1, os.SEEK_END)
        return file.read() != b"\n"


def _rows_missing(found: int, count: int) -> str:
    return tr("only {found:,} of {count:,} rows arrived", found=max(found, 0), count=count)


def _merge(draft: Path, database: Path) -> None:
    """Put the draft's tables into the database in one transaction, in place of their namesakes."""
    options = ["-overwrite", "-gt", "unlimited", "-ds_transaction"]
    if database.suffix.lower() == ".sqlite":
        options += ["-lco", "LAUNDER=NO"]
    with gdal_settings({"OGR2OGR_USE_ARROW_API": "NO"}):  # that trips over a field called ogc_fid
        if gdal.VectorTranslate(str(database), str(draft), options=options) is None:
            raise RuntimeError(tr("its tables cannot be replaced"))
