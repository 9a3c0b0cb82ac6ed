"""Reading the small log from Python, and what it must give."""

import math
import warnings
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from numpy.testing import assert_allclose, assert_array_equal

import centdian
from centdian.algorithms.api.frames import sources_of
from centdian.algorithms.declared.readcalls import STORED_RUNS
from centdian.algorithms.declared.tool import Tool
from centdian.algorithms.inputs.calls.runs import read_runs
from centdian.algorithms.messages import Feedback

from .logs import INTERVALS, rows

STEPS = ["handling", "turnout", "travel", "busy"]
SENT = [row[3] for row in rows()[1:]]
PLACES = [row[7:9] for row in rows()[1:]]
HELSINKI = ZoneInfo("Europe/Helsinki")
NAN = math.nan


def frame(table=None):
    table = table or rows()
    return pd.DataFrame(table[1:], columns=table[0])


def read(log, *warned, **options):
    """Each of `warned` must be in one warning, and there must be no other."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", centdian.CentdianWarning)
        result = centdian.readcalls(frame(log) if isinstance(log, list) else log, **options)
    texts = [str(each.message) for each in caught]
    assert len(texts) == len(warned), texts
    assert all(any(part in text for text in texts) for part in warned), texts
    return result


class TakesRuns(Tool):
    INPUTS = (STORED_RUNS,)


def stored(layer):
    """The runs as the tools that take them read them back."""
    return read_runs(sources_of(TakesRuns, {"INPUT": layer})[1]["INPUT"], Feedback())


def assert_usual(result):
    assert_array_equal(result.runs[STEPS], INTERVALS)
    assert list(result.runs.dispatched) == SENT
    assert_allclose(np.c_[result.runs.geometry.x, result.runs.geometry.y], PLACES)
    assert list(result.calls.unit) == ["E2", "E1", "E2", "E10", "E1"]
    assert result.runs.flaw.isna().all()
