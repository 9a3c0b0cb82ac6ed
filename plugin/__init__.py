"""Everything that touches QGIS.

The translation is installed here, since the tools translate their texts as they are imported.
"""

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QCoreApplication, QTranslator

from ..algorithms.about import ROOT
from ..algorithms.messages import set_translator

_translator = QTranslator()
# Qt falls back from centdian_pt_BR.qm to centdian_pt.qm by itself.
if _translator.load(f"centdian_{QgsApplication.locale()}", str(ROOT / "i18n")):
    QCoreApplication.installTranslator(_translator)
set_translator(
    lambda text, singular, count: QCoreApplication.translate(
        "Centdian", text, singular or None, count
    )
)
