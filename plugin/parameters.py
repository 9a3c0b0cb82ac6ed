"""A declared parameter as QGIS's definition, and QGIS's value as a plain one."""

from __future__ import annotations

import math
import os
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterCrs,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterMatrix,
    QgsProcessingParameterNumber,
    QgsProcessingParameterString,
    QgsProperty,
)

from ..algorithms.declared import kinds
from ..algorithms.declared.schema import Output
from ..algorithms.declared.tool import REPORT, Tool
from ..algorithms.messages import CentdianError, tr
from . import compat
from .datums import crs_text

_DECIMALS = 3  # that a dialog shows of a number; QGIS's own six are noise
_BLANK_ROW = ["", ""]  # an emptied table; given no row at all, a dialog shows the default again


class _LogSource(QgsProcessingParameterFeatureSource):
    """A source that accepts any file: our reader opens logs that GDAL cannot, such as UTF-16."""

    def checkValueIsAcceptable(self, value: Any, context: Any = None) -> bool:
        is_file = isinstance(value, str) and os.path.isfile(value)
        return is_file or super().checkValueIsAcceptable(value, context)


def definition(parameter: kinds.Parameter) -> QgsProcessingParameterDefinition:
    """QGIS's definition of a declared input."""
    named = (parameter.name, parameter.label)
    optional = parameter.optional
    made: QgsProcessingParameterDefinition
    if isinstance(parameter, kinds.Layer):
        # Beside any other type, the dialog would list no tables.
        takes_tables = kinds.TABLE in parameter.geometries or parameter.takes_coordinates
        shown = [kinds.TABLE] if takes_tables else parameter.geometries
        types = [compat.SOURCE_TYPES[geometry] for geometry in shown]
        is_log = isinstance(parameter, kinds.Log)
        kind = _LogSource if is_log else QgsProcessingParameterFeatureSource
        made = kind(*named, types, optional=optional)
    elif isinstance(parameter, kinds.Field):
        made = QgsProcessingParameterField(*named, None, parameter.of, optional=optional)
    elif isinstance(parameter, kinds.File):
        files = f"{parameter.noun} ({parameter.patterns})"
        made = QgsProcessingParameterFile(*named, optional=optional, fileFilter=files)
    elif isinstance(parameter, kinds.Folder):
        made = QgsProcessingParameterFolderDestination(*named, None, optional, False)
    elif isinstance(parameter, kinds.Choice):
        labels = [label for _, label in parameter.options]
        default = None if parameter.default is None else int(parameter.default)
        made = QgsProcessingParameterEnum(*named, labels, False, default, optional)
    elif isinstance(parameter, kinds.Number):
        made = _number(parameter)
    elif isinstance(parameter, kinds.Flag):
        made = QgsProcessingParameterBoolean(*named, parameter.default, optional)
    elif isinstance(parameter, kinds.Text):
        made = QgsProcessingParameterString(*named, parameter.default or None, optional=optional)
    elif isinstance(parameter, kinds.Speeds):
        cells = [cell for pair in parameter.default.items() for cell in pair]
        headers = [tr("Class"), tr("km/h")]
        made = QgsProcessingParameterMatrix(
            *named, len(cells) // 2, False, headers, cells, optional
        )
    else:
        made = QgsProcessingParameterCrs(*named, optional=optional)
    made.setHelp(parameter.help)
    if parameter.offered is not None:
        is_choice = isinstance(parameter, kinds.Choice)
        made.setGuiDefaultValueOverride(int(parameter.offered) if is_choice else parameter.offered)
    if parameter.advanced:
        made.setFlags(made.flags() | compat.ADVANCED)
    return made


def _number(parameter: kinds.Number) -> QgsProcessingParameterNumber:
    is_count = isinstance(parameter, kinds.Count)
    kind = compat.INTEGER if is_count else compat.DOUBLE
    made = QgsProcessingParameterNumber(
        parameter.name, parameter.label, kind, parameter.default, parameter.optional
    )
    # The upper limit is left to our own check, since QGIS's would not say what the limit is.
    if math.isfinite(parameter.least):
        made.setMinimum(parameter.least)
    if not is_count:
        made.setMetadata({"widget_wrapper": {"decimals": _DECIMALS}})
    return made


def sink(output: Output) -> QgsProcessingParameterFeatureSink:
    """QGIS's definition of a declared output."""
    kind = compat.SOURCE_TYPES["any" if output.extends else output.geometry or "table"]
    made = QgsProcessingParameterFeatureSink(
        output.name, output.title, kind, optional=True, createByDefault=output.by_default
    )
    made.setHelp(output.help)
    return made


def report() -> QgsProcessingParameterFileDestination:
    """QGIS's definition of the output REPORT."""
    made = QgsProcessingParameterFileDestination(
        REPORT, tr("Report"), tr("HTML files (*.html)"), optional=True
    )
    made.setHelp(tr("One page to read and print: the finding, a map, a chart and the figures."))
    return made


def with_emptied(tool: type[Tool], values: dict[str, Any]) -> dict[str, Any]:
    """A dialog's values, with each text or table that the user emptied as an empty one.

    The dialog gives NULL for those, which would bring the default back.
    """
    emptied = {
        each.name: _BLANK_ROW if isinstance(each, kinds.Speeds) else ""
        for each in tool.INPUTS
        if isinstance(each, (kinds.Text, kinds.Speeds)) and each.default
        if each.name in values and compat.plain(values[each.name]) is None
    }
    return {**values, **emptied}


def is_set(parameter: kinds.Parameter, value: Any, context: QgsProcessingContext) -> bool:
    """Whether there is a value. Emptying a text or a table that has a default sets it."""
    if isinstance(parameter, (kinds.Text, kinds.Speeds)) and parameter.default and value == "":
        return True
    if isinstance(value, QgsProperty):
        value = value.value(context.expressionContext())[0]
    return compat.plain(value) not in (None, "")


def value_of(
    parameter: kinds.Parameter,
    tool: QgsProcessingAlgorithm,
    values: dict[str, Any],
    context: QgsProcessingContext,
) -> Any:
    """The value of a parameter that is set, and is not a layer."""
    given = (values, parameter.name, context)
    raw = values[parameter.name]
    if isinstance(parameter, kinds.Choice):
        return tool.parameterAsEnum(*given)
    if isinstance(parameter, kinds.Flag):
        return tool.parameterAsBoolean(*given)
    if isinstance(parameter, kinds.File):
        return tool.parameterAsFile(*given)
    if isinstance(parameter, kinds.Folder):
        return tool.parameterAsFileOutput(*given)
    # For an empty text or table, QGIS would give the default.
    if isinstance(parameter, kinds.Text) and raw == "":
        return ""
    if isinstance(parameter, kinds.Speeds):
        cells = raw if raw == "" or isinstance(raw, list) else tool.parameterAsMatrix(*given)
        return [compat.plain(cell) for cell in cells] or _BLANK_ROW
    # QGIS would take text that it cannot read for no CRS, or for the number 0.
    if isinstance(parameter, kinds.Projection):
        crs = crs_text(tool.parameterAsCrs(*given))
        if crs is None and isinstance(raw, str):
            text = tr("{name}: “{text}” is not a CRS that QGIS knows.")
            raise CentdianError(text.format(name=parameter.name, text=raw))
        return crs
    if isinstance(parameter, kinds.Number):
        try:
            number = float(raw) if isinstance(raw, str) else tool.parameterAsDouble(*given)
        except ValueError:
            text = tr("{name} must be a number, not “{text}”.", name=parameter.name, text=raw)
            raise CentdianError(text) from None
        return parameter.checked(number)
    return tool.parameterAsString(*given)
