"""What a declaration holds."""

from __future__ import annotations

from ..messages import tr
from .kinds import Parameter
from .schema import Output

REPORT = "REPORT"
FIND = "find", tr("Find a site")
MEASURE = "measure", tr("Measure and compare")


class Tool:
    """`NUMBERS` are the names and labels of the outputs that are numbers. `NEEDS` are packages.

    `OUTPUTS` are in the order that they are stacked on the map.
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
