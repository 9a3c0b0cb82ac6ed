"""One plan: its stations, its figures, and its rows in a layer."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ...arrays import NONE, Column, Floats, Indices, Mask, norm, sums
from ...declared.schema import Output
from ...geometry import wkb
from ...geometry.shapes import Shapes
from ...inputs.measure import Measure
from ...inputs.stations import Stations
from ...messages import tr
from ...solvers.front import TIE
from ...solvers.scores import Score
from ...solvers.trips import Trips
from ...units import Units, amount
from ..outcome import Layer, Legend


@dataclass(frozen=True)
class Layout:
    """Today's stations, kept or closed, and then the new ones. `load` is a share of the weight.

    `idle` are the new stations that are nearest to no building. The `exempt` buildings are left out
    of the score's worst, and the `remote` ones are the few that decide it.
    """

    points: Floats
    status: Column
    names: Column
    turnouts: Floats
    load: Floats
    score: Score
    idle: Indices
    exempt: Indices
    remote: Indices = field(default_factory=lambda: NONE)


def lay_out(
    measure: Measure,
    stations: Stations | None,
    is_open: Mask,
    kept: tuple[Floats, Indices] | None,
    new: Trips | None,
    exempt: Indices,
) -> Layout:
    """`kept` are the trips from the nearest open station, and which of the open ones that is.

    The `new` stations are numbered from west to east.
    """
    weights = measure.town.weights
    points = measure.town.points[:0]
    costs = np.full(len(weights.values), np.inf)
    nearest = np.zeros(len(weights.values), dtype=int)
    if kept:
        costs = kept[0]
        nearest = np.flatnonzero(is_open)[kept[1]]
    if new:
        new = new.take(np.lexsort(new.points.T[::-1]))
        points = new.points
        (trips, which) = new.from_nearest()
        nearest = np.where(trips < costs - TIE, len(is_open) + which, nearest)
        costs = np.minimum(costs, trips)
    status = np.array(
        [*np.where(is_open, "kept", "closed").tolist(), *["new"] * len(points)], object
    )
    names = [tr("New {number}", number=number + 1) for number in range(len(points))]
    turnouts = np.r_[stations.turnouts if stations else [], [measure.turnout] * len(points)]
    score = measure.score(costs, turnouts[nearest])
    return Layout(
        np.vstack([stations.points, points]) if stations else points,
        status,
        np.array([*(stations.names if stations else []), *names], dtype=object),
        turnouts,
        sums(nearest, weights.values, len(status)) / weights.sum,
        score._replace(worst=float(np.delete(costs, exempt).max())),
        np.flatnonzero((status == "new") & (np.bincount(nearest, minlength=len(status)) == 0)),
        exempt,
    )


def stations_layer(
    output: Output,
    labels: Sequence[object],
    layouts: Sequence[Layout],
    measure: Measure,
    units: Units,
    shown: object,
) -> Layer:
    """A point for each station of each plan. The output's first field takes the plans' labels."""
    counts = [len(each.points) for each in layouts]
    town = measure.town
    xy = town.frame.back(np.vstack([each.points for each in layouts]))
    scores = np.array([each.score for each in layouts]).repeat(counts, axis=0)
    turnouts = np.concatenate([each.turnouts for each in layouts])
    columns = {
        output.fields[0]: np.array(labels, int if isinstance(labels[0], int) else object).repeat(
            counts
        ),
        "status": np.concatenate([each.status for each in layouts]),
        "name": np.concatenate([each.names for each in layouts]),
        "load": np.concatenate([each.load for each in layouts]),
        **dict(zip(Score._fields, scores.T)),
        "total": scores[:, 1] * town.weights.sum,
        "x": xy[:, 0],
        "y": xy[:, 1],
        "turnout": turnouts if turnouts.any() else turnouts * np.nan,
    }
    chosen = {name: columns[name] for name in output.fields}
    names = {
        label: tr(
            "{label}: mean {mean}, worst {worst}",
            label=label,
            mean=amount(each.score.mean, units),
            worst=amount(each.score.worst, units),
        )
        for label, each in zip(labels, layouts)
    }
    legend = Legend(output.fields[0], names, shown)
    return Layer(output, chosen, units.symbol, wkb.write(Shapes.of_points(xy)), legend=legend)


def moves(plan: Layout) -> list[tuple[int, int]]:
    """Closed stations, each paired with the new one that takes its place."""
    from scipy.optimize import linear_sum_assignment

    closed, new = (np.flatnonzero(plan.status == status) for status in ("closed", "new"))
    pairs = linear_sum_assignment(norm(plan.points[closed, None] - plan.points[new]))
    return list(zip(closed[pairs[0]].tolist(), new[pairs[1]].tolist()))
