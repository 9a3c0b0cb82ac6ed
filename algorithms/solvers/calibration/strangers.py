"""Units that do not start from the station that they were matched with.

Ambulance 12 may roam the whole town, and only share its number with station 12. A few such units
bend a fit until they seem to suit it. So the first fit takes only the local units, whose calls are
mostly near their station, and the others are judged by that.
"""

from __future__ import annotations

import numpy as np

from ...arrays import Floats, Indices, Mask
from ...messages import Progress
from ..progress import part_of
from .check import CLEAR, TELLING, medians, standard_errors
from .settle import Problem, Settled

_DETOUR = 1.5
_CORNER = 20.0  # a call is near within this many times the least trip, plus seconds
_CERTAIN = 3.0  # standard errors
_CLOSE = np.log(1.3)
_GROSS = np.log(2)


def without_strangers(
    problem: Problem, least: Floats, unit: Indices, kind: Indices, fewest: int, progress: Progress
) -> tuple[Indices, Settled]:
    """The runs of the other units, and the fit to those. `least` is the trip from the nearest
    station, and `kind` numbers the letters of the units' names. At least `fewest` runs stay.
    """
    is_near = problem.ways.bare + problem.ways.legs <= _DETOUR * least + _CORNER

    def those(chosen: Mask) -> Indices:
        return np.flatnonzero(chosen | (chosen.sum() < fewest))

    local = those(_is_local(is_near, unit))
    settled = problem.settled(local, part_of(progress, 0, 2))
    (is_good, is_bad), (is_of_good_kind, _) = (
        _judged(problem.real, settled.times, is_near, group) for group in (unit, kind)
    )
    is_good &= np.bincount(unit)[unit] >= TELLING
    kept = those(is_good | (is_of_good_kind & ~is_bad))
    if not np.array_equal(kept, local):
        settled = problem.settled(kept, part_of(progress, 1, 2))
    return kept, settled


def _is_local(is_near: Mask, group: Indices) -> Mask:
    return (2 * np.bincount(group, is_near) >= np.bincount(group))[group]


def _judged(real: Floats, modelled: Floats, is_near: Mask, group: Indices) -> tuple[Mask, Mask]:
    """For each run, whether its group starts from its stations; and whether it clearly does not.

    It does not if it takes twice or half the modelled time as a rule, or if the way from the
    station tells its times worse than no way at all. Else it does if it is local, or the way tells
    its times well.
    """
    logs = np.log(real)
    misses = np.log(real / modelled)
    without, with_way = (np.abs(each - medians(group, each)[group]) for each in (logs, misses))
    gain = standard_errors(group, without - with_way)
    bias = np.abs(medians(group, misses))
    is_bad = (((bias > _GROSS) & (np.bincount(group) >= TELLING)) | (gain < -_CERTAIN))[group]
    is_told = ((gain > CLEAR) & (bias < _CLOSE))[group]
    return ~is_bad & (_is_local(is_near, group) | is_told), is_bad
