"""GeoDataFrames to sources, and result layers back to GeoDataFrames."""

from __future__ import annotations

import csv
import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from ..arrays import Column, with_nulls
from ..declared import kinds
from ..declared.tool import Tool
from ..geometry import geos, wkb
from ..inputs.downloads.coordinates import read_coordinates
from ..inputs.downloads.fields import coordinate_fields
from ..inputs.source import Source
from ..messages import CentdianError, Feedback, listed, tr
from ..results.outcome import Layer
from .logs import read_log


def sources_of(
    tool: type[Tool], values: dict[str, Any], feedback: Feedback | None = None
) -> tuple[dict[str, gpd.GeoDataFrame], dict[str, Source]]:
    """The layers among the values, as frames and as sources with the fields that are named."""
    frames = {}
    sources = {}
    for layer in tool.INPUTS:
        if isinstance(layer, kinds.Log):
            asked = tool.fields_of(layer, values)[0]
            sources[layer.name] = _log(values.get(layer.name), [*map(str, asked)])
        elif isinstance(layer, kinds.Layer) and (layer.name in values or not layer.optional):
            label = (layer.noun or layer.name) if layer.name == "INPUT" else layer.name
            given = values.get(layer.name)
            if layer.geometries == (kinds.TABLE,) and isinstance(given, (str, os.PathLike)):
                given = _table(given)
            if kinds.TABLE in layer.geometries and isinstance(given, pd.DataFrame):
                given = _with_geometry(given)
            elif layer.takes_coordinates and type(given) is pd.DataFrame:
                given = _with_points(label.lower(), given, feedback or Feedback())
            frames[layer.name] = frame = _as_frame(label.lower(), given)
            needed, wanted = tool.fields_of(layer, values)
            names = {str(name).lower() for name in wanted}
            present = [name for name in frame.columns if str(name).lower() in names]
            sources[layer.name] = to_source(label.lower(), frame, [*needed, *present])
    return frames, sources


def _log(given: Any, asked: list[str]) -> Source:
    name, sheet, placed = read_log(given, asked)
    empty = Source(name, None, sheet.ids, wkb.read([]))
    source = empty if placed is None else to_source(name, placed, [])
    return replace(source, **vars(sheet))


def _table(path: str | os.PathLike[str]) -> pd.DataFrame:
    """A small table from its CSV file, as text. Commas, semicolons or tabs may part its cells."""
    if not Path(path).is_file():
        raise CentdianError(tr("There is no file “{path}”.", path=path))
    lines = Path(path).read_bytes().decode("utf-8-sig", errors="replace").splitlines()
    header = lines[0] if lines else ""
    rows = list(csv.reader(lines, delimiter=max(",;\t", key=header.count)))
    names = [name.strip() for name in rows[0]] if rows else []
    table = pd.DataFrame([dict(zip(names, row)) for row in rows[1:]])
    table.attrs["name"] = Path(path).stem
    return table


def _with_geometry(table: pd.DataFrame) -> gpd.GeoDataFrame:
    """A table gets empty geometry, in WGS 84."""
    if isinstance(getattr(table, "geometry", None), gpd.GeoSeries) and table.geometry.notna().any():
        return table
    plain = pd.DataFrame(table).drop(columns="geometry", errors="ignore")
    empty = gpd.GeoSeries([None] * len(plain), index=plain.index, crs=kinds.WGS84)
    return gpd.GeoDataFrame(plain, geometry=empty.values)


def _with_points(name: str, table: pd.DataFrame, feedback: Feedback) -> pd.DataFrame:
    """The table at its longitudes and latitudes, if it has fields for those."""
    fields = coordinate_fields(each for each in table.columns if isinstance(each, str))
    if not fields:
        return table
    columns = {field: _column(table[field]) for field in fields}
    xy = read_coordinates(table.attrs.get("name", name), table.index.to_numpy(), columns, feedback)
    points = gpd.points_from_xy(xy[:, 0], xy[:, 1], crs=kinds.WGS84)
    points[np.isnan(xy[:, 0])] = None
    frame = gpd.GeoDataFrame(table.drop(columns="geometry", errors="ignore"), geometry=points)
    frame.attrs.update(table.attrs)
    return frame


def _as_frame(name: str, given: Any) -> gpd.GeoDataFrame:
    if isinstance(given, gpd.GeoSeries):
        return gpd.GeoDataFrame(geometry=given)
    if not isinstance(given, gpd.GeoDataFrame) or not hasattr(given, "geometry"):
        text = tr("{name} must be a GeoDataFrame with geometry, or a GeoSeries, not {kind}.")
        raise CentdianError(text.format(name=name, kind=type(given).__name__))
    return given


def to_source(name: str, frame: gpd.GeoDataFrame, fields: Iterable[str]) -> Source:
    """The index gives the feature ids."""
    geometry = frame.geometry.values
    blobs = np.full(len(frame), b"", dtype=object)
    present = ~(geometry.isna() | geometry.is_empty)
    blobs[present] = gpd.GeoSeries(geometry[present]).to_wkb().to_numpy()
    is_numbered = pd.api.types.is_integer_dtype(frame.index.dtype)
    ids = frame.index.to_numpy() if is_numbered else np.array([*map(str, frame.index)], object)
    source = Source(frame.attrs.get("name", name), frame.crs, ids, wkb.read(blobs.tolist()))
    for field in fields:
        if field not in frame.columns:
            text = tr("there is no field “{field}”. Its fields are: {fields}.")
            raise source.error(text.format(field=field, fields=listed(frame.columns, 30)))
        source.columns[field] = _column(frame[field])
    return source


def _column(values: pd.Series) -> Column:
    if isinstance(values.dtype, np.dtype) and values.dtype.kind in "iuf":
        return values.to_numpy()
    return with_nulls(values.astype(object).to_numpy(), values.isna().to_numpy())


def to_frame(layer: Layer, inputs: dict[str, gpd.GeoDataFrame], feedback: Feedback) -> pd.DataFrame:
    """`inputs` are the tool's layers, by the name of their parameter in the toolbox."""
    if layer.output.extends:
        return _extended(layer, inputs[layer.output.extends], feedback)
    table = pd.DataFrame(layer.columns).infer_objects()
    if layer.wkb is None:
        return table
    # Rows at one place share a geometry, which is dear to make before shapely 2.
    which, blobs = pd.factorize(np.array(layer.wkb, dtype=object))
    blobs = np.array([blob or None for blob in blobs], dtype=object)
    crs = layer.crs or inputs[layer.crs_of].crs
    geometry = gpd.GeoSeries.from_wkb(blobs, crs=crs).values.take(which)
    return gpd.GeoDataFrame(table, geometry=geometry)


def _extended(layer: Layer, given: gpd.GeoDataFrame, feedback: Feedback) -> gpd.GeoDataFrame:
    frame = given.iloc[layer.rows].copy()
    names = [name for name in frame.columns if isinstance(name, str)]
    carried, layer = layer.beside(names, feedback)
    frame = frame.rename(columns=dict(zip(names, carried)))
    geometry = frame.geometry.values.copy()
    parts = layer.parts
    for row in np.flatnonzero(parts >= 0):
        geometry[row] = geos.parts(geometry[row])[parts[row]]
    frame[frame.geometry.name] = geometry
    return frame.assign(**layer.columns)
