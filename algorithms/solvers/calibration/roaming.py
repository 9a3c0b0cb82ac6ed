"""Leaving out the units that do not start from the station that they were matched with.

Ambulance 12 may roam the whole town, and only share its number with station 12. A few such units
bend a fit until they seem to suit it. So the first fit takes only the local units, whose calls are
mostly near their station, and the others are judged by that.
"""

from __future__ import annotations

import numpy as np

from ...arrays import Floats, Indices, Mask
from ...messages import Progress
from ..progress import part_of
from .check import CLEAR, FEWEST_IN_GROUP, medians, standard_errors
from .settle import Calibrator, RoutedFit

# A call is near its station within this many times the trip from the nearest one, plus seconds.
_DETOUR = 1.5
_DETOUR_SECONDS = 20.0
_CERTAIN = 3.0  # standard errors
_SMALL_BIAS = np.log(1.3)  # of a group's median ln(real / modelled), at which it may still join
_GROSS_BIAS = np.log(2)  # the same, at which it is left out


def fit_without_roaming(
    calibrator: Calibrator,
    least: Floats,
    unit: Indices,
    kind: Indices,
    fewest: int,
    progress: Progress,
) -> tuple[Indices, RoutedFit]:
    """The runs of the units that start from their stations, and the fit to those.

    `least` is each run's trip from the nearest station. `unit` numbers the units, and `kind` the
    letters of their names. If under `fewest` runs would stay, all do.
    """
    is_near = calibrator.routes.bare + calibrator.routes.legs <= _DETOUR * least + _DETOUR_SECONDS

    def or_all(chosen: Mask) -> Indices:
        return np.flatnonzero(chosen | (chosen.sum() < fewest))

    local = or_all(_is_local(is_near, unit))
    settled = calibrator.settled(local, part_of(progress, 0, 2))
    is_good, is_bad = _verdicts(calibrator.real, settled.times, is_near, unit)
    is_of_good_kind, _ = _verdicts(calibrator.real, settled.times, is_near, kind)
    is_good &= np.bincount(unit)[unit] >= FEWEST_IN_GROUP
    kept = or_all(is_good | (is_of_good_kind & ~is_bad))
    if not np.array_equal(kept, local):
        settled = calibrator.settled(kept, part_of(progress, 1, 2))
    return kept, settled


def _is_local(is_near: Mask, group: Indices) -> Mask:
    """For each run, whether at least half of its group's calls are near their station."""
    return (2 * np.bincount(group, is_near) >= np.bincount(group))[group]


def _verdicts(real: Floats, modelled: Floats, is_near: Mask, group: Indices) -> tuple[Mask, Mask]:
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
    is_gross = (bias > _GROSS_BIAS) & (np.bincount(group) >= FEWEST_IN_GROUP)
    is_bad = (is_gross | (gain < -_CERTAIN))[group]
    is_predicted = ((gain > CLEAR) & (bias < _SMALL_BIAS))[group]
    return ~is_bad & (_is_local(is_near, group) | is_predicted), is_bad
