"""The buildings, roads and stations of an OpenStreetMap file, through GDAL's reader.

GDAL streams the file, and keeps its index of nodes on disk. Only what lies in the box is held.
"""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ...about import require
from ...declared import roadfields
from ...messages import CentdianError, Progress, tr

Box = tuple[float, float, float, float]
"""West, south, east and north."""
MOST_FEATURES = 2_000_000
"""The most buildings and roads that are held in memory."""
_MOST_BYTES = {".pbf": 250e6, ".osm": 4e9}  # of a file without an area: about as many features
_PLACE_TAGS = "name", "amenity", "building", "building:levels", "disused", "disused:amenity"
_TAGS = {
    "points": _PLACE_TAGS,
    "lines": tuple(dict.fromkeys([*roadfields.TAGS, "name", "ref"])),
    "multipolygons": _PLACE_TAGS,
}
_PLACES = "building IS NOT NULL OR amenity = 'fire_station'"
_FILTERS = {
    "points": _PLACES,
    "lines": "highway IS NOT NULL OR route = 'ferry'",
    "multipolygons": _PLACES,
}
_NODE_MARGIN = 0.2  # degrees; GDAL drops the nodes outside the points' filter from all ways too
_UNSORTED = "CUSTOM_INDEXING"  # in GDAL's advice for a file whose ids do not ascend


@dataclass
class Features:
    """One of GDAL's layers: WKB, and a list for each field. A tag's colon is an underscore."""

    blobs: list[bytes] = field(default_factory=list)
    fields: dict[str, list[Any]] = field(default_factory=dict)


class _ReadError(Exception):
    """A failure to read the file, in GDAL's own words."""


def read_extract(path: Path, box: Box | None, progress: Progress) -> dict[str, Features]:
    """The `points`, `lines` and `multipolygons` that a study needs, and that touch the box."""
    if box is None and path.stat().st_size > _MOST_BYTES.get(
        path.suffix.lower(), _MOST_BYTES[".pbf"]
    ):
        text = tr("“{path}” is too large to read whole. Give AREA, to cut the town out of it.")
        raise CentdianError(text.format(path=path))
    has_bindings = find_spec("osgeo") is not None
    require(["osgeo.gdal"] if has_bindings else ["pyogrio"])
    read = _with_gdal if has_bindings else _with_pyogrio
    with TemporaryDirectory(prefix="centdian-") as folder:
        settings = Path(folder, "osmconf.ini")
        settings.write_text(_settings(), encoding="utf-8")
        try:
            try:
                return read(path, box, settings, "YES", progress)
            except _ReadError as error:
                if _UNSORTED not in str(error):
                    raise
                return read(path, box, settings, "NO", progress)
        except _ReadError as error:
            text = tr(
                "“{path}” cannot be read as an .osm.pbf or .osm file: {why}. If it is packed, "
                "unpack it. If its download broke off, get it again."
            )
            raise CentdianError(text.format(path=path, why=str(error).rstrip(". "))) from None


def _settings() -> str:
    """GDAL's osmconf.ini, with a field for each tag that is read and for no other."""
    # GDAL 3.6 finds no polygon unless the shorter key comes first.
    lines = ["closed_ways_are_polygons=amenity,building", "attribute_name_laundering=yes"]
    for layer in (*_TAGS, "multilinestrings", "other_relations"):
        tags = ",".join(_TAGS.get(layer, ["name"]))
        lines += [f"[{layer}]", "osm_id=yes", "other_tags=no", f"attributes={tags}"]
    return "\n".join([*lines, ""])


def _check_count(count: int) -> None:
    if count > MOST_FEATURES:
        text = tr("There are over {most:,} buildings and roads to read. Give a smaller AREA.")
        raise CentdianError(text.format(most=MOST_FEATURES))


@contextmanager
def _quiet_gdal(folder: Path) -> Iterator[list[str]]:
    """Collects GDAL's failures in this thread, and raises the first as a `_ReadError`.

    Meanwhile GDAL's temporary files go to the folder.
    """
    from osgeo import gdal, ogr

    failures: list[str] = []
    with ExitStack() as undo:
        if hasattr(gdal, "ExceptionMgr"):  # from GDAL 3.7
            undo.enter_context(gdal.ExceptionMgr(useExceptions=False))
            undo.enter_context(ogr.ExceptionMgr(useExceptions=False))
        before = gdal.GetThreadLocalConfigOption("CPL_TMPDIR", None)
        gdal.SetThreadLocalConfigOption("CPL_TMPDIR", str(folder))
        undo.callback(gdal.SetThreadLocalConfigOption, "CPL_TMPDIR", before)
        gdal.PushErrorHandler(
            lambda level, _code, text: failures.append(text) if level >= gdal.CE_Failure else None
        )
        undo.callback(gdal.PopErrorHandler)
        try:
            yield failures
        except RuntimeError as error:  # where a script has turned GDAL's exceptions on
            failures.append(str(error))
    if failures:
        raise _ReadError(failures[0])


def _with_gdal(
    path: Path, box: Box | None, settings: Path, custom_indexing: str, progress: Progress
) -> dict[str, Features]:
    """The features through GDAL's own bindings, in one pass that Cancel ends."""
    from osgeo import gdal

    options = [f"CONFIG_FILE={settings}", f"USE_CUSTOM_INDEXING={custom_indexing}"]
    with _quiet_gdal(settings.parent) as failures:
        dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR, ["OSM"], options)
        try:
            if dataset is None:
                failures.append(tr("it is of another format"))
            else:
                found = _stream(dataset, box, failures, progress)
        finally:
            del dataset  # closes its temporary files, also while a traceback holds this frame
    return found


def _stream(
    dataset: Any, box: Box | None, failures: list[str], progress: Progress
) -> dict[str, Features]:
    """The wanted features of an open dataset, in the order of the file, until a failure."""
    found = {}
    cancellations: list[Exception] = []

    def go_on(share: float, *_: object) -> bool:
        try:
            progress(min(max(share, 0), 1))
        except Exception as error:  # it cannot pass through GDAL
            cancellations.append(error)
        return not (cancellations or failures)

    try:
        dataset.ExecuteSQL("SET interest_layers = points,lines,multipolygons")
        for name, wanted in _FILTERS.items():
            layer = dataset.GetLayerByName(name)
            layer.SetAttributeFilter(wanted)
            if box:
                pad = _NODE_MARGIN if name == "points" else 0
                layer.SetSpatialFilterRect(box[0] - pad, box[1] - pad, box[2] + pad, box[3] + pad)
            found[name] = Features([], {each.name: [] for each in layer.schema})
        count = 0
        while not (cancellations or failures):
            feature, layer = dataset.GetNextFeature(callback=go_on)
            if feature is None:
                break
            features = found[layer.GetName()]
            features.blobs.append(bytes(feature.GetGeometryRef().ExportToIsoWkb(1)))
            for index, values in enumerate(features.fields.values()):
                values.append(feature.GetFieldAsString(index) or None)
            count += 1
            _check_count(count)
        if cancellations:
            raise cancellations[0]
    finally:
        del dataset
    return found


def _with_pyogrio(
    path: Path, box: Box | None, settings: Path, custom_indexing: str, progress: Progress
) -> dict[str, Features]:
    """The features through pyogrio, for a Python without GDAL's bindings: a pass a layer."""
    from pyogrio import errors, raw

    options = {"CONFIG_FILE": str(settings), "USE_CUSTOM_INDEXING": custom_indexing}
    found: dict[str, Features] = {}
    for name, wanted in _FILTERS.items():
        progress(len(found) / len(_FILTERS))
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", RuntimeWarning)  # of outlines that the file cuts
                about, _, blobs, columns = raw.read(
                    str(path), layer=name, where=wanted, bbox=box, **options
                )
        except (errors.DataSourceError, errors.DataLayerError) as error:
            raise _ReadError(error) from None
        fields = {tag: column.tolist() for tag, column in zip(about["fields"], columns)}
        found[name] = Features(blobs.tolist(), fields)
        _check_count(sum(len(each.blobs) for each in found.values()))
    return found
