"""The style and the aliases of an output that is loaded into the project."""

from __future__ import annotations

import re
import textwrap
from typing import NamedTuple, cast

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsEditorWidgetSetup,
    QgsExpression,
    QgsGradientColorRamp,
    QgsGradientStop,
    QgsMemoryProviderUtils,
    QgsMessageLog,
    QgsRuleBasedRenderer,
    QgsSingleSymbolRenderer,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtCore import QUuid
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtXml import QDomDocument

from ...algorithms.about import RESOURCES
from ...algorithms.declared.coverage import BAND_COLOURS
from ...algorithms.declared.schema import Output
from ...algorithms.results.names import LONGEST, MOST_LINES
from ...algorithms.results.outcome import Legend, ResultLayer
from .. import compat
from .features import Rows

_DECIMALS = {"x": 6, "y": 6, "site_x": 6, "site_y": 6, "lon": 6, "lat": 6, "rate": 4, "along": 3}
_SHARE = re.compile(r"(?i)share|\(1 = all\)|\(±\)")  # in the alias of a field that is a share
_SHARE_DECIMALS = 4
_USUAL_DECIMALS = 2
_NARROWEST_COLUMN = 100
_LETTER = 8
_MARGINS = 20
"""Pixels in the attribute table, with QGIS's usual font."""
_LEGEND_WIDTH = 24  # characters that fit the layers panel as QGIS opens it


class LayerStyle(NamedTuple):
    """What it takes to style a result layer. The `blank` fields are NULL in all of its rows."""

    output: Output
    unit: str
    legend: Legend | None = None
    blank: tuple[str, ...] = ()

    @classmethod
    def of(cls, layer: ResultLayer) -> LayerStyle:
        floats = {name: each for name, each in layer.columns.items() if each.dtype.kind == "f"}
        blank = tuple(name for name, each in floats.items() if (each != each).all())
        return cls(layer.output, layer.unit, layer.legend, blank)


def apply_style(layer: QgsVectorLayer, style: LayerStyle) -> None:
    """Give a layer its style, and its fields their aliases."""
    output, unit, legend, blank = style
    names = _names_in(layer, output)
    if output.style:
        is_area = layer.geometryType() == compat.POLYGON
        suffix = ("_areas" if is_area else "_points") if output.extends else ""
        # Asked to load the file, QGIS would take a style that the GeoPackage holds instead.
        qml = QDomDocument()
        qml.setContent((RESOURCES / "styles" / f"{output.style}{suffix}.qml").read_text("utf-8"))
        loaded, why = layer.importNamedStyle(qml)
        if not loaded:
            QgsMessageLog.logMessage(why, "Centdian")
        elif legend and legend.shown is None:
            layer.setRenderer(_banded(layer, legend, output.style))
        elif legend:
            layer.setRenderer(_one_plan(layer, legend))
        _fit_legend(layer, names, blank)
        _shorten_names(layer)
    _label_fields(layer, output, names, unit)


def style_of(rows: Rows, style: LayerStyle) -> str:
    """The QML that `apply_style` gives a layer of these rows. No file is opened for it."""
    layer = QgsMemoryProviderUtils.createMemoryLayer("", rows.fields, rows.kind, rows.crs)
    if style.legend:  # it lists only what the layer has
        for batch in rows.batches:
            layer.dataProvider().addFeatures(batch)  # noqa: QGS202  # its own rows always fit
    apply_style(layer, style)
    document = QDomDocument()
    layer.exportNamedStyle(document)
    return document.toString()


def _names_in(layer: QgsVectorLayer, output: Output) -> dict[str, str]:
    """What the layer calls each of our fields. After an input's own, some have had to yield."""
    present = layer.fields().names()
    if not output.extends:
        return {name: name for name in ("district", *output.fields) if name in present}
    pairs = zip(output.fields, present[-len(output.fields) :])
    return {name: own for name, own in pairs if own.startswith(name[:8])}


def _fit_legend(layer: QgsVectorLayer, names: dict[str, str], blank: tuple[str, ...]) -> None:
    """Wrap the legend's entries, drop those of `blank` fields, and use the layer's field names."""
    renderer = layer.renderer()
    if isinstance(renderer, QgsCategorizedSymbolRenderer):
        for index, category in enumerate(renderer.categories()):
            renderer.updateCategoryLabel(index, _wrapped(category.label()))
    elif isinstance(renderer, QgsRuleBasedRenderer):
        for rule in renderer.rootRule().children():
            test = rule.filterExpression()
            if any(f'AND "{name}" ' in test for name in blank):
                renderer.rootRule().removeChild(rule)
                continue
            for name in (name for name, own in names.items() if own != name):
                test = test.replace(f'"{name}"', f'"{names[name]}"')
                rule.setFilterExpression(test)
            rule.setLabel(_wrapped(rule.label()))
    layer.legend().itemsChanged.emit()


def _wrapped(label: str) -> str:
    """The label in short lines. It breaks at colons and commas first, which keeps figures whole."""
    if len(label) <= _LEGEND_WIDTH:
        return label
    parts = re.split(r"(?<=[:,;]) ", label)
    return "\n".join(line for part in parts for line in textwrap.wrap(part, _LEGEND_WIDTH))


def _shorten_names(layer: QgsVectorLayer) -> None:
    """Cut the stations' labels to a few short lines, so that none runs across the town."""
    labeling = layer.labeling()
    if not isinstance(labeling, QgsVectorLayerSimpleLabeling):
        return
    settings = labeling.settings()
    text = settings.fieldName if settings.isExpression else f'"{settings.fieldName}"'
    if '"name"' in text:
        short = '"name"'
        long_line = f"(.{{{LONGEST - 1}}}).{{2,}}"
        more_lines = f"^(.*(?:\n.*){{{MOST_LINES - 1}}})\n(?s:.*)"
        for cut in (long_line, more_lines):
            short = f"regexp_replace({short}, {QgsExpression.quotedString(cut)}, '\\\\1…')"
        settings.fieldName = text.replace('"name"', short)
        settings.isExpression = True
        layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))


def _banded(layer: QgsVectorLayer, legend: Legend, style: str) -> QgsRuleBasedRenderer:
    """The style's symbol in a colour for each band."""
    first, *middle, last = map(QColor, BAND_COLOURS[style])
    stops = [QgsGradientStop((i + 1) / (len(middle) + 1), each) for i, each in enumerate(middle)]
    ramp = QgsGradientColorRamp(first, last, False, stops)
    root = QgsRuleBasedRenderer.Rule(None)
    for rank, (value, label) in enumerate(legend.labels.items()):
        symbol = cast(QgsSingleSymbolRenderer, layer.renderer()).symbol().clone()
        colour = ramp.color(rank / max(len(legend.labels) - 1, 1))
        colour.setAlpha(symbol.color().alpha())
        symbol.setColor(colour)  # noqa: QGS202
        test = f"abs({QgsExpression.quotedColumnRef(legend.field)} - {value!r}) < 1e-6"
        root.appendChild(QgsRuleBasedRenderer.Rule(symbol, 0, 0, test, label))
    return QgsRuleBasedRenderer(root)


def _one_plan(layer: QgsVectorLayer, legend: Legend) -> QgsRuleBasedRenderer:
    """The style's rules under a tick for each plan, which lists the statuses that it has."""
    root = QgsRuleBasedRenderer.Rule(None)
    present = set()
    if "status" in layer.fields().names():
        present = {(str(each[legend.field]), each["status"]) for each in layer.getFeatures()}
    for value, label in legend.labels.items():
        plan = cast(QgsRuleBasedRenderer, layer.renderer()).rootRule().clone()
        plan.setFilterExpression(QgsExpression.createFieldEqualityExpression(legend.field, value))
        plan.setLabel(label)
        plan.setActive(value == legend.shown)
        for rule in plan.children():
            if present and (str(value), rule.label()) not in present:
                plan.removeChild(rule)
        for rule in [plan, *plan.children()]:
            rule.setRuleKey(QUuid.createUuid().toString())
        root.appendChild(plan)
    return QgsRuleBasedRenderer(root)


def _label_fields(layer: QgsVectorLayer, output: Output, names: dict[str, str], unit: str) -> None:
    """Give our fields their aliases, their decimals, and columns that are wide enough."""
    for name, own in names.items():
        index = layer.fields().indexOf(own)
        alias = output.described(name)[1].format(unit=unit)
        layer.setFieldAlias(index, alias)
        if layer.fields()[index].type() == compat.field(name, float).type() and name != "district":
            decimals = _DECIMALS.get(
                name, _SHARE_DECIMALS if _SHARE.search(alias) else _USUAL_DECIMALS
            )
            shown = {"Precision": decimals, "Min": -1e300, "Max": 1e300}
            layer.setEditorWidgetSetup(
                index, QgsEditorWidgetSetup("Range", {"AllowNull": True, **shown})
            )
    table = layer.attributeTableConfig()
    for index, column in enumerate(table.columns()):
        if column.name in names.values():
            label = layer.fields().field(column.name).displayName()
            table.setColumnWidth(index, max(_NARROWEST_COLUMN, _LETTER * len(label) + _MARGINS))
    layer.setAttributeTableConfig(table)
