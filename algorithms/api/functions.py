"""A Python function for each tool, made from its declaration."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from enum import IntEnum
from functools import cache
from inspect import Parameter, Signature
from keyword import iskeyword
from pathlib import Path
from textwrap import fill
from typing import TYPE_CHECKING, Any

from .. import catalog
from ..about import require
from ..declared import kinds
from ..declared.folder import FOLDER
from ..declared.schema import attribute
from ..declared.tool import REPORT, Tool
from ..files import write_text
from ..messages import CentdianWarning, Feedback

if TYPE_CHECKING:
    from .result import Result

_ABOUT = (
    "Layers are GeoDataFrames or GeoSeries, in any CRS. Points may be a DataFrame with longitude "
    "and latitude, and a log or a table of rules a DataFrame or a path. Bad input raises "
    "`CentdianError`, and what deserves a look warns with `CentdianWarning`."
)


@cache
def function_for(tool: type[Tool]) -> Callable[..., Result]:
    """The tool as a Python function, with a signature and a docstring.

    It takes the buildings as `gdf`, then `weight`, then the other parameters in lower case.
    """
    signature = _signature(tool)

    def function(*args: Any, **kwargs: Any) -> Result:
        arguments = signature.bind(*args, **kwargs).arguments
        return _run(tool, {_toolbox_name(keyword): value for keyword, value in arguments.items()})

    function.__name__ = function.__qualname__ = tool.ID
    function.__module__ = __name__.rsplit(".", 3)[0]
    function.__doc__ = _docstring(tool)
    vars(function)["__signature__"] = signature
    return function


def _keyword(parameter: kinds.Parameter) -> str:
    """The parameter's name in Python, such as `max_worst`, or `class_` for a reserved word."""
    name = "gdf" if parameter.name == "INPUT" else parameter.name.lower()
    return f"{name}_" if iskeyword(name) else name


def _toolbox_name(keyword: str) -> str:
    return "INPUT" if keyword == "gdf" else keyword.upper().rstrip("_")


def _signature(tool: type[Tool]) -> Signature:
    parameters = []
    for each in tool.INPUTS:
        default = each.default.name.lower() if isinstance(each.default, IntEnum) else each.default
        is_first = each.name in ("INPUT", "WEIGHT")
        parameters.append(
            Parameter(
                _keyword(each),
                Parameter.POSITIONAL_OR_KEYWORD if is_first else Parameter.KEYWORD_ONLY,
                default=Parameter.empty if default is None and not each.optional else default,
            )
        )
    if tool.HAS_REPORT:
        parameters.append(Parameter("report", Parameter.KEYWORD_ONLY, default=None))
    return Signature(parameters)


def _docstring(tool: type[Tool]) -> str:
    lines = [f"{_keyword(each)}: {each.label}. {each.help}" for each in tool.INPUTS]
    if tool.HAS_REPORT:
        lines.append("report: A path to write the HTML page to.")
    outputs = [output.name for output in tool.OUTPUTS] + [name for name, _ in tool.NUMBERS]
    return "\n\n".join(
        [
            *(fill(paragraph, 88) for paragraph in (*tool.HELP, _ABOUT)),
            "\n".join(fill(line, 88, subsequent_indent="    ") for line in lines),
            fill(f"The result has {', '.join(f'`{attribute(name)}`' for name in outputs)}.", 88),
        ]
    )


def _run(tool: type[Tool], arguments: dict[str, Any]) -> Result:
    """Run the tool on its arguments by their names in the toolbox, warn, and save what is asked."""
    require(["geopandas", "shapely", "pyproj", *tool.NEEDS])
    from ..inputs.given import Given
    from ..results.folder import RunFolder
    from .frames import sources_of
    from .result import Result, save_in_folder

    values = {name: value for name, value in arguments.items() if value is not None}
    folder = RunFolder.at(values.pop(FOLDER.name), tool) if FOLDER.name in values else None
    wanted = {REPORT} & set(values)
    if folder:
        folder.check()
        wanted |= {each.name for each in tool.OUTPUTS} | ({REPORT} if tool.HAS_REPORT else set())
    if REPORT in wanted:
        require(["matplotlib"])
    feedback = Feedback()
    frames, sources = sources_of(tool, values, feedback)
    outcome = catalog.run(Given(tool, {**values, **sources}, wanted), feedback)
    for text in feedback.warnings:
        warnings.warn(text, CentdianWarning, stacklevel=3)
    usual = [attribute(each.name) for each in tool.OUTPUTS if not each.asked_by]
    asked = [attribute(each.name) for each in tool.OUTPUTS if each.asked_by in values]
    result = Result(outcome, frames, feedback, usual, asked)
    if REPORT in values and result.report:
        write_text(Path(values[REPORT]), result.report)
    if folder:
        save_in_folder(result, folder)
    return result
