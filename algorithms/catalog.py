"""Every tool: its declaration, and the way to its code.

The code is imported only when it runs, so that the toolbox loads without pyproj, shapely or scipy.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from .declared.calibrate import Calibrate
from .declared.corridortradeoff import CorridorTradeoff
from .declared.coverage import Coverage
from .declared.gridbearing import GridBearing
from .declared.planstations import PlanStations
from .declared.prepareroads import PrepareRoads
from .declared.readcalls import ReadCalls
from .declared.readosm import ReadOsm
from .declared.roadtradeoff import RoadTradeoff
from .declared.scoresites import ScoreSites
from .declared.stationsneeded import StationsNeeded
from .declared.straighttradeoff import StraightTradeoff
from .declared.study import Study
from .declared.tool import Tool
from .declared.tradeoff import Tradeoff
from .declared.workload import Workload
from .messages import Feedback

if TYPE_CHECKING:
    from .inputs.given import Given
    from .results.outcome import Outcome

Code = Callable[["Given", Feedback], "Outcome"]
TOOLS: dict[type[Tool], Callable[[], Code]] = {}
"""Each tool's declaration, and a function that imports its `run`."""


def _code_of(tool: type[Tool]) -> Callable[[Callable[[], Code]], object]:
    """A decorator that enters a function in `TOOLS`, as the one that imports this tool's code."""
    return lambda load: TOOLS.setdefault(tool, load)


def run(given: Given, feedback: Feedback) -> Outcome:
    """The outcome of the tool that `given` is for."""
    return TOOLS[given.tool]()(given, feedback)


@_code_of(Study)
def _study() -> Code:
    from .tools.study import run

    return run


@_code_of(ReadOsm)
def _readosm() -> Code:
    from .tools.readosm import run

    return run


@_code_of(ReadCalls)
def _readcalls() -> Code:
    from .tools.readcalls import run

    return run


@_code_of(Calibrate)
def _calibrate() -> Code:
    from .tools.calibrate import run

    return run


@_code_of(Workload)
def _workload() -> Code:
    from .tools.workload import run

    return run


@_code_of(Tradeoff)
def _tradeoff() -> Code:
    from .tools.tradeoff import run

    return run


@_code_of(RoadTradeoff)
def _roadtradeoff() -> Code:
    from .tools.roadtradeoff import run

    return run


@_code_of(StraightTradeoff)
def _straighttradeoff() -> Code:
    from .tools.straighttradeoff import run

    return run


@_code_of(CorridorTradeoff)
def _corridortradeoff() -> Code:
    from .tools.corridortradeoff import run

    return run


@_code_of(ScoreSites)
def _scoresites() -> Code:
    from .tools.scoresites import run

    return run


@_code_of(Coverage)
def _coverage() -> Code:
    from .tools.coverage import run

    return run


@_code_of(GridBearing)
def _gridbearing() -> Code:
    from .tools.gridbearing import run

    return run


@_code_of(PrepareRoads)
def _prepareroads() -> Code:
    from .tools.prepareroads import run

    return run


@_code_of(PlanStations)
def _planstations() -> Code:
    from .tools.planstations import run

    return run


@_code_of(StationsNeeded)
def _stationsneeded() -> Code:
    from .tools.stationsneeded import run

    return run
