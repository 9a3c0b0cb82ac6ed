"""What a run was given, checked against the tool's declaration."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any, overload

from ..declared.kinds import Choice, Count, Field, Flag, Layer, Number, Option, Parameter, Text
from ..declared.parameters import COST, MILES
from ..declared.tool import Tool
from ..messages import CentdianError, Feedback, listed, tr
from ..units import Units
from .source import Source


class Given:
    """The arguments of one run of a tool.

    `given[PARAMETER]` is its value or its default. Use `get` where it may have neither.
    `wanted` names the outputs that are known to be asked for.
    """

    def __init__(
        self, tool: type[Tool], values: Mapping[str, Any], wanted: Collection[str] = ()
    ) -> None:
        self.tool = tool
        self.wanted = wanted
        self._defaults = {**{each.name: each.default for each in tool.INPUTS}, **tool.SETTLED}
        self._values = {
            each.name: each.checked(values[each.name])
            for each in tool.INPUTS
            if values.get(each.name) is not None
        }
        for each in tool.INPUTS:
            # That the roads are not used, or are missing, is said where the metric is known.
            if isinstance(each, Field) and each in self and each.of not in ("ROADS", *self._values):
                text = tr("{name} is a field of {layer}, which is not given.")
                raise CentdianError(text.format(name=each.name, layer=each.of))

    @property
    def units(self) -> Units:
        return Units(self[COST], self[MILES])

    def __contains__(self, parameter: Parameter) -> bool:
        return parameter.name in self._values

    @overload
    def __getitem__(self, parameter: Layer) -> Source: ...
    @overload
    def __getitem__(self, parameter: Count) -> int: ...  # type: ignore[overload-overlap]
    @overload
    def __getitem__(self, parameter: Number) -> float: ...
    @overload
    def __getitem__(self, parameter: Choice[Option]) -> Option: ...
    @overload
    def __getitem__(self, parameter: Flag) -> bool: ...
    @overload
    def __getitem__(self, parameter: Text) -> str: ...
    def __getitem__(self, parameter: Parameter) -> Any:
        return self.get(parameter)

    @overload
    def get(self, parameter: Layer) -> Source | None: ...
    @overload
    def get(self, parameter: Field) -> str | None: ...
    @overload
    def get(self, parameter: Number) -> float | None: ...
    @overload
    def get(self, parameter: Choice[Option]) -> Option | None: ...
    @overload
    def get(self, parameter: Parameter) -> Any: ...
    def get(self, parameter: Parameter) -> Any:
        return self._values.get(
            parameter.name, self._defaults.get(parameter.name, parameter.default)
        )


def warn_of_unused(names: list[str], why: str, feedback: Feedback) -> None:
    """Warn that these parameters were given in vain, if there are any. `why` is a sentence."""
    if names:
        text = tr(
            "{why} So {names} are not used.",
            "{why} So {names} is not used.",
            len(names),
            why=why,
            names=listed(names),
        )
        feedback.warn(text)
