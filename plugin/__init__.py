"""Everything that touches QGIS."""

from qgis.PyQt.QtCore import QCoreApplication

from ..algorithms.messages import set_translator

set_translator(lambda text: QCoreApplication.translate("Centdian", text))
