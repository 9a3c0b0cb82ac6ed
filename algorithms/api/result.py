"""What the Python functions return."""

from __future__ import annotations

import warnings
from functools import cached_property
from pathlib import Path
from typing import Any

import geopandas as gpd

from ..about import RESOURCES, require
from ..declared.schema import attribute
from ..files import Drafts, cannot_write, own_columns
from ..messages import CentdianError, Feedback, tr
from ..results.folder import RunFolder
from ..results.outcome import Outcome
from .frames import to_frame


class Result:
    """A tool's outputs, as attributes in lower case: `sites`, `front`, `output`, `bearing`, …

    Each layer is made when it is first read. `summary` is the answer in words, `log` all that
    the run said, and `report` the HTML page of a tool that has one.
    """

    def __init__(
        self,
        outcome: Outcome,
        inputs: dict[str, gpd.GeoDataFrame],
        feedback: Feedback,
        usual: list[str],
        asked: list[str],
    ) -> None:
        self._outcome = outcome
        self._inputs = inputs
        self._feedback = feedback
        self._usual = usual  # the layers that `to_file` always writes
        self._asked = asked  # those that an option asked for, which it writes unless they are empty
        self.summary = "\n".join(outcome.summary)
        vars(self).update({name.lower(): value for name, value in outcome.numbers.items()})

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self._layer_names:
            raise AttributeError(f"this result has no {name!r}")
        layer = self._outcome.layers[name.upper().rstrip("_")]()
        vars(self)[name] = to_frame(layer, self._inputs, self._feedback)
        return vars(self)[name]

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self._layer_names})

    def __repr__(self) -> str:
        return self.summary

    @property
    def _layer_names(self) -> list[str]:
        return [attribute(name) for name in self._outcome.layers]

    @property
    def log(self) -> list[str]:
        """All that the run said, and then the summary."""
        return [*self._feedback.log, *self._outcome.summary]

    @cached_property
    def report(self) -> str | None:
        """The HTML page, or None if the tool has none."""
        if self._outcome.report is None:
            return None
        require(["matplotlib"])
        return self._outcome.report()

    def plot(self) -> Any:
        """The map and the chart, as a matplotlib Figure."""
        if self._outcome.figure is None:
            raise CentdianError(tr("This result is only numbers, and has nothing to plot."))
        require(["matplotlib"])
        return self._outcome.figure()

    def to_file(self, path: str | Path) -> None:
        """Write the layers to one GeoPackage. Its other layers stay; on failure, all of it does.

        `zone` and `left_out` are written if their option was given, or if they have been read.
        """
        path = Path(path).resolve()
        wanted = {*self._usual, *vars(self)}
        wanted |= {name for name in self._asked if len(getattr(self, name))}
        names = [name for name in self._layer_names if name in wanted]
        if not names:
            raise CentdianError(tr("This result is only numbers, and has no layer to write."))
        if path.suffix.lower() != ".gpkg" or not path.parent.is_dir():
            text = tr("Give a GeoPackage (.gpkg) in a folder that exists, not “{path}”.")
            raise CentdianError(text.format(path=path))
        if Path(f"{path}-wal").exists():
            text = tr(
                "“{path}” is open in another program. Close it there, or choose another file."
            )
            raise CentdianError(text.format(path=path))
        frames = {name.rstrip("_"): getattr(self, name) for name in names}
        with Drafts() as drafts:
            _write_all(frames, drafts.copy_of(path), path)
            drafts.swap_in()


def save_in_folder(result: Result, folder: RunFolder) -> None:
    """Write every layer with its plain style, and the report: all of it, or nothing."""
    outputs = [each for each in folder.tool.OUTPUTS if attribute(each.name) in dir(result)]
    frames = {each.name.lower(): getattr(result, attribute(each.name)) for each in outputs}
    paths = {each.name.lower(): RESOURCES / "styles" / f"{each.style}.qml" for each in outputs}
    styles = {table: path.read_text("utf-8") for table, path in paths.items() if path.is_file()}
    with Drafts() as drafts:
        _write_all(frames, folder.draft(drafts, folder.package), folder.package)
        folder.complete(drafts, styles, result.report or "")
        drafts.swap_in()


def _write_all(frames: dict[str, Any], draft: Path, target: Path) -> None:
    """Write each frame as a table of the draft. An error names the `target`."""
    try:
        for table, frame in frames.items():
            _write(frame, draft, table)
    except Exception as error:  # each of geopandas' engines has its own kinds
        raise cannot_write(target, error) from None


def _write(frame: Any, path: Path, name: str) -> None:
    """Write one table of a GeoPackage, and check that all its rows arrived."""
    if not isinstance(frame, gpd.GeoDataFrame):
        frame = gpd.GeoDataFrame(frame, geometry=[None] * len(frame))
    fields = [str(column) for column in frame.columns if column != frame.geometry.name]
    with warnings.catch_warnings():  # a table has no CRS, and the run has warned of any other
        warnings.filterwarnings("ignore", "'crs' was not provided")
        warnings.filterwarnings("ignore", "You are attempting to write an empty DataFrame")
        frame.to_file(path, layer=name, driver="GPKG", **own_columns("GPKG", fields))
    arrived = len(gpd.read_file(path, layer=name, ignore_geometry=True))
    if arrived != len(frame):
        raise OSError(
            tr("only {found:,} of {count:,} rows arrived", found=arrived, count=len(frame))
        )
