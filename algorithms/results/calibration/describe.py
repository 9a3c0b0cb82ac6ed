"""A calibration as layers and numbers."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ...arrays import with_nulls
from ...declared.calibrate import CALIBRATED, RUNS
from ...declared.parameters import ROADS
from ...inputs.calls.units import NO_STATION
from ...inputs.given import Given
from ...messages import Feedback
from ...solvers.scatter import width_of
from ..outcome import Outcome, ResultLayer
from ..roads import prepared
from .answer import Calibration
from .words import summary


def describe(answer: Calibration, given: Given, feedback: Feedback) -> Outcome:
    def report() -> str:
        from .page import page

        return page(answer, given, feedback)

    def figure() -> Any:
        from .drawings import overview

        return overview(answer)

    return Outcome(
        [text for text in summary(answer) if text not in feedback.warnings],
        {"RUNS": partial(_runs, answer), "OUTPUT": partial(_roads, answer)},
        {
            "STARTUP": answer.router.startup,
            "SPREAD": width_of(answer.router.spread),
            "ERROR": answer.error,
        },
        report,
        figure,
    )


def _roads(answer: Calibration) -> ResultLayer:
    layer = prepared(answer.router.roads, answer.runs.town.frame)
    return replace(layer, output=CALIBRATED, crs_of=ROADS.name)


def _runs(answer: Calibration) -> ResultLayer:
    unseen = np.full(len(answer.runs), np.nan)
    unseen[answer.counted] = answer.check.unseen
    columns = {
        "station": with_nulls(answer.stations.ids[answer.home], answer.home == NO_STATION),
        "modelled": answer.modelled,
        "unseen": unseen,
        "miss": answer.runs.travel - answer.modelled,
        "unused": with_nulls(answer.why, answer.why == ""),
    }
    return ResultLayer(RUNS, columns, "s", rows=np.arange(len(unseen)))
