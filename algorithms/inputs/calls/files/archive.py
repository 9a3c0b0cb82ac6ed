"""Logs that are ZIP files: a packed table, or a workbook."""

from __future__ import annotations

import re
import zlib
from pathlib import Path, PurePosixPath
from zipfile import BadZipFile, ZipFile

from ....messages import CentdianError, listed, tr
from .delimited import SUFFIXES, TextFile

WORKBOOKS = ".xlsx", ".xlsm", ".xls", ".ods"
_LAYERS = ".shp", ".gpkg", ".geojson", ".gdbtable", ".mif", ".gml"
_NOTES = re.compile("(?i)dictionary|metadata|readme|codebook|layout|schema|licen[cs]e")
_CELL = re.compile(rb"<(?:\w+:)?(?:v|is)[ >]|<text:p[ >]")
_START = 1 << 20  # bytes of a sheet or of a workbook's settings that are searched


def table_in(path: Path) -> str | None:
    """The name of the text file or workbook in a ZIP that is the log; None if it holds a layer."""
    try:
        with ZipFile(path) as archive:
            files = [
                PurePosixPath(each.filename) for each in archive.infolist() if not each.is_dir()
            ]
    except (OSError, BadZipFile) as error:
        text = tr("“{path}” cannot be read: {why}. Download or pack it again.")
        raise CentdianError(text.format(path=path, why=str(error).rstrip("."))) from None
    files = [each for each in files if not each.name.startswith(".")]  # macOS adds hidden copies
    if any(each.suffix.lower() in _LAYERS for each in files):
        return None
    texts = [str(each) for each in files if each.suffix.lower() in set(SUFFIXES) - {".gz"}]
    books = [str(each) for each in files if each.suffix.lower() in WORKBOOKS]
    tables = [name for name in texts if TextFile(path, path.stem, member=name).has_records()]
    tables = tables or [name for name in books if not _NOTES.search(name)]
    tables = tables or [name for name in texts if not _NOTES.search(name)]
    if len(tables) == 1:
        return tables[0]
    if not files:
        raise CentdianError(tr("“{path}” holds no files. Give a CSV or a workbook.", path=path))
    if not tables:
        text = tr("“{path}” holds no table: its files are {names}. Give a CSV or a workbook.")
        raise CentdianError(text.format(path=path, names=listed(files)))
    text = tr(
        "“{path}” holds several tables: {names}. Unpack it and give one. If one has a row for each "
        "unit and another for each call, give the second as INCIDENTS."
    )
    raise CentdianError(text.format(path=path, names=listed(tables)))


def check_filled(path: Path) -> None:
    """Refuses a file of no bytes, and a workbook in which no cell has a value."""
    if path.is_file() and (not path.stat().st_size or _is_empty_workbook(path)):
        raise CentdianError(tr("“{path}” is empty: it has no rows under a header.", path=path))


def _is_empty_workbook(path: Path) -> bool:
    if path.suffix.lower() not in WORKBOOKS:
        return False
    try:
        with ZipFile(path) as book:
            sheets = [n for n in book.namelist() if re.match(r"xl/worksheets/|content\.xml", n)]
            for name in sheets:
                with book.open(name) as sheet:
                    start = sheet.read(_START)
                if _CELL.search(start) or len(start) == _START:
                    return False
    except (OSError, RuntimeError, BadZipFile, zlib.error):  # its reader says what is wrong
        return False
    return bool(sheets)


def notes_on_workbook(path: Path) -> tuple[str, ...]:
    """A warning if the workbook counts its days from 1904, since GDAL counts them from 1900."""
    try:
        with ZipFile(path) as book, book.open("xl/workbook.xml") as settings:
            is_shifted = re.search(rb"date1904=.(1|true)", settings.read(_START))
    except (OSError, KeyError, BadZipFile):
        return ()
    text = tr(
        "the workbook counts its days from 1904, so its dates may be read four years and a day "
        "early, with the wrong weekdays. The times taken are right. Save it as a CSV."
    )
    return (text,) if is_shifted else ()
