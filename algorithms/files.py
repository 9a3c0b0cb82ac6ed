"""Writing files so that a failure leaves the earlier ones as they were."""

from __future__ import annotations

import shutil
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from secrets import token_hex

from .messages import CentdianError, tr

_OWN_COLUMNS = {
    "GPKG": ("fid", "geom"),
    "SQLite": ("OGC_FID", "GEOMETRY"),
    "OpenFileGDB": ("OBJECTID", "SHAPE"),
    "FileGDB": ("OBJECTID", "SHAPE"),
}
"""What each of GDAL's drivers calls a table's key and its geometry, unless told otherwise."""


class Drafts:
    """Files that are written beside their targets, and then take their places all or none.

    A draft is a sibling, since on Windows a file from a temporary folder stays its owner's alone.
    A format's sidecars get the draft's prefix too, and so move with it.
    """

    def __init__(self) -> None:
        self._prefix = f"draft-{token_hex(4)}-"
        self._folders: set[Path] = set()

    def __enter__(self) -> Drafts:
        return self

    def __exit__(self, *_error: object) -> None:
        for draft in self._written():
            _remove(draft)

    def of(self, target: Path) -> Path:
        """The path at which to write the draft of `target`."""
        self._folders.add(target.parent)
        return target.with_name(self._prefix + target.name)

    def copy_of(self, target: Path) -> Path:
        """A draft that starts as the target is now, if it exists."""
        draft = self.of(target)
        if target.exists() and not draft.exists():
            copy = shutil.copytree if target.is_dir() else shutil.copyfile
            try:
                copy(target, draft)
            except OSError as error:
                raise cannot_write(target, error) from None
        return draft

    def mend_names_in(self, target: Path) -> None:
        """Take the prefix out of the draft's text, for a format that names its sidecar files."""
        draft = self.of(target)
        views = target.parent.glob(f"{self._prefix}*.vrt")  # GDAL's PDS4 tables get one each
        try:
            for file in [draft, *views]:
                file.write_bytes(file.read_bytes().replace(self._prefix.encode(), b""))
        except OSError as error:
            raise cannot_write(target, error) from None

    def swap_in(self, outdated: Iterable[Path] = ()) -> None:
        """Put every draft in its target's place, and remove the `outdated` files."""
        new = {
            draft.with_name(draft.name.removeprefix(self._prefix)): draft
            for draft in self._written()
        }
        moved: list[tuple[Path, Path]] = []
        try:
            for target in dict.fromkeys([*new, *outdated]):
                if target.exists():
                    if target in new:
                        with suppress(OSError):  # some file systems have no modes
                            shutil.copymode(target, new[target])
                    aside = target.with_name(f"earlier-{self._prefix}{target.name}")
                    moved.append((target, target.rename(aside)))
            earlier = [aside for _, aside in moved]
            for target, draft in new.items():
                moved.append((draft, draft.rename(target)))
        except OSError as error:
            for before, after in reversed(moved):
                after.rename(before)
            raise cannot_write(target, error) from None
        for aside in earlier:
            _remove(aside)

    def _written(self) -> list[Path]:
        return [path for folder in self._folders for path in folder.glob(f"{self._prefix}*")]


def _remove(path: Path) -> None:
    with suppress(OSError):
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.unlink()


def cannot_write(path: object, why: object) -> CentdianError:
    """The error for a file that could not be written. `why` is an exception or a text."""
    text = tr(
        "Cannot write “{path}”: {why}. Check that the disk has room and that no other program "
        "holds the file, or choose another place or format."
    )
    why = getattr(why, "strerror", None) or why
    return CentdianError(text.format(path=path, why=str(why).rstrip(". ")))


def draft_text(drafts: Drafts, path: Path, text: str) -> None:
    """Write `text` as the draft of `path`."""
    try:
        drafts.of(path).write_text(text, encoding="utf-8")
    except OSError as error:
        raise cannot_write(path, error) from None


def write_text(path: Path, text: str) -> None:
    """Write a text file whole, or else leave the earlier one as it was."""
    with Drafts() as drafts:
        draft_text(drafts, path.resolve(), text)
        drafts.swap_in()


def free_name(name: str, taken: Iterable[str]) -> str:
    """The name, with a number after it if it is taken in any letter case.

    >>> free_name("cost", ["Cost", "cost_1"])
    'cost_2'
    """
    known = {each.lower() for each in taken}
    free = name
    number = 0
    while free.lower() in known:
        number += 1
        free = f"{name}_{number}"
    return free


def own_columns(driver: str, fields: Iterable[str]) -> dict[str, str]:
    """GDAL's options that keep a database's key and geometry clear of the fields' names.

    A field that is taken for the key must hold unique numbers, or its rows are refused.
    """
    taken = [field.lower() for field in fields]
    if driver not in _OWN_COLUMNS:
        return {}
    key, geometry = _OWN_COLUMNS[driver]
    key = free_name("ogc_fid", taken) if key.lower() in taken else key
    return {"FID": key, "GEOMETRY_NAME": free_name(geometry, taken)}
