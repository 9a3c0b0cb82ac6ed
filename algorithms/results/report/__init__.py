"""The report and its figures. Nothing else needs matplotlib, so this is imported on demand."""

from ...about import require

require(["matplotlib"])
