"""The folder that keeps a run. Any tool may list it among its `INPUTS`."""

from __future__ import annotations

from ..messages import tr
from .kinds import Folder
from .tool import Tool

VERSION = 1
"""The version of the folder's format, which its table `about` holds."""
FOLDER = Folder(
    "FOLDER",
    tr("Folder to save it all in"),
    tr(
        "It gets one GeoPackage with every layer and its style, and the report if there is one. "
        "The layers load from there, so a saved project keeps them. Earlier results are never "
        "overwritten."
    ),
)


def folder_of(tool: type[Tool]) -> Folder | None:
    """The tool's folder parameter, if it has one."""
    return next((each for each in tool.INPUTS if isinstance(each, Folder)), None)
