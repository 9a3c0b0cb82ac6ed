"""The base of every toolbox entry. An entry declares; a `Run` reads, calls and writes."""

from __future__ import annotations

from html import escape
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingOutputNumber,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFileDestination,
)
from qgis.PyQt.QtGui import QIcon

from ..algorithms.about import RESOURCES, require
from ..algorithms.messages import CentdianError, tr
from ..algorithms.results.schema import Output
from .parameters import LINES, POINTS, POLYGONS, Parameter
from .worker import CancelledError, in_thread

REPORT = "REPORT"
FIND = "find", tr("Find a site")
MEASURE = "measure", tr("Measure and compare")
_SINK_TYPES = {"Point": POINTS, "LineString": LINES, "Polygon": POLYGONS, "MultiPolygon": POLYGONS}


class Tool(QgsProcessingAlgorithm):
    """Calls `run` in `algorithms.tools.<ID>`, with the parameters' names in lower case."""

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

    def name(self) -> str:
        return self.ID

    def displayName(self) -> str:
        return self.TITLE

    def groupId(self) -> str:
        return self.GROUP[0]

    def group(self) -> str:
        return self.GROUP[1]

    def shortDescription(self) -> str:
        return self.HELP[0]

    def shortHelpString(self) -> str:
        return "".join(f"<p>{escape(paragraph, quote=False)}</p>" for paragraph in self.HELP)

    def tags(self) -> list[str]:
        return [*tr("fire station,facility,location,site").split(","), *self.TAGS.split(",")]

    def icon(self) -> QIcon:
        return QIcon(self.svgIconPath())

    def svgIconPath(self) -> str:
        return str(RESOURCES / "icon.svg")

    def createInstance(self) -> Tool:
        return type(self)()

    def initAlgorithm(self, _configuration: Any = None) -> None:
        definitions = [*(make() for make in self.INPUTS), *map(_sink, self.OUTPUTS)]
        definitions += [_report()] if self.HAS_REPORT else []
        added = [self.addParameter(definition) for definition in definitions]
        added += [self.addOutput(QgsProcessingOutputNumber(*number)) for number in self.NUMBERS]
        if not all(added):
            raise QgsProcessingException(f"{self.ID} declares a name twice")

    def prepareAlgorithm(
        self,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        _feedback: QgsProcessingFeedback | None,
    ) -> bool:
        """A refusal waits for `processAlgorithm`, since from here QGIS would drop its text."""
        self._run: Any
        try:
            require(["numpy"])
            from .run import Run

            self._run = Run(self, parameters, context)
        except CentdianError as error:
            self._run = str(error)
        return True

    def processAlgorithm(
        self,
        _parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback | None,
    ) -> dict[str, Any]:
        feedback = feedback or QgsProcessingFeedback()
        run, self._run = self._run, None
        try:
            if isinstance(run, str):
                raise CentdianError(run)
            in_thread(lambda _: require(["shapely", "pyproj", *self.NEEDS]), feedback)
            return run.execute(context, feedback)
        except CancelledError:
            return {}
        except CentdianError as error:
            message = str(error)
        finally:
            del run
        # PyQGIS never frees this exception, so it must not hold the run's arrays as its cause.
        raise QgsProcessingException(message)


def _sink(output: Output) -> QgsProcessingParameterFeatureSink:
    other = QgsProcessing.SourceType
    kind = other.TypeVectorAnyGeometry if output.extends else other.TypeVector
    sink = QgsProcessingParameterFeatureSink(
        output.name,
        output.title,
        _SINK_TYPES.get(output.geometry or "", kind),
        optional=True,
        createByDefault=output.by_default,
    )
    sink.setHelp(output.help)
    return sink


def _report() -> QgsProcessingParameterFileDestination:
    page = QgsProcessingParameterFileDestination(
        REPORT, tr("Report"), tr("HTML files (*.html)"), optional=True
    )
    page.setHelp(tr("One page to read and print: the finding, a map, the front and the sites."))
    return page
