"""All mathematics and geometry. Nothing in this package imports QGIS."""
