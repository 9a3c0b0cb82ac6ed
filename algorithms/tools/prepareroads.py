"""The tool `prepareroads`: roads in the stored format, and their faults."""

from __future__ import annotations

from functools import partial

import numpy as np

from ..declared import parameters as p
from ..geometry.shapes import LINE
from ..geometry.welding import crossings_of, near_ends
from ..inputs.framing import frame_of
from ..inputs.given import Given
from ..inputs.roads.lines import Roads, read_roads
from ..messages import Feedback
from ..results import roads as described
from ..results.outcome import Outcome
from ..solvers.roads import faults

_NEAR = 5.0  # metres within which a loose end looks meant to join


def run(given: Given, feedback: Feedback) -> Outcome:
    source = given[p.INPUT]
    frame, shapes = frame_of(source, (LINE,), given.get(p.CRS), feedback)
    roads = read_roads(given, source, shapes, True, feedback.stage(0, 0.4))
    found = faults_of(roads, feedback.stage(0.4, 0.9))
    return Outcome(
        described.summary(roads, found),
        {
            "PROBLEMS": partial(described.problems, roads, found, frame),
            "OUTPUT": partial(described.prepared, roads, frame),
        },
    )


def faults_of(roads: Roads, feedback: Feedback) -> dict[str, faults.Faults]:
    """The roads' faults, by the values of the field `kind`."""
    lines = roads.lines
    layers = roads.rules.layer
    reach = np.full(len(layers), max(_NEAR, 2 * roads.rules.snap.max()))
    misses = near_ends(lines, layers, reach, 0 * reach)
    return {
        "island": faults.islands(roads.network),
        "near miss": faults.missed_joins(lines, misses, feedback.stage(0.2, 0.6).progress),
        "crossing": faults.missed_joins(
            lines, crossings_of(lines, layers), feedback.stage(0.6, 1).progress
        ),
        "one-way trap": faults.traps(roads.network),
    }
