"""The kinds of parameter, each with the check that a caller without a dialog needs."""

from __future__ import annotations

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum
from numbers import Real
from pathlib import Path
from typing import Any, Generic, TypeVar

from ..messages import CentdianError, tr

Option = TypeVar("Option", bound=IntEnum)
POINTS = "Point"
LINES = "LineString"
POLYGONS = "Polygon"
TABLE = "table"
WGS84 = "EPSG:4326"


@dataclass(frozen=True)
class Parameter:
    """One input of a tool.

    `noun` is what the report calls it; one without is not listed there. `offered` is the value that
    the dialog proposes, while scripts and saved models get `default`.
    """

    name: str
    label: str
    help: str
    noun: str = ""
    default: Any = None
    optional: bool = False
    advanced: bool = False
    offered: Any = None

    def checked(self, value: Any) -> Any:
        """The value in the form that the tool reads. An error says what is wrong with it."""
        return value


@dataclass(frozen=True)
class Layer(Parameter):
    """A vector layer with one of these `geometries`.

    The fields in `reads` are read without being chosen, if the layer has them.

    With `TABLE` among its `geometries` it may have none, and its CRS is then WGS 84.
    """

    geometries: tuple[str, ...] = (POINTS, POLYGONS)
    reads: tuple[str, ...] = ()

    @property
    def takes_coordinates(self) -> bool:
        """Whether a table with longitude and latitude may stand in for points."""
        return POINTS in self.geometries and TABLE not in self.geometries


@dataclass(frozen=True)
class Log(Layer):
    """A dispatch log: a table whose columns the tool picks.

    Without a CRS, it gets SOURCE_CRS or WGS 84.
    """

    geometries: tuple[str, ...] = (POINTS, TABLE)


@dataclass(frozen=True)
class Field(Parameter):
    """A field of the layer parameter called `of`, and of the one called `also` if that has it."""

    optional: bool = True
    of: str = "INPUT"
    also: str = ""


@dataclass(frozen=True)
class File(Parameter):
    """The path of a file that the tool reads itself. `patterns` are those of its usual names."""

    patterns: str = "*"

    def checked(self, value: Any) -> Path:
        if not isinstance(value, (str, os.PathLike)):
            text = tr("{name} must be the path of a file, not {kind}.")
            raise CentdianError(text.format(name=self.name, kind=type(value).__name__))
        if not Path(value).is_file():
            raise CentdianError(tr("There is no file “{path}”.", path=value))
        return Path(value)


@dataclass(frozen=True)
class Folder(Parameter):
    """Where all of a run's results are saved. `stem` names the GeoPackage in it."""

    optional: bool = True
    stem: str = "study"


@dataclass(frozen=True)
class Projection(Parameter):
    """A CRS, as anything that pyproj reads."""


@dataclass(frozen=True)
class Number(Parameter):
    """A finite number from `least` to `most`."""

    least: float = 0
    most: float = math.inf

    def checked(self, value: Any) -> Any:
        if not isinstance(value, Real) or not math.isfinite(value):
            text = tr("{name} must be a finite number, not {value!r}.")
        elif isinstance(self, Count) and value != math.floor(value):
            text = tr("{name} must be a whole number, not {value}.")
        elif float(value) < self.least:
            text = tr("{name} must be at least {least:g}, not {value}.")
        elif float(value) > self.most:
            text = tr("{name} must be at most {most:,g}, not {value}.")
        else:
            return math.floor(value) if isinstance(self, Count) else float(value)
        limits = {"least": self.least, "most": self.most}
        raise CentdianError(text.format(name=self.name, value=value, **limits))


@dataclass(frozen=True)
class Count(Number):
    """A whole number."""


@dataclass(frozen=True)
class Choice(Parameter, Generic[Option]):
    """One of some options. `options` pairs the members of an enum, in order, with their labels."""

    options: tuple[tuple[Option, str], ...] = ()

    def checked(self, value: Any) -> Option:
        """An option by its number in the toolbox, or by its name."""
        for option, _ in self.options:
            is_meant = option.name == value.upper() if isinstance(value, str) else option == value
            if is_meant:
                return option
        known = ", ".join(
            f"{option.value} or {option.name.lower()!r}" for option, _ in self.options
        )
        text = tr("{name} must be one of {known}, not {value!r}.")
        raise CentdianError(text.format(name=self.name, known=known, value=value))


@dataclass(frozen=True)
class Flag(Parameter):
    """True or false."""

    optional: bool = True

    def checked(self, value: Any) -> bool:
        if value not in (True, False):
            text = tr("{name} must be true or false, not {value!r}.", name=self.name, value=value)
            raise CentdianError(text)
        return bool(value)


@dataclass(frozen=True)
class Text(Parameter):
    """Text, such as a day or a list with commas in it. Python may give that as a list."""

    optional: bool = True

    def checked(self, value: Any) -> str:
        return ",".join(map(str, value)) if isinstance(value, (list, tuple)) else str(value)


@dataclass(frozen=True)
class Speeds(Parameter):
    """A table of names and speeds: a mapping, or its cells row by row."""

    optional: bool = True

    def checked(self, value: Any) -> dict[str, float]:
        try:
            pairs = (
                value.items() if isinstance(value, Mapping) else zip(value[::2], [*value[1::2], ""])
            )
            table = {str(name): float(str(kmh).replace(",", ".")) for name, kmh in pairs if name}
            if all(0 <= kmh < math.inf for kmh in table.values()):
                return table
        except (TypeError, ValueError):
            pass
        text = tr("{name} must pair each class with a speed of 0 or more, not {value!r}.")
        raise CentdianError(text.format(name=self.name, value=value))
