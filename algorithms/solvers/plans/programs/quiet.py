"""Keeps the lines that HiGHS prints off standard output, where they would spoil a program's JSON.

HiGHS prints them with C's `printf`, whatever its options say. With the GNU C library, C's stream
is replaced during a call. Python and C++ do not look that stream up, so other threads print as
usual. Elsewhere the file descriptor leads to standard error during a call, so nothing is lost.
"""

from __future__ import annotations

import ctypes
import os
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache

# File descriptors.
_STDOUT = 1
_STDERR = 2


class _Silence:
    """A context in which C prints nothing to standard output. Threads may overlap in it."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._callers = 0
        self._undo = ExitStack()

    def __enter__(self) -> None:
        with self._lock:
            if not self._callers:
                self._undo.enter_context(_null_stream() if _is_glibc() else _to_standard_error())
            self._callers += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._callers -= 1
            if not self._callers:
                self._undo.close()


silence = _Silence()


@cache
def _c_library() -> ctypes.CDLL:
    return ctypes.CDLL("ucrtbase" if os.name == "nt" else None)


def _is_glibc() -> bool:
    """Whether the C library is GNU's, which documents that `stdout` may be assigned to."""
    return hasattr(_c_library(), "gnu_get_libc_version")


@cache
def _null_file() -> int:
    """The address of a C stream to nowhere. It stays open, as another thread may still hold it."""
    fopen = _c_library().fopen
    fopen.restype = ctypes.c_void_p
    if not (address := fopen(os.fsencode(os.devnull), b"we")):
        raise OSError(f"{os.devnull} could not be opened.")
    return address


@contextmanager
def _null_stream() -> Iterator[None]:
    stream = ctypes.c_void_p.in_dll(_c_library(), "stdout")
    original = stream.value
    stream.value = _null_file()
    try:
        yield
    finally:
        stream.value = original


@contextmanager
def _to_standard_error() -> Iterator[None]:
    """Lead standard output to standard error. C's buffers are flushed before and after."""
    flush = _c_library().fflush
    with ExitStack() as undo:
        flush(None)
        with suppress(OSError):  # a program with windows may have neither descriptor
            original = os.dup(_STDOUT)
            undo.callback(os.close, original)
            os.dup2(_STDERR, _STDOUT)
            undo.callback(os.dup2, original, _STDOUT)
        undo.callback(flush, None)
        yield
