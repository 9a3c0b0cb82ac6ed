"""The base of every tool's declaration, and the groups of the toolbox."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ..messages import tr
from .kinds import Field, Layer, Parameter
from .schema import Output

REPORT = "REPORT"
# The id and the title of each group in the toolbox.
WHOLE = "whole", tr("0. The whole study")
CHECK = "check", tr("1. Check the data")
MEASURE = "measure", tr("2. Measure today's coverage")
FIND = "find", tr("3. Find sites")
COMPARE = "compare", tr("4. Try other sites")


class Tool:
    """What a tool takes and gives. A subclass sets these constants, and is never instantiated.

    `NUMBERS` are the names and labels of the outputs that are numbers. `NEEDS` are Python packages.
    `OUTPUTS` are in the order that they are stacked on the map. `SETTLED` are the values of
    parameters that the tool does not ask for.
    """

    ID: str
    TITLE: str
    HELP: tuple[str, ...]
    TAGS: str
    INPUTS: tuple[Parameter, ...]
    OUTPUTS: tuple[Output, ...] = ()
    NUMBERS: tuple[tuple[str, str], ...] = ()
    GROUP = FIND
    HAS_REPORT = False
    NEEDS: tuple[str, ...] = ()
    SETTLED: Mapping[str, Any] = {}

    @classmethod
    def fields_of(cls, layer: Layer, values: Mapping[str, Any]) -> tuple[list[str], list[str]]:
        """The fields that the layer must have, and those that are read if it has them."""
        named = [each for each in cls.INPUTS if isinstance(each, Field) and each.name in values]
        needed = [values[each.name] for each in named if each.of == layer.name]
        borrowed = [values[each.name] for each in named if each.also == layer.name]
        return needed, [*layer.reads, *borrowed]
