"""Everything that touches QGIS. Importing it sends all texts through Qt's translator."""

from qgis.PyQt.QtCore import QCoreApplication

from ..algorithms.messages import set_translator

set_translator(
    lambda text, singular, count: QCoreApplication.translate(
        "Centdian", text, singular or None, count
    )
)
