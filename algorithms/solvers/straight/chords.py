"""The trade-off in straight-line distance, with a proof of how near the true front it is.

Mean and worst are convex, so the front is, and each of its points minimises a blend of the two.
Chords between sites lie above the front; a lower bound on a blend is a line below it. `trace`
proves nearly all its chords so. For the rest, cutting planes find the line parallel to the chord,
whatever kinks the mean has, and if it is too far the site that gave the line splits the chord.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, bounds, cross, norm
from ...geometry.convex import clip, rectangle
from ...messages import Progress, no_progress
from ..front import Front
from ..manhattan.staircase import solve_line, with_margin
from ..weights import Weights
from .circle import enclosing_centre, farthest_regions, hull_of, line_through
from .discs import Discs
from .mean import StraightMean
from .trace import SLACK, Row, trace

_PLANES = 12  # the best probes, whose planes start a search
_MOST_PROBES = 400  # each leaves at most 5/9 of the area, so doubles give out long before
_HALVINGS = 64  # of a segment, which leave no digit of a double open


@dataclass(frozen=True)
class StraightSolution:
    """The trade-off. `gap` bounds how far its front is from the true one, in mean and in worst."""

    front: Front
    m_opt: Floats
    c_opt: Floats
    fvd: list[tuple[int, Floats]]
    gap: float


class _Probes:
    """Every site tried so far, with both figures and their gradients: each is a tangent plane."""

    def __init__(self, points: Floats, weights: Weights, hull: Floats) -> None:
        self.shares = weights.values / weights.sum
        self.mean = StraightMean(np.ascontiguousarray(points.T), self.shares)
        self.hull = hull
        self.box = rectangle(*bounds(hull))
        self.finest = 1e-13 * float(np.ptp(self.box))
        self.sites = np.empty((0, 2))
        self.figures = np.empty((0, 2))
        self.gradients = np.empty((0, 2, 2))
        self.errors = np.empty(0)

    def probe(self, site: Floats) -> int:
        """Measure a site exactly, and give its number among the probes."""
        mean, gradient = self.mean.exact(site)
        return self.add(site[None], np.array([mean]), gradient[None], np.zeros(1))[0]

    def add(self, sites: Floats, means: Floats, gradients: Floats, errors: Floats) -> list[int]:
        """Keep sites that are already measured, and give their numbers among the probes.

        A plane of the mean holds if it is lowered by its error.
        """
        away = sites - self.hull[[norm(site - self.hull).argmax() for site in sites]]
        slopes = np.stack([away / norm(away)[:, None], gradients], axis=1)
        self.sites = np.vstack([self.sites, sites])
        self.figures = np.vstack([self.figures, np.column_stack([norm(away), means])])
        self.gradients = np.concatenate([self.gradients, slopes])
        self.errors = np.append(self.errors, errors)
        return list(range(len(self.sites) - len(sites), len(self.sites)))

    def minimise(
        self, blend: Floats, precision: float, enough: float = np.inf
    ) -> tuple[int, float]:
        """The best probe for `blend · (worst, mean)`, and a value that no site is under.

        A site that improves on the best by `precision` lies under every tangent plane at that
        height. That is a polygon: probe its centroid, and go on until nothing is left of it.
        A value that is `enough` is proved instead, where it is the lower.
        """
        precision = max(precision, self.finest)
        region = self.box
        # Any of the planes would do for the proof. Those of the best probes cut the most.
        used = np.argsort(self.figures @ blend)[:_PLANES]
        for _ in range(_MOST_PROBES):
            values = self.figures[used] @ blend
            slopes = blend @ self.gradients[used]
            heights = (
                values - blend[1] * self.errors[used] - (slopes * self.sites[used]).sum(axis=1)
            )
            best = int(used[values.argmin()])
            target = min(values.min() - precision, enough)
            region = clip(region, slopes, target - heights)
            if not len(region):
                return best, target
            used = np.append(used, self.probe(_centroid(region)))
        return best, min(target, (heights + region @ slopes.T).min(axis=0).max())


def solve_straight(
    points: Floats, weights: Weights, tolerance: float, progress: Progress = no_progress
) -> StraightSolution:
    """The front to within `tolerance`."""
    origin = points[0]
    local = points - origin
    outer = hull_of(local)
    regions = farthest_regions(local[outer], with_margin(bounds(local)))
    fvd = [(int(outer[index]), ring + origin) for index, ring in regions]

    line = line_through(local)
    if line is not None:  # stepping on to the line shortens every distance
        along = local @ line[1]
        exact = solve_line(along, weights, along)
        positions = exact.sites, exact.m_opt, exact.c_opt
        sites, m_opt, c_opt = (origin + each[:, None] * line[1] for each in positions)
        front = Front(sites, exact.worst, exact.total, exact.jump, exact.weight)
        return StraightSolution(front, m_opt, c_opt, fvd, 0.0)

    probes = _Probes(local, weights, local[outer])
    centre = enclosing_centre(local[outer])
    center_end = probes.probe(centre)
    m_opt = _medians(probes, local, weights)
    median_end = probes.probe(_least_worst(m_opt, local[outer]))
    rows, gap = _refine(probes, median_end, center_end, tolerance, progress)
    worst, mean = probes.figures[rows].T
    jump = np.zeros(len(rows), dtype=bool)
    front = Front(probes.sites[rows] + origin, worst, mean * weights.sum, jump, weights.sum)
    return StraightSolution(front, m_opt + origin, centre[None] + origin, fvd, gap)


def _refine(
    probes: _Probes, median: int, center: int, tolerance: float, progress: Progress
) -> tuple[list[int], float]:
    """The probes that make the front, and the proved gap."""
    span = probes.figures[median, 0] - probes.figures[center, 0]
    if span <= 1e4 * probes.finest or probes.figures[center, 1] <= probes.figures[median, 1]:
        return [center], 0.0

    def in_order(*some: int) -> bool:
        return bool((np.diff(probes.figures[list(some)], axis=0) * [-1, 1] > 0).all())

    traced, widths = _traced(probes, median, center, tolerance, progress)
    rows = [median]
    ahead = traced[:0:-1]
    gaps = dict(zip(zip(traced, traced[1:]), widths))
    while ahead:
        if gaps.get((rows[-1], ahead[-1]), np.inf) <= tolerance:
            rows.append(ahead.pop())
            continue
        progress(1)
        a, b = probes.figures[[rows[-1], ahead[-1]]]
        saved = a[0] - b[0]
        paid = b[1] - a[1]
        blend = np.array([paid, saved]) / (paid + saved)
        precision = blend.min() * tolerance * SLACK
        enough = a @ blend - 0.999 * blend.min() * tolerance
        best, floor = probes.minimise(blend, precision, enough)
        # Divided by either share, the gap in the blend is the gap along that axis.
        gap = min((a @ blend - floor) / blend.min(), max(saved, paid) + SLACK * tolerance)
        is_below = probes.figures[best] @ blend < min(a @ blend, b @ blend)
        if gap > tolerance and is_below and in_order(median, best, center):
            # A row is only near the front, so a better site may lie beyond it. Then it gives way.
            while not in_order(rows[-1], best):
                rows.pop()
            while not in_order(best, ahead[-1]):
                ahead.pop()
            ahead.append(best)
        else:
            rows.append(ahead.pop())
            gaps[rows[-2], rows[-1]] = min(gap, gaps.get((rows[-2], rows[-1]), np.inf))
    return rows, float(max(gaps[chord] for chord in zip(rows, rows[1:])))


def _traced(
    probes: _Probes, median: int, center: int, tolerance: float, progress: Progress
) -> tuple[list[int], list[float]]:
    """The traced rows as probes, and the gaps of their chords."""
    ends = []
    for end, share in [(median, 0), (center, 1)]:
        worst, mean = probes.figures[end].tolist()
        floor = worst if share else mean
        ends.append(Row(complex(*probes.sites[end]), worst, mean, 0j, share, floor))
    hull = probes.hull[:, 0] + 1j * probes.hull[:, 1]
    rows, gaps = trace(Discs(probes.mean), hull, ends[0], ends[1], tolerance, progress)
    found = np.array([(row.site, row.gradient, row.mean, row.error) for row in rows])[1:-1]
    sites, gradients = np.stack([found.real, found.imag], axis=2)[:, :2].swapaxes(0, 1)
    return [median, *probes.add(sites, found[:, 2].real, gradients, found[:, 3].real), center], gaps


def _medians(probes: _Probes, points: Floats, weights: Weights) -> Floats:
    """The geometric median, or both ends of the segment of them."""
    line = line_through(points[weights.values > 0])
    if line is not None:
        return line[0] + np.unique(weights.median((points - line[0]) @ line[1]))[:, None] * line[1]
    best, _ = probes.minimise(np.array([0.0, 1.0]), 0)
    site = probes.sites[best]
    # A building is the median if all the others together pull less than it weighs.
    distances = norm(site - points)
    nearest = points[np.argmin(np.where(weights.values > 0, distances, np.inf))]
    pull = norm(probes.mean.exact(nearest)[1])
    own_share = probes.shares[norm(nearest - points) == 0].sum()
    if pull <= own_share + 1e-12:
        return nearest[None]
    # The mean is too flat here for its value to tell more, but one Newton step does.
    gradient = probes.mean.exact(site)[1]
    curvatures = probes.shares / np.where(distances, distances, np.inf)
    normals = (site - points)[:, ::-1] * [1, -1] / np.maximum(distances, 1e-300)[:, None]
    step = np.linalg.lstsq((normals.T * curvatures) @ normals, gradient, rcond=None)[0]
    is_flatter = norm(probes.mean.exact(site - step)[1]) < norm(gradient)
    return (site - step if is_flatter else site)[None]


def _least_worst(segment: Floats, hull: Floats) -> Floats:
    """The site of a segment, or of a single point, with the least worst."""
    a = segment[0]
    b = segment[-1]
    for _ in range(_HALVINGS):
        middle = (a + b) / 2
        away = middle - hull
        is_rising = away[norm(away).argmax()] @ (b - a) > 0
        if is_rising:
            b = middle
        else:
            a = middle
    return a


def _centroid(ring: Floats) -> Floats:
    """The centroid of a convex polygon, or the mean of its vertices if it has no area."""
    middle = ring.mean(axis=0)
    a = ring - middle
    b = np.roll(ring, -1, axis=0) - middle
    areas = np.abs(cross(a, b))
    return middle + areas @ (a + b) / (3 * areas.sum()) if areas.any() else middle
