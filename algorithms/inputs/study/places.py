"""Every place that a study drives to: the buildings, the planned ones, and the calls."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_matrix
from scipy.spatial import cKDTree

from ...arrays import NONE, Floats, Indices, Mask
from ...declared import study as d
from ...messages import Feedback, tr
from ...solvers.roads.trips import Access
from ..buildings import Town
from ..given import Given
from ..numbers import read_weights
from ..places import Places
from ..roads.joining import Routes


@dataclass(frozen=True)
class Destinations:
    """All places in one list: the `buildings`, the `planned` ones, and those of the log's runs.

    `weights` are those of the first two. `members` is (districts, places), and `standards` are the
    buildings' own, or NaN.
    """

    points: Floats
    access: Access
    weights: Floats
    buildings: Indices
    planned: Indices
    members: csr_matrix
    standards: Floats

    @property
    def first_run(self) -> int:
        """The number of the first run's place."""
        return len(self.buildings) + len(self.planned)

    @cached_property
    def is_planned(self) -> Mask:
        return np.isin(np.arange(len(self.points)), self.planned)

    @cached_property
    def cell(self) -> Indices:
        """A number for each place, which is the same for those that lie in the same districts."""
        # Each district gets a random whole number, and two sets of them all but never add up alike.
        marks = np.random.default_rng(0).integers(2**40, size=self.members.shape[0]).astype(float)
        return np.unique(2 * (self.members.T @ marks) + self.is_planned, return_inverse=True)[1]


class Planned(NamedTuple):
    """The buildings that are to come."""

    points: Floats
    access: Access
    weights: Floats


def read_planned(given: Given, routes: Routes, feedback: Feedback) -> Planned:
    """The buildings of PLANNED, or none.

    Without the field WEIGHT, each weighs as much as the town's average building.
    """
    town = routes.town
    if d.PLANNED not in given:
        return Planned(town.points[:0], routes.buildings.take(NONE), np.zeros(0))
    places = Places.read(given[d.PLANNED], town, feedback)
    weights = np.full(len(places.rows), town.weights.sum / len(town.points))
    if name := given.get(d.WEIGHT):
        if field := places.source.spelling(name):
            weights = read_weights(places.source, field, places.rows, feedback)
        else:
            text = tr("it has no field “{field}”, so each counts as the town's average building.")
            feedback.info(places.source.say(text.format(field=name)))
    return Planned(places.points, routes.router.joined(places, False, feedback), weights)


def nearest_values(town: Town, values: Floats, points: Floats) -> Floats:
    """The buildings' values, and then for each point that of the building nearest to it."""
    if not len(points):
        return values
    return np.r_[values, values[cKDTree(town.points).query(points)[1]]]
