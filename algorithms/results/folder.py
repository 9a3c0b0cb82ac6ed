"""A run's folder: one GeoPackage with every layer and its style, and the report beside it."""

from __future__ import annotations

import os
import sqlite3
from collections.abc import Mapping
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from ..about import __version__
from ..declared.folder import VERSION, folder_of
from ..declared.tool import Tool
from ..files import Drafts, cannot_write
from ..messages import CentdianError, tr

PAGE = "report.html"
_TABLES = """
CREATE TABLE about (id INTEGER PRIMARY KEY, format INTEGER, tool TEXT, version TEXT);
CREATE TABLE layer_styles (
    id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, f_table_catalog TEXT(256),
    f_table_schema TEXT(256), f_table_name TEXT(256), f_geometry_column TEXT(256),
    styleName TEXT(30), styleQML TEXT, styleSLD TEXT, useAsDefault BOOLEAN, description TEXT,
    owner TEXT(30), ui TEXT(30), update_time DATETIME
);
INSERT INTO gpkg_contents (table_name, data_type, identifier)
VALUES ('about', 'attributes', 'about'), ('layer_styles', 'attributes', 'layer_styles');
"""
_STYLE = """
INSERT INTO layer_styles (
    f_table_catalog, f_table_schema, f_table_name, f_geometry_column, styleName, styleQML,
    styleSLD, useAsDefault, description, owner, update_time
) VALUES (
    '', '', :table,
    coalesce((SELECT column_name FROM gpkg_geometry_columns WHERE table_name = :table), ''),
    :table, :style, '', 1, '', '', strftime('%Y-%m-%dT%H:%M:%fZ', 'now')
)
"""


@dataclass(frozen=True)
class RunFolder:
    """The folder of one run, which need not exist yet. `package` is the path of its GeoPackage."""

    tool: type[Tool]
    package: Path

    @classmethod
    def at(cls, path: str | Path, tool: type[Tool]) -> RunFolder:
        declared = folder_of(tool)
        stem = declared.stem if declared else tool.ID
        return cls(tool, Path(path).expanduser().resolve() / f"{stem}.gpkg")

    @property
    def path(self) -> Path:
        return self.package.parent

    @property
    def page(self) -> Path:
        return self.path / PAGE

    @property
    def files(self) -> list[Path]:
        return [self.package, self.page] if self.tool.HAS_REPORT else [self.package]

    def check(self) -> None:
        """Refuse a folder that holds earlier results, or that cannot be written."""
        if earlier := [each.name for each in self.files if os.path.lexists(each)]:
            text = tr(
                "“{path}” already holds {file}, which is never overwritten. Give FOLDER a new "
                "name, such as “{free}”, or delete the earlier results first."
            )
            free = free_folder(self.path).name
            raise CentdianError(text.format(path=self.path, file=earlier[0], free=free))
        home = self._first_new.parent
        if not (home.is_dir() and os.access(home, os.W_OK)):
            text = tr("FOLDER cannot be made at “{path}”. Choose a folder that you can write in.")
            raise CentdianError(text.format(path=self.path))

    @property
    def _first_new(self) -> Path:
        """The outermost folder that has to be made, or else the GeoPackage."""
        missing = [each for each in self.package.parents if not os.path.lexists(each)]
        return missing[-1] if missing else self.package

    def draft(self, drafts: Drafts, file: Path) -> Path:
        """Where to write one of its files. A new folder is a draft as a whole."""
        new = self._first_new
        if new == self.package:
            return drafts.of(file)
        draft = drafts.of(new) / file.relative_to(new)
        try:
            draft.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise cannot_write(self.path, error) from None
        return draft

    def complete(self, drafts: Drafts, styles: Mapping[str, str], report: str) -> None:
        """Once the layers are drafted, add the format's version, each table's QML and the page."""
        about = "INSERT INTO about (format, tool, version) VALUES (?, ?, ?)"
        rows = [{"table": table, "style": style} for table, style in styles.items()]
        try:
            with closing(sqlite3.connect(self.draft(drafts, self.package))) as database, database:
                database.executescript(_TABLES)
                database.execute(about, (VERSION, self.tool.ID, __version__))
                database.executemany(_STYLE, rows)
            if report:
                self.draft(drafts, self.page).write_text(report, encoding="utf-8")
        except (OSError, sqlite3.Error) as error:
            raise cannot_write(self.path, error) from None
        self.check()  # another run may have taken the folder meanwhile


def free_folder(path: Path) -> Path:
    """The path, with a number after it if it exists."""
    free = path
    number = 1
    while os.path.lexists(free):
        number += 1
        free = path.with_name(f"{path.name}_{number}")
    return free
