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
from ..outcome import Legend, ResultLayer


@dataclass(frozen=True)
class Layout:
    """The stations of one plan, and its `score`. Today's come first, kept or closed, then the new.

    `load` is the share of the weight that each is nearest to, and `idle` are the new stations that
    are nearest to no building. The `exempt` buildings are left out of the score's worst, and the
    `remote` ones are the few that decide it.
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
    """The plan with today's stations that are open and the `new` ones, numbered from west to east.

    `kept` are the trips from the nearest of today's open stations, and which of those that is.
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
        trips, which = new.from_nearest()
        nearest = np.where(trips < costs - TIE, len(is_open) + which, nearest)
        costs = np.minimum(costs, trips)
    old_status = np.where(is_open, "kept", "closed").tolist()
    status = np.array(old_status + ["new"] * len(points), object)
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
) -> ResultLayer:
    """A point for each station of each plan. The output's first field takes the plans' labels."""
    counts = [len(each.points) for each in layouts]
    town = measure.town
    xy = town.frame.back(np.vstack([each.points for each in layouts]))
    scores = np.array([each.score for each in layouts]).repeat(counts, axis=0)
    turnouts = np.concatenate([each.turnouts for each in layouts])
    label_type = int if isinstance(labels[0], int) else object
    columns = {
        output.fields[0]: np.array(labels, label_type).repeat(counts),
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
    return ResultLayer(output, chosen, units.symbol, wkb.write(Shapes.of_points(xy)), legend=legend)


def moves(plan: Layout) -> list[tuple[int, int]]:
    """Closed stations, each paired with the new one that takes its place."""
    from scipy.optimize import linear_sum_assignment

    closed, new = (np.flatnonzero(plan.status == status) for status in ("closed", "new"))
    distances = norm(plan.points[closed, None] - plan.points[new])
    of_closed, of_new = linear_sum_assignment(distances)
    return list(zip(closed[of_closed].tolist(), new[of_new].tolist()))
