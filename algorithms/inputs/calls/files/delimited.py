"""A log in a text file, whatever its encoding and separator, and whatever stands above it."""

from __future__ import annotations

import codecs
import csv
import gzip
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from io import StringIO, TextIOWrapper
from itertools import islice
from operator import itemgetter
from pathlib import Path
from typing import IO, Any
from zipfile import BadZipFile, ZipFile

import numpy as np

from ....arrays import Column
from ....messages import CentdianError, Progress, listed, no_progress, tr
from .sheet import MOST_ROWS, TOP, Header, Sheet, check_size, packed

SUFFIXES = ".csv", ".tsv", ".txt", ".psv", ".tab", ".dat", ".gz"
_SEPARATORS = ",;\t|^"  # NFIRS's public files have the last
_BATCH = 512  # rows, which stay in the processor's cache
_BLOCK = 1 << 16  # bytes at the start of a file, which show its encoding and its header
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


@dataclass(frozen=True)
class TextFile:
    """A log in a text file. Text that is not Unicode is read in `code_page`, or else in
    Windows-1252.

    A row's id is its line, or with `counts_rows` its number after the first row, as GDAL has it.
    With a `member`, the path is that of a ZIP which holds the file.
    """

    path: Path
    name: str
    code_page: str = ""
    counts_rows: bool = False
    member: str = ""

    def read(self, asked: Sequence[str], progress: Progress = no_progress) -> Sheet:
        """The columns whose names are known, or are among those `asked` for."""
        with self._opened() as file:
            check_size(self.name, _count_lines(file) - 1)
            return self._read(file, asked, progress)

    def has_records(self) -> bool:
        """Whether it looks like a log, and not like the notes on one."""
        with self._opened() as file:
            start = file.read(_BLOCK)
            separator, header = self._header(start, [])
            return header.has_records(_top(self._decoded(start), separator))

    @contextmanager
    def _opened(self) -> Iterator[IO[bytes]]:
        """The file's bytes, unpacked. A failure while they are read becomes a plain error."""
        opened: Any = gzip.open if self.path.suffix.lower() == ".gz" else open
        try:
            with self._unpacked() if self.member else opened(self.path, "rb") as file:
                yield file
        except UnicodeError:
            raise self._error(
                tr("the file is not text that can be read. Save it as a CSV.")
            ) from None
        except (OSError, EOFError, zlib.error, BadZipFile) as error:
            text = tr(
                "the file cannot be read: {why}.", why=getattr(error, "strerror", None) or error
            )
            raise self._error(text) from None

    def _unpacked(self) -> IO[bytes]:
        try:
            with ZipFile(self.path) as archive:
                return archive.open(self.member)
        except (KeyError, RuntimeError):
            text = tr("“{name}” has a password, or is packed in a rare way. Unpack it first.")
            raise self._error(text.format(name=self.member)) from None

    def _decoded(self, start: bytes) -> str:
        decoder = codecs.getincrementaldecoder(_encoding(start))("surrogateescape")
        return self._mended(decoder.decode(start))

    def _header(self, start: bytes, asked: Sequence[str]) -> tuple[str, Header]:
        """The separator that gives the best header, and that header."""
        top = self._decoded(start)
        headers = {each: Header.among(_top(top, each), asked) for each in _SEPARATORS}
        return max(headers.items(), key=lambda found: found[1].fit)

    def _error(self, text: str) -> CentdianError:
        return CentdianError(tr("Layer “{name}”: {text}", name=self.name, text=text))

    def _read(self, file: IO[bytes], asked: Sequence[str], progress: Progress) -> Sheet:
        size = file.tell()
        file.seek(0)
        start = file.read(_BLOCK)
        separator, header = self._header(start, asked)
        ids = []
        batches = []
        guessed = list[str]()
        file.seek(0)
        with TextIOWrapper(file, _encoding(start), "surrogateescape", newline="") as lines:
            rows = self._rows(lines, separator, header)
            while batch := list(islice(rows, _BATCH)):
                progress(file.tell() / size)
                numbers, *columns = zip(*batch)
                ids.append(np.array(numbers, dtype=np.int64))
                batches.append([self._column(cells, guessed) for cells in columns])
        text = tr(
            "the file is not in UTF-8, so it is read as Windows-1252, which gives “{example}”. If "
            "that is misspelt, save the file as UTF-8."
        )
        notes = [text.format(example=guessed[0])] if guessed and not self.code_page else []
        return header.sheet(ids, batches, notes)

    def _rows(
        self, lines: Iterable[str], separator: str, header: Header
    ) -> Iterator[tuple[Any, ...]]:
        """The id and the picked cells of each row under the header."""
        reader = _reader(lines, separator)
        width = len(header.names)
        pick = itemgetter(-1, *header.picked) if header.picked else lambda cells: (cells[-1],)
        try:
            count = sum(map(bool, islice(reader, header.row + 1))) - 1
            line = reader.line_num
            for cells in reader:
                first = line + 1
                line = reader.line_num
                if line > first or len(cells) != width:
                    if not cells:
                        continue
                    self._check(cells, first, separator, header)
                    cells += [""] * (width - len(cells))
                count += 1
                cells.append(count if self.counts_rows else first)
                yield pick(cells)
        except csv.Error as error:
            text = tr("line {line:,} cannot be read: {why}. Check the quotation marks before it.")
            raise self._error(text.format(line=reader.line_num, why=error)) from None

    def _check(self, cells: list[str], line: int, separator: str, header: Header) -> None:
        """Refuses a row with more cells than the header, or with a quotation that swallows rows."""
        width = len(header.names)
        if any(_holds_rows(cell, separator, width) for cell in cells if "\n" in cell):
            text = tr("a quotation mark in line {line:,} is never closed. Correct it.")
            raise self._error(text.format(line=line))
        if width and any(map(str.strip, cells[width:])):
            text = tr(
                "line {line:,} has {found} cells, and the header {width}: {names}. Put quotation "
                "marks round the cell that has “{separator}” in it.",
                line=line,
                found=len(cells),
                width=width,
                names=listed(header.names, 3),
                separator=separator,
            )
            raise self._error(text)

    def _column(self, cells: Sequence[str], guessed: list[str]) -> Column:
        """The cells, packed. The first that was not in UTF-8 is added to `guessed`."""
        if not "".join(cells).isascii():
            mended = [self._mended(cell) for cell in cells]
            guessed += [new for new, old in zip(mended, cells) if new != old][:1]
            cells = mended
        return packed(list(map(str.strip, cells)))

    def _mended(self, text: str) -> str:
        """The text, decoded again by the code page if its bytes were not UTF-8."""
        try:
            text.encode()
        except UnicodeEncodeError:
            raw = text.encode(errors="surrogateescape")
            return raw.decode(self.code_page or "cp1252", "replace")
        return text


def _reader(lines: Iterable[str], separator: str) -> csv._reader:  # type: ignore[name-defined]
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _top(text: str, separator: str) -> list[list[str]]:
    """The first rows of a text, as this separator parts them."""
    return list(islice(_reader(StringIO(text.replace("\0", ""), newline=""), separator), TOP))


def _holds_rows(cell: str, separator: str, width: int) -> bool:
    """Whether a cell has a line with as many separators as a whole row of `width` cells."""
    return width > 3 and any(line.count(separator) >= width - 1 for line in cell.splitlines()[1:])


def _count_lines(file: IO[bytes]) -> int:
    """The number of lines in the file. Counting stops once it is past `MOST_ROWS`."""
    count = 0
    for block in iter(partial(file.read, 16 * _BLOCK), b""):
        count += block.count(b"\n") or block.count(b"\r")
        if count > MOST_ROWS + 1:
            break
    return count


def _encoding(start: bytes) -> str:
    """The encoding that a file's first bytes show. UTF-16 without a mark has many zero bytes."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if start.startswith(mark):
            return encoding
    if start.count(0) > len(start) / 4:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    return "utf-8-sig"
