"""Well-known binary to and from `Shapes`.

Shapely 1.8, which QGIS 3.22 comes with, makes a Python object of each geometry. That takes longer
than all the rest of a run, so whole layers are read here with numpy. M is dropped, and so is Z
except on lines.
"""

from __future__ import annotations

import struct
from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from ..arrays import Column, Indices, Mask, offsets_of, run_starts
from .shapes import HOLE, LINE, POINT, SHELL, Shapes

# WKB's type codes.
_POINT = 1
_LINESTRING = 2
_POLYGON = 3
_MULTIPOLYGON = 6
_TRIANGLE = 17
_COLLECTIONS = (4, 5, 6, 7, 15, 16)
_HEADER = 5  # bytes: the byte order and the type code
_COUNT = 4  # bytes in a count of parts, rings or vertices
Code = TypeVar("Code", int, Indices)


class NotLinearError(Exception):
    """The bytes hold a curve, or are big-endian. Whoever gave them must convert them first."""


def read(blobs: Sequence[bytes]) -> Shapes:
    """The paths of one geometry per blob. An empty blob is a null geometry."""
    starts = offsets_of(np.fromiter(map(len, blobs), dtype=np.int64, count=len(blobs)))
    data = b"".join(blobs) + bytes(32)  # room to look past the last header
    owner = np.flatnonzero(np.diff(starts))
    plain, found = _read_plain(data, starts[owner])
    if not plain.all():
        rows: list[tuple[int, ...]] = []
        for feature in owner[~plain].tolist():
            _walk(data, int(starts[feature]), feature, rows)
        table = np.column_stack([owner, *found])[plain]
        table = np.concatenate([table, np.array(rows, dtype=np.int64).reshape(-1, 5)])
        owner, *found = table[np.argsort(table[:, 0], kind="stable")].T
    at, count, stride, kind = found

    offsets = offsets_of(count)
    if (count != 1).any():
        steps = np.repeat(stride, count)
        at = np.repeat(at - offsets[:-1] * stride, count) + np.arange(offsets[-1]) * steps
    xy = _view(data, "<c16")[at].view(float).reshape(-1, 2)
    z = None
    if (lines := (stride > 16) & (kind == LINE)).any():
        # A line's type code lies just before its count, which lies just before its vertices.
        code = _view(data, "<u4")[found[0][lines] - _COUNT - 4]
        has_z_flag = code >> 31 == 1
        has_iso_z = (code & 0xFFFF) // 1000 % 2 == 1
        lines[lines] = has_z_flag | has_iso_z
        z = np.where(lines.repeat(count), _view(data, "<f8")[at + 16], np.nan)
    shapes = Shapes(xy, offsets, owner, kind.astype(np.int8), z)
    if count.all() and not np.isnan(xy).any():
        return shapes
    shapes = shapes.take(count > 0)
    # An empty point is written as NaN, NaN.
    return shapes.take((shapes.kind != POINT) | ~np.isnan(shapes.xy[shapes.offsets[:-1]]).all(1))


def _view(data: bytes, dtype: str) -> Column:
    """The value that starts at each byte."""
    return np.ndarray(len(data) - np.dtype(dtype).itemsize + 1, dtype, data, strides=(1,))


def _decode(code: Code) -> tuple[Code, Code]:
    """The plain type and the bytes per vertex, from an ISO type code or one with Z and M flags."""
    iso = code & 0xFFFF
    extra = (iso // 1000 + 1) // 2 + (code >> 31 & 1) + (code >> 30 & 1)
    return iso % 1000, 16 + 8 * extra


def _read_plain(data: bytes, at: Indices) -> tuple[Mask, list[Indices]]:
    """Which geometries are one path, as nearly all are, and its start, size, stride and kind."""
    words = _view(data, "<u4")
    is_little = _view(data, "u1")[at] == 1
    codes = words[at + 1]
    if is_little.all() and (codes == _POINT).all():
        return is_little, [at + _HEADER, *(np.full(len(at), v) for v in (1, 16, POINT))]
    type_ = _decode(codes)[0]
    is_multi_of_one = (type_ > _POLYGON) & (type_ <= _MULTIPOLYGON) & (words[at + _HEADER] == 1)
    at = at + (_HEADER + _COUNT) * is_multi_of_one
    type_, stride = _decode(words[at + 1].astype(np.int64))
    plain = is_little & (type_ >= _POINT) & (type_ <= _POLYGON)
    plain &= (type_ != _POLYGON) | (words[at + _HEADER] == 1)
    at = at + _HEADER + _COUNT * (type_ - 1) * plain
    count = np.where(type_ == _POINT, 1, words[at - _COUNT].astype(np.int64))
    return plain, [at, count, stride, type_ - 1]


def _walk(data: bytes, at: int, owner: int, rows: list[tuple[int, ...]]) -> int:
    """Add a row for each path of the geometry at `at`, and return where it ends."""
    is_little, code, count = struct.unpack_from("<BII", data, at)
    type_, stride = _decode(code)
    at += _HEADER
    if not is_little or type_ not in (_POINT, _LINESTRING, _POLYGON, _TRIANGLE, *_COLLECTIONS):
        raise NotLinearError
    if type_ == _POINT:
        rows.append((owner, at, 1, stride, POINT))
        return at + stride
    at += _COUNT
    if type_ == _LINESTRING:
        rows.append((owner, at, count, stride, LINE))
        return at + count * stride
    for index in range(count):
        if type_ in _COLLECTIONS:
            at = _walk(data, at, owner, rows)
        else:
            (size,) = struct.unpack_from("<I", data, at)
            rows.append((owner, at + _COUNT, size, stride, HOLE if index else SHELL))
            at += _COUNT + size * stride
    return at


def write(shapes: Shapes, multi: bool = False) -> list[bytes]:
    """One blob per point, line or polygon; or with `multi`, one multipolygon per feature."""
    data = shapes.xy.astype("<f8").tobytes()
    ends = (shapes.offsets * 16).tolist()
    firsts = np.flatnonzero(shapes.kind != HOLE)
    rings = np.zeros(len(shapes), dtype=int)
    rings[firsts] = np.diff(firsts, append=len(shapes))
    blobs = [
        _HEADS[kind](held, (end - start) // 16) + data[start:end]
        for kind, held, start, end in zip(shapes.kind.tolist(), rings.tolist(), ends, ends[1:])
    ]
    if len(firsts) < len(shapes):
        blobs = [b"".join(blobs[first : first + rings[first]]) for first in firsts]
    if not multi:
        return blobs
    starts = [*run_starts(shapes.owner[firsts]).tolist(), len(blobs)]
    return [
        struct.pack("<BII", 1, _MULTIPOLYGON, stop - start) + b"".join(blobs[start:stop])
        for start, stop in zip(starts, starts[1:])
    ]


# What stands before the vertices of each kind of path.
_HEADS = {
    POINT: lambda _rings, _size: struct.pack("<BI", 1, _POINT),
    LINE: lambda _rings, size: struct.pack("<BII", 1, _LINESTRING, size),
    SHELL: lambda rings, size: struct.pack("<BIII", 1, _POLYGON, rings, size),
    HOLE: lambda _rings, size: struct.pack("<I", size),
}
