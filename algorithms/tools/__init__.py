"""One function per tool, from sources to a study. QGIS and Python both call these."""
