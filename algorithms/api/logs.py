"""A dispatch log from Python: a DataFrame, or the path of any file of rows."""

from __future__ import annotations

import os
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from zipfile import BadZipFile, ZipFile

import geopandas as gpd
import numpy as np
import pandas as pd

from ..arrays import Column
from ..inputs.calls.cells import text_of
from ..inputs.calls.files.archive import WORKBOOKS, check_filled, notes_on_workbook, table_in
from ..inputs.calls.files.delimited import SUFFIXES, TextFile
from ..inputs.calls.files.sheet import TOP, Header, Sheet, check_size, packed
from ..messages import CentdianError, listed, tr


def read_log(given: Any, asked: list[str]) -> tuple[str, Sheet, gpd.GeoDataFrame | None]:
    """A log's name, its columns, and its rows' geometry if they have any."""
    if given is None:  # a table that is not given has no name
        return "", Header(0, (), ()).sheet([], []), None
    name = "log"
    notes = list[str]()
    if isinstance(given, (str, os.PathLike)):
        path = Path(given)
        if not path.exists():
            raise CentdianError(tr("There is no file “{path}”.", path=path))
        check_filled(path)
        if path.suffix.lower() == ".zip" and (member := table_in(path)):
            return _read_member(path, member, asked)
        if path.suffix.lower() in (*SUFFIXES, "") and not path.is_dir():
            return path.stem, TextFile(path, path.stem).read(asked), None
        name = path.stem
        given = _read_file(path, asked, notes)
    if not isinstance(given, pd.DataFrame):
        text = tr("The log must be a DataFrame, a GeoDataFrame or a path, not {kind}.")
        raise CentdianError(text.format(kind=type(given).__name__))
    name = given.attrs.get("name", name)
    check_size(name, len(given))
    geometry = getattr(given, "geometry", None)
    table = pd.DataFrame(given)
    if isinstance(geometry, gpd.GeoSeries):
        table = table.drop(columns=geometry.name)
    if any(given.index.names):  # the index may be the call's number, or a time
        table = pd.concat([table.reset_index(drop=True), given.index.to_frame(False)], axis=1)
    header = _header(table, asked)
    is_numbered = pd.api.types.is_integer_dtype(given.index.dtype) and given.index.is_unique
    ids = given.index.to_numpy(np.int64) if is_numbered else np.arange(len(given))
    rows = slice(header.row, None)
    columns = [_packed(table.iloc[rows, at]) for at in header.picked]
    sheet = header.sheet([ids[rows]], [columns], notes)
    if isinstance(geometry, gpd.GeoSeries) and geometry.notna().any():
        return name, sheet, gpd.GeoDataFrame(geometry=geometry.iloc[rows])
    return name, sheet, None


def _read_member(
    path: Path, member: str, asked: list[str]
) -> tuple[str, Sheet, gpd.GeoDataFrame | None]:
    """As `read_log`, for a table in a ZIP."""
    inner = Path(member)
    if inner.suffix.lower() not in WORKBOOKS:
        return inner.stem, TextFile(path, inner.stem, member=member).read(asked), None
    with TemporaryDirectory() as folder, ZipFile(path) as archive:
        try:
            unpacked = archive.extract(member, folder)
        except (OSError, RuntimeError, BadZipFile) as error:
            text = tr("“{path}” cannot be read: {why}. Unpack it first.")
            raise CentdianError(text.format(path=path, why=error)) from None
        return read_log(unpacked, asked)


def _header(table: pd.DataFrame, asked: list[str]) -> Header:
    """The row of the table that names the columns. pandas may have taken a title for it."""
    top = table.head(TOP).astype(object)
    return Header.among([[*table.columns], *top.where(top.notna(), None).to_numpy()], asked)


def _read_file(path: Path, asked: list[str], notes: list[str]) -> pd.DataFrame:
    """A layer that GDAL reads, or the sheet of a workbook that is most like a log."""
    try:
        if path.suffix.lower() not in WORKBOOKS:
            return gpd.read_file(path)
        sheets = _read_workbook(path, notes)
        best = max(sheets, key=lambda name: _header(sheets[name], asked).fit)
    except Exception as error:  # each of geopandas' engines has its own kinds
        text = tr(
            "“{path}” cannot be read: {why}. Save it as a CSV, or read it yourself and give the "
            "DataFrame."
        )
        raise CentdianError(text.format(path=path, why=str(error).rstrip(". "))) from None
    if others := [name for name in sheets if name != best and len(sheets[name])]:
        text = tr("the sheet “{name}” is read, and not {others}.")
        notes.append(text.format(name=best, others=listed([f"“{name}”" for name in others])))
    return sheets[best]


def _read_workbook(path: Path, notes: list[str]) -> dict[str, pd.DataFrame]:
    """A workbook's sheets by name: from pandas if it can read the format, and else from GDAL."""
    with suppress(ImportError):
        return pd.read_excel(path, sheet_name=None, dtype=object)
    notes += notes_on_workbook(path)
    with suppress(ImportError):
        pyogrio = import_module("pyogrio")
        names = pyogrio.list_layers(path)[:, 0]
        return {name: pyogrio.read_dataframe(path, layer=name) for name in names}
    fiona = import_module("fiona")
    sheets = {}
    for name in fiona.listlayers(str(path)):
        with fiona.open(path, layer=name, allow_unsupported_drivers=True) as rows:
            sheets[name] = pd.DataFrame([dict(row["properties"]) for row in rows])
    return sheets


def _packed(values: pd.Series) -> Column:
    """A column as bytes of text, as a CSV would have it. Times keep their offset from UTC."""
    if not pd.api.types.is_datetime64_any_dtype(values.dtype):
        cells = values.astype(object).where(values.notna(), None)
        return packed([text_of(cell) for cell in cells.tolist()])
    wall = values.dt.tz_localize(None)
    texts = wall.to_numpy().astype("datetime64[ms]").astype("S23")
    if values.dt.tz is not None:
        minutes = (wall - values.dt.tz_convert(None)).dt.total_seconds().fillna(0) // 60
        distinct, which = np.unique(minutes.to_numpy(int), return_inverse=True)
        texts = np.char.add(texts, packed([*map(_utc_offset, distinct)])[which])
    return np.where(values.isna(), b"", texts)


def _utc_offset(minutes: int) -> str:
    """Such as -03:30."""
    hours, rest = divmod(abs(minutes), 60)
    return f"{'-' if minutes < 0 else '+'}{hours:02}:{rest:02}"
