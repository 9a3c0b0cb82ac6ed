"""What several tools do alike."""

from __future__ import annotations

from typing import Any

from ..defaults import Cost
from ..inputs.options import check_number
from ..inputs.source import Source
from ..messages import CentdianError, Feedback, tr
from ..results.words import amount
from ..solvers.arrays import Array
from ..solvers.front import Front


def check_front_options(max_worst: float | None, max_rows: int = 0) -> None:
    if max_worst is not None:
        check_number("MAX_WORST", max_worst, least=0)
    check_number("MAX_ROWS", max_rows, least=0, whole=True)
    if max_rows == 1:
        raise CentdianError(tr("MAX_ROWS must be at least 2, for both ends, or 0 for all rows."))


def kept_rows(front: Front, max_rows: int, feedback: Feedback) -> Array:
    """The rows that FRONT shows. The log says what is lost if those are not all."""
    rows = front.thinned(int(max_rows))
    if len(rows) < len(front):
        text = tr(
            "The front has {all:,} breakpoints, of which FRONT keeps {kept:,} (MAX_ROWS). The "
            "largest error of reading linearly between rows is {error:.2g} m of mean."
        )
        feedback.info(text.format(all=len(front), kept=len(rows), error=front.reading_error(rows)))
    return rows


def settings(
    source: Source,
    weight: str | None,
    max_worst: float | None,
    cost: Cost = Cost.METRES,
    **more: Any,
) -> dict[str, Any]:
    """A run's inputs as the report lists them. None is left out."""
    labels = {
        "district": tr("District field"),
        "bearing": tr("Bearing (degrees)"),
        "outliers": tr("Outliers left out of the worst"),
        "allowed": tr("Allowed land"),
        "excluded": tr("Excluded land"),
        "tolerance": tr("Tolerance (m)"),
        "line": tr("Corridor"),
        "roads": tr("Roads"),
        "oneway": tr("One-way field"),
        "speed": tr("Speed field"),
        "default_speed": tr("Default speed (km/h)"),
        "spacing": tr("Spacing of sites (m)"),
        "existing": tr("Existing stations"),
    }
    return {
        tr("Buildings"): source.name,
        tr("Weight field"): tr("none: every building counts the same")
        if weight is None
        else weight,
        tr("Limit on the worst"): None if max_worst is None else amount(max_worst, cost),
        **{labels[name]: v.name if isinstance(v, Source) else v for name, v in more.items()},
    }
