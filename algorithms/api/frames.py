"""GeoDataFrames to sources, and result layers back to GeoDataFrames."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import replace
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
from ..results.outcome import ResultLayer
from .logs import read_log


def sources_of(
    tool: type[Tool], values: dict[str, Any], feedback: Feedback | None = None
) -> tuple[dict[str, gpd.GeoDataFrame], dict[str, Source]]:
    """The layers among the values, as frames and as sources with the fields that are named."""
    feedback = feedback or Feedback()
    frames = {}
    sources = {}
    for layer in tool.INPUTS:
        if isinstance(layer, kinds.Log):
            asked = tool.fields_of(layer, values)[0]
            sources[layer.name] = _log_source(values.get(layer.name), [*map(str, asked)])
        elif isinstance(layer, kinds.Layer) and (layer.name in values or not layer.optional):
            label = (layer.noun or layer.name) if layer.name == "INPUT" else layer.name
            frame = _as_frame(layer, label.lower(), values.get(layer.name), feedback)
            needed, wanted = tool.fields_of(layer, values)
            names = {str(name).lower() for name in wanted}
            present = [name for name in frame.columns if str(name).lower() in names]
            frames[layer.name] = frame
            sources[layer.name] = to_source(label.lower(), frame, [*needed, *present])
    return frames, sources


def _log_source(given: Any, asked: list[str]) -> Source:
    """A dispatch log, with the columns that are `asked` for and those that it is known by."""
    name, sheet, geometry = read_log(given, asked)
    if geometry is None:
        return replace(Source(name, None, sheet.ids, wkb.read([])), **vars(sheet))
    return replace(to_source(name, geometry, []), **vars(sheet))


def _read_table(
    path: str | os.PathLike[str], fields: Iterable[str], feedback: Feedback
) -> pd.DataFrame:
    """A table in a file, which may be saved in any way that a log may.

    These fields are text, and the others are left empty.
    """
    name, sheet, _ = read_log(path, list(fields))
    for note in sheet.notes:
        feedback.warn(tr("Layer “{name}”: {text}", name=name, text=note))
    columns = {
        field: [cell.decode(errors="replace") for cell in column.tolist()]
        for field, column in sheet.columns.items()
    }
    table = pd.DataFrame({**dict.fromkeys(sheet.names), **columns}, index=sheet.ids)
    table.attrs["name"] = name
    return table


def _with_geometry(table: pd.DataFrame) -> gpd.GeoDataFrame:
    """The table with its own geometry, or else with empty ones in WGS 84."""
    if isinstance(getattr(table, "geometry", None), gpd.GeoSeries) and table.geometry.notna().any():
        return table
    plain = pd.DataFrame(table).drop(columns="geometry", errors="ignore")
    empty = gpd.GeoSeries([None] * len(plain), index=plain.index, crs=kinds.WGS84)
    frame = gpd.GeoDataFrame(plain, geometry=empty.values)
    frame.attrs.update(table.attrs)
    return frame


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


def _as_frame(layer: kinds.Layer, name: str, given: Any, feedback: Feedback) -> gpd.GeoDataFrame:
    """What was given for a layer parameter, in any form that it takes, as a GeoDataFrame."""
    if layer.geometries == (kinds.TABLE,) and isinstance(given, (str, os.PathLike)):
        given = _read_table(given, layer.reads, feedback)
    if kinds.TABLE in layer.geometries and isinstance(given, pd.DataFrame):
        given = _with_geometry(given)
    elif layer.takes_coordinates and type(given) is pd.DataFrame:
        given = _with_points(name, given, feedback)
    if isinstance(given, gpd.GeoSeries):
        return gpd.GeoDataFrame(geometry=given)
    if not isinstance(given, gpd.GeoDataFrame) or not hasattr(given, "geometry"):
        text = tr("{name} must be a GeoDataFrame with geometry, or a GeoSeries, not {kind}.")
        raise CentdianError(text.format(name=name, kind=type(given).__name__))
    return given


def to_source(name: str, frame: gpd.GeoDataFrame, fields: Iterable[str]) -> Source:
    """The frame's geometry and these fields, as a `Source`. The index gives the feature ids."""
    geometry = frame.geometry.values
    blobs = np.full(len(frame), b"", dtype=object)
    present = ~(geometry.isna() | geometry.is_empty)
    blobs[present] = gpd.GeoSeries(geometry[present]).to_wkb().to_numpy()
    is_numbered = pd.api.types.is_integer_dtype(frame.index.dtype)
    ids = frame.index.to_numpy() if is_numbered else np.array([*map(str, frame.index)], object)
    shapes = wkb.read(blobs.tolist())
    names = tuple(map(str, frame.columns))
    source = Source(frame.attrs.get("name", name), frame.crs, ids, shapes, names=names)
    for field in fields:
        if field not in frame.columns:
            text = tr("there is no field “{field}”. Its fields are: {fields}.")
            raise source.error(text.format(field=field, fields=listed(frame.columns, 30)))
        source.columns[field] = _column(frame[field])
    return source


def _column(values: pd.Series) -> Column:
    """Numbers as they are, and all else as objects with None for what is missing."""
    if isinstance(values.dtype, np.dtype) and values.dtype.kind in "iuf":
        return values.to_numpy()
    return with_nulls(values.astype(object).to_numpy(), values.isna().to_numpy())


def to_frame(
    layer: ResultLayer, inputs: dict[str, gpd.GeoDataFrame], feedback: Feedback
) -> pd.DataFrame:
    """A result layer as a GeoDataFrame, or as a DataFrame if it is a table.

    `inputs` are the tool's layers, by the name of their parameter in the toolbox.
    """
    if layer.output.extends:
        return _extended(layer, inputs[layer.output.extends], feedback)
    table = pd.DataFrame(layer.columns).infer_objects()
    if layer.wkb is None:
        return table
    # Rows at one place share a geometry, which is slow to make before shapely 2.
    which, blobs = pd.factorize(np.array(layer.wkb, dtype=object))
    blobs = np.array([blob or None for blob in blobs], dtype=object)
    crs = layer.crs or inputs[layer.crs_of].crs
    geometry = gpd.GeoSeries.from_wkb(blobs, crs=crs).values.take(which)
    return gpd.GeoDataFrame(table, geometry=geometry)


def _extended(layer: ResultLayer, given: gpd.GeoDataFrame, feedback: Feedback) -> gpd.GeoDataFrame:
    """The input's rows that the layer is about, with the layer's fields added."""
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
