"""The one line of a corridor, from pieces that join end to end."""

from __future__ import annotations

import numpy as np
from scipy.sparse.csgraph import breadth_first_order

from ..geometry.welding import Lines
from ..messages import Feedback, tr
from ..solvers.corridor.line import Corridor
from ..solvers.roads.network import Network
from .buildings import Town
from .places import read_lines
from .source import Source


def read_corridor(source: Source, town: Town, feedback: Feedback) -> Corridor:
    """The merged line. It runs the way that its first piece is drawn."""
    shapes = read_lines(source, town, feedback)
    lines = Lines.of(shapes, np.full(len(shapes.xy), np.nan))
    network = Network.of(lines, np.ones(lines.ends.shape), np.ones(len(lines.ends), dtype=bool))
    degrees = np.bincount(network.ends.ravel())
    ends = np.flatnonzero(degrees == 1)
    pieces = len(np.unique(network.pieces))

    if degrees.max() > 2:
        x, y = town.frame.back(network.nodes[[degrees.argmax()]])[0]
        fault = tr("the line has a branch at {x:.9g}, {y:.9g}.", x=x, y=y)
    elif pieces > 1:
        fault = tr("the line has a gap: it falls into {count:,} pieces.", count=pieces)
    elif not len(ends):
        fault = tr("the line is a ring.")
    else:
        order = breadth_first_order(network.matrix, ends[0], return_predecessors=False)
        vertices = network.nodes[order]
        start, end = ((vertices == xy).all(axis=1).argmax() for xy in lines.nodes[lines.ends[0]])
        return Corridor.of(vertices if start < end else vertices[::-1])
    cure = tr(
        "A corridor is one line, or pieces that join end to end. Select or snap such pieces, or "
        "use the trade-off by road (roadtradeoff), which takes any network."
    )
    raise source.error(f"{fault} {cure}")
