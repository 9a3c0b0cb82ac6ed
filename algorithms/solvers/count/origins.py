"""Where each unit starts from, as the places and times of its runs show."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_matrix

from ...arrays import Floats, Indices, Mask, norm, sums
from ...messages import Progress
from ..calibration.check import medians
from ..calibration.routes import from_own
from ..roads.trips import RoadTrips

FEWEST = 5
"""Runs, under which a unit's places and times show nothing."""
_AMPLE_RUNS = 20  # runs, from which a unit that fits no station is known not to
_LOCAL_SHARE = 0.5  # of a unit's runs, that lie in one station's first-due area
_STANDARD_ERRORS = 3.5  # standard errors of a correlation, which is the best of many stations'
# A correlation under which the way from a station tells nothing of the times.
_LEAST_CORRELATION = 0.1
_MOST_BIAS = np.log(1.3)  # the median miss, as a ratio, of runs that do start from the station
_QUICKER_BIAS = np.log(0.85)  # the same for runs that beat the nearest station
_LEAST_SLOPE = 0.3  # real seconds for each bare one, which no town's runs are under
_ROAMING_EXTENT = 0.75  # of the town's extent, over which the calls of a roaming unit are spread


def misses(real: Floats, trips: Floats, typical: Mask) -> Floats:
    """ln(real / expected) for bare `trips`, by a straight line through the `typical` runs."""
    if not typical.any():
        return np.full(len(real), np.nan)
    order = np.flatnonzero(typical)[np.argsort(trips[typical], kind="stable")]
    third = -(-len(order) // 3)
    farther, slower = (
        float(np.median(each[order[-third:]]) - np.median(each[order[:third]]))
        for each in (trips, real)
    )
    slope = max(slower / max(farther, 1), _LEAST_SLOPE)
    start = max(float(np.median(real[order] - slope * trips[order])), 1)
    return np.log(real / (start + slope * trips))


@dataclass(frozen=True)
class Origins:
    """For each unit: the `station` that suits its runs best, and whether they `fit` that station.

    `shares` is (units, stations): the part of each unit's runs in each first-due area. A unit that
    fits no station `roams` if its calls are all over the town, and `is_nearer` if it beats the
    nearest station to them, as one from a station that is not in the layer does.
    """

    count: Indices
    station: Indices
    fit: Mask
    shares: Floats
    roams: Mask
    is_nearer: Mask

    @classmethod
    def of(
        cls,
        trips: RoadTrips,
        points: Floats,
        real: Floats,
        unit: Indices,
        units: int,
        progress: Progress,
    ) -> Origins:
        """`trips` lead to the runs' `points`. Their `real` seconds are all above 0."""
        least, nearest = trips.from_nearest()
        count = np.bincount(unit, minlength=units)
        areas = csr_matrix((np.ones(len(unit)), (unit, nearest)), (units, len(trips.points)))
        areas = areas.toarray()
        shares = areas / np.maximum(count, 1)[:, None]
        each = np.arange(units)
        area = shares.argmax(axis=1)
        # Where one station has most of the town's calls, it has most of every unit's too.
        usual = areas.sum(axis=0)[area] / len(unit)
        is_local = shares[each, area] >= np.maximum(_LOCAL_SHARE, np.minimum(1.2 * usual, 0.9))

        correlations = _correlations(trips, real, unit, units, progress)
        station = np.where(is_local, area, correlations.argmax(axis=1))
        correlation = correlations[each, station]
        follows = (
            np.arctanh(0.999 * correlation) * np.sqrt(np.maximum(count - 3, 0)) > _STANDARD_ERRORS
        )
        is_flat = (count >= _AMPLE_RUNS) & (correlation < _LEAST_CORRELATION)
        own = from_own(trips, station[unit])
        is_typical = is_local[unit] if is_local[unit].any() else unit >= 0
        bias = _medians(unit, misses(real, own, is_typical), units)
        is_timely = np.abs(bias) < _MOST_BIAS
        fit = (is_local & is_timely & ~is_flat) | (follows & (is_local | is_timely))
        fit &= count >= FEWEST

        lead = _medians(unit, misses(real, least, fit[unit]), units)
        is_misfit = ~fit & (count >= _AMPLE_RUNS) & fit.any()
        is_wide = _extents(points, unit, units) >= _ROAMING_EXTENT * _extents(points, 0 * unit, 1)
        is_nearer = is_misfit & ~is_wide & (lead < _QUICKER_BIAS)
        return cls(count, station, fit, shares, is_misfit & is_wide, is_nearer)


def _medians(group: Indices, values: Floats, count: int) -> Floats:
    found = medians(group, values)
    return np.r_[found, np.full(count - len(found), np.nan)]


def _correlations(
    trips: RoadTrips, real: Floats, unit: Indices, units: int, progress: Progress
) -> Floats:
    """(units, stations): how closely each unit's times follow the trips from each station."""
    count = np.maximum(np.bincount(unit, minlength=units), 1)

    def centred(values: Floats) -> Floats:
        return values - (sums(unit, values, units) / count)[unit]

    times = centred(np.clip(real, *np.quantile(real, [0.02, 0.98])))
    found = np.zeros((units, len(trips.points)))
    for station in range(len(trips.points)):
        progress(station / len(trips.points))
        way = centred(trips.from_site(station))
        size = np.sqrt(sums(unit, times**2, units) * sums(unit, way**2, units))
        found[:, station] = sums(unit, times * way, units) / np.maximum(size, 1e-9)
    return found


def _extents(points: Floats, group: Indices, count: int) -> Floats:
    """The median distance of each group's points from their middle."""
    middles = np.column_stack([_medians(group, axis, count) for axis in points.T])
    return _medians(group, norm(points - middles[group]), count)
