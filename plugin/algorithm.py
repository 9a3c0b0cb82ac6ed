"""A declared tool as a Processing algorithm."""

from __future__ import annotations

from html import escape
from typing import TYPE_CHECKING, Any

from qgis.core import (  # type: ignore[attr-defined]  # the stubs lack QGIS's exceptions
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingOutputNumber,
    QgsProject,
)
from qgis.PyQt.QtGui import QIcon

from ..algorithms.about import RESOURCES, require
from ..algorithms.declared.tool import Tool
from ..algorithms.messages import CentdianError, tr
from .parameters import definition, report, sink, with_emptied
from .worker import CancelledError, in_thread

if TYPE_CHECKING:
    from qgis.PyQt.QtWidgets import QWidget

    from .dialog import Prefill
    from .run import Run


class Algorithm(QgsProcessingAlgorithm):
    def __init__(self, tool: type[Tool]) -> None:
        super().__init__()
        self.tool = tool
        self._run: Run | str = ""
        """The run that is prepared, or the reason why it was refused."""
        self._prefill: Prefill | None = None
        """What the dialog opened with, if this instance is that of a dialog."""

    def name(self) -> str:
        return self.tool.ID

    def displayName(self) -> str:
        return self.tool.TITLE

    def groupId(self) -> str:
        return self.tool.GROUP[0]

    def group(self) -> str:
        return self.tool.GROUP[1]

    def shortDescription(self) -> str:
        return self.tool.HELP[0]

    def shortHelpString(self) -> str:
        notes = self._prefill.notes if self._prefill else []
        paragraphs = [f"<b>{escape(each, quote=False)}</b>" for each in notes]
        paragraphs += [escape(each, quote=False) for each in self.tool.HELP]
        return "".join(f"<p>{each}</p>" for each in paragraphs)

    def tags(self) -> list[str]:
        return [*tr("fire station,facility,location,site").split(","), *self.tool.TAGS.split(",")]

    def icon(self) -> QIcon:
        return QIcon(self.svgIconPath())

    def svgIconPath(self) -> str:
        return str(RESOURCES / "icon.svg")

    def createInstance(self) -> Algorithm:
        return Algorithm(self.tool)

    def createCustomParametersWidget(self, parent: QWidget | None = None) -> QWidget | None:
        """None, so that Processing opens its own dialog, which starts with the values set here.

        Each dialog has an instance of its own, so scripts, models and batches see none of them.
        """
        from .dialog import Prefill

        self._prefill = Prefill.of(self.tool, QgsProject.instance())
        for name, value in self._prefill.values.items():
            self.parameterDefinition(name).setGuiDefaultValueOverride(value)
        return None

    def preprocessParameters(self, parameters: dict[str, Any]) -> dict[str, Any]:
        """The values to run with: emptied texts stay empty, and a used folder is renumbered."""
        parameters = with_emptied(self.tool, parameters)
        return self._prefill.with_new_folder(parameters) if self._prefill else parameters

    def initAlgorithm(self, _configuration: Any = None) -> None:
        definitions = [*map(definition, self.tool.INPUTS), *map(sink, self.tool.OUTPUTS)]
        if self.tool.HAS_REPORT:
            definitions.append(report())
        added = [self.addParameter(each) for each in definitions]
        added += [self.addOutput(QgsProcessingOutputNumber(*each)) for each in self.tool.NUMBERS]
        if not all(added):
            raise QgsProcessingException(f"{self.tool.ID} declares a name twice")

    def prepareAlgorithm(
        self,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        _feedback: QgsProcessingFeedback | None,
    ) -> bool:
        """Take the inputs, on the thread that owns the layers.

        A refusal is kept for `processAlgorithm` to raise, since from here QGIS would drop its text.
        """
        try:
            require(["numpy"])
            from .run import Run

            self._run = Run(self, self.tool, parameters, context)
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
        run = self._run
        self._run = ""
        try:
            if isinstance(run, str):
                raise CentdianError(run)
            in_thread(lambda _: require(["shapely", "pyproj", *self.tool.NEEDS]), feedback)
            return run.execute(context, feedback)
        except CancelledError:
            return {}
        except CentdianError as error:
            message = str(error)
        finally:
            del run
        # PyQGIS never frees this exception, so it must not hold the run's arrays as its cause.
        raise QgsProcessingException(message)
