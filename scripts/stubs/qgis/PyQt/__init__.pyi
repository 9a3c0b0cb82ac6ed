# qgis-stubs leaves out qgis.PyQt, and describes QGIS in terms of PyQt5.
from PyQt5 import sip as sip
