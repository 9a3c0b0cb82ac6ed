"""What each tool takes and gives, declared once for the toolbox, for Python and for the report.

The toolbox is built from this folder, so it imports nothing that a QGIS might lack.
"""
