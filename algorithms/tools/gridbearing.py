"""The bearing of a street grid, from roads or footprints."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats
from ..declared import parameters as p
from ..geometry.bearing import grid_bearing
from ..geometry.shapes import HOLE, LINE, SHELL
from ..inputs.framing import frame_of
from ..inputs.given import Given
from ..inputs.numbers import read_weights
from ..messages import Feedback, tr
from ..results.outcome import Outcome

WEAK = 0.4
"""Under this strength a bearing means nothing."""


def run(given: Given, feedback: Feedback) -> Outcome:
    source = given[p.INPUT]
    weight = given.get(p.WEIGHT)
    shapes = frame_of(source, (LINE, SHELL, HOLE), given.get(p.CRS), feedback)[1]
    edges = np.diff(shapes.xy, axis=0)[shapes.edges]
    weights: Floats = np.ones(len(shapes))
    if weight is not None:
        weights = read_weights(source, weight, shapes.owner, feedback)
    weights = weights.repeat(shapes.counts - 1)
    if not edges[weights > 0].any():
        raise source.error(tr("only features without any length have a weight."))
    bearing, strength = grid_bearing(edges, weights)
    if strength < WEAK:
        text = tr(
            "The strength, {strength:.2f}, is too low to mean anything (under {weak}): there is "
            "no one grid here. Leave BEARING at 0."
        )
        feedback.warn(text.format(strength=strength, weak=WEAK))
    summary = tr(
        "The bearing is {bearing:.1f}° clockwise from the frame's north, with a strength of "
        "{strength:.2f} (1 is a perfect grid)."
    )
    numbers = {"BEARING": bearing, "STRENGTH": strength}
    return Outcome([summary.format(bearing=bearing, strength=strength)], numbers=numbers)
