"""The figures of candidate sites."""

from __future__ import annotations

from typing import Any

import numpy as np

from .. import limits
from ..arrays import Floats
from ..declared import parameters as p
from ..declared.scoresites import CANDIDATES, SCORES
from ..inputs.buildings import read_town
from ..inputs.given import Given
from ..messages import Feedback, tr
from ..results.outcome import Layer, Outcome
from ..results.words import service
from ..solvers.front import beaten
from ..solvers.manhattan.scores import score_manhattan
from ..solvers.scores import score, score_each
from ..units import UNIT, Metric
from .measuring import Measure

_FEW = 50  # up to here a pass over the buildings for each is quicker than building an index


def run(given: Given, feedback: Feedback) -> Outcome:
    candidates, existing = given[CANDIDATES], given.get(p.EXISTING)
    town = read_town(given, feedback.stage(0, 0.1))
    sources = [candidates, existing] if existing else [candidates]
    measure = Measure.of(given, town, sources, feedback.stage(0.1, 0.2))
    places, standard, cost = measure.layers[0], measure.standard, measure.cost
    served = measure.from_nearest(1)[0] if existing else None
    progress = feedback.stage(0.2, 1).progress

    def costs_from(site: int) -> Floats:
        costs = measure.from_place(0, site)
        return costs if served is None else np.minimum(costs, served)

    if measure.metric == Metric.MANHATTAN and served is None and len(places.rows) > _FEW:
        scores = score_manhattan(places.points, town.points, town.weights, standard, progress)
    else:
        vertices = len(measure.routes.network.nodes) if measure.routes else 0
        limits.check_pairs("CANDIDATES", len(places.rows), len(town.points) + vertices)
        scores = score_each(costs_from, len(places.rows), town.weights, standard, progress)
    unbeaten = ~beaten(scores.worst, scores.mean, scores.worst, scores.mean)

    summary = []
    if served is not None:
        before = service(score(served, town.weights, standard), standard, cost)
        summary.append(tr("Before, the existing stations give {service}.", service=before))
    text = tr("{count:,} of {all:,} candidates are unbeaten.")
    summary.append(text.format(count=int(unbeaten.sum()), all=len(unbeaten)))
    for text, values in [
        (tr("The least mean is at feature {id}, with {service}."), scores.mean),
        (tr("The least worst is at feature {id}, with {service}."), scores.worst),
    ]:
        best = np.where(unbeaten, values, np.inf).argmin()
        found = service(scores.of(int(best)), standard, cost)
        summary.append(text.format(id=candidates.ids[places.rows[best]], service=found))

    columns = {**scores._asdict(), "pareto": unbeaten.astype(int)}
    layer = Layer(SCORES, columns, UNIT[cost], rows=places.rows)

    def figure() -> Any:
        from ..results.report import figures

        return figures.candidates(town, places.points, scores, unbeaten, UNIT[cost])

    return Outcome(summary, {"OUTPUT": lambda: layer}, figure=figure)
