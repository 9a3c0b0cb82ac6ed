"""Prepared roads and their faults, as layers and in words."""

from __future__ import annotations

import numpy as np

from ..arrays import offsets_of
from ..declared.prepareroads import PREPARED, PROBLEMS, SNAP, VERSION
from ..geometry import wkb
from ..geometry.frame import Frame
from ..geometry.shapes import LINE, Shapes
from ..inputs.roads.lines import Roads
from ..inputs.roads.stored import quantiles_as_text
from ..messages import tr
from ..solvers.roads.faults import Faults
from ..solvers.scatter import width_of
from .outcome import ResultLayer


def summary(roads: Roads, found: dict[str, Faults]) -> list[str]:
    """The roads' length and the number of each kind of fault."""
    text = tr(
        "{km:,.1f} km of road. Islands: {islands:,}. Near misses: {misses:,}. Crossings that do "
        "not join: {crossings:,}. One-way traps: {traps:,}.",
        km=roads.network.lengths.sum() / 1000,
        islands=len(found["island"].metres),
        misses=len(found["near miss"].metres),
        crossings=len(found["crossing"].metres),
        traps=len(found["one-way trap"].metres),
    )
    return [text]


def prepared(roads: Roads, frame: Frame) -> ResultLayer:
    """The roads in the stored format.

    Each stretch between two junctions is a line of its own, so that it can be deleted alone.
    """
    lines = roads.lines
    rules = roads.rules
    place = np.unique(lines.nodes @ [1, 1j], return_inverse=True)[1][lines.ends]
    is_first = lines.is_tip[:, 0] | (np.bincount(place.ravel())[place[:, 0]] > 2)
    first = np.flatnonzero(is_first)
    last = np.append(first[1:], len(is_first)) - 1
    nodes = np.insert(lines.ends[:, 1], first, lines.ends[first, 0])
    # The vertices are not densified, since new ones could come to lie on other lines.
    shapes = Shapes.each(frame.back(lines.nodes)[nodes], offsets_of(last - first + 2), LINE)
    row = lines.row[first]
    columns = {
        "kmh_fwd": roads.kmh[first, 0],
        "kmh_back": roads.kmh[first, 1],
        "frontage": rules.frontage[row].astype(int),
        "z_from": lines.heights[first, 0],
        "z_to": lines.heights[last, 1],
        "layer": rules.layer[row].astype(int),
        "snap": np.minimum(rules.snap[row], SNAP.default),
        "source_fid": roads.source.ids[row],
        "centdian": np.full(len(row), VERSION),
        "startup": np.full(len(row), roads.startup),
        "spread": np.full(len(row), width_of(roads.spread)),
        "street": rules.names[row],
        "class": rules.classes[row],
        "quantiles": np.full(len(row), quantiles_as_text(roads.spread), dtype=object),
    }
    return ResultLayer(PREPARED, columns, "m", wkb.write(shapes))


def problems(roads: Roads, found: dict[str, Faults], frame: Frame) -> ResultLayer:
    """The faults as points, those that affect most road first."""
    points, nodes, metres = map(np.concatenate, zip(*found.values()))
    kinds = np.array(list(found), dtype=object).repeat([len(f.metres) for f in found.values()])
    # Of a near miss and the island that it makes, the miss comes first: it says what to mend.
    order = np.lexsort((kinds == "island", -np.round(metres, 3)))
    row = np.zeros(len(roads.lines.nodes), dtype=int)
    row[roads.lines.ends] = roads.lines.row[:, None]
    xy = frame.back(points[order])
    columns = {
        "rank": np.arange(len(order)) + 1,
        "kind": kinds[order],
        "affected": metres[order],
        "source_fid": roads.source.ids[row[nodes[order]]],
        "x": xy[:, 0],
        "y": xy[:, 1],
    }
    return ResultLayer(PROBLEMS, columns, "m", wkb.write(Shapes.of_points(xy)))
