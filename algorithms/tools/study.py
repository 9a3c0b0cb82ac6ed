"""The whole study: count, judge, explain, choose and forecast, on roads that are read once."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..declared import study as d
from ..geometry.shapes import Shapes
from ..inputs.given import Given
from ..inputs.measure import Measure, read_standard, say_if_bare
from ..inputs.roads.joining import Routes
from ..inputs.source import Source
from ..inputs.stations import Stations
from ..inputs.study.crews import TODAY, read_proposals
from ..inputs.study.situation import Situation
from ..messages import CentdianError, Feedback, tr
from ..results.outcome import Outcome
from ..results.study import counting
from ..results.study.answer import Findings, Option, least_that_meets
from ..results.study.describe import describe
from ..units import Metric
from .coverage import cover
from .prepareroads import faults_of
from .steps.choose import Chooser, may_close
from .steps.explain import levers, time_calls
from .steps.forecast import Forecaster
from .steps.read import read_situation
from .steps.replay import Replay


def run(given: Given, outer: Feedback) -> Outcome:
    if d.STATIONS not in given and d.PROPOSAL not in given and not given[d.ADD]:
        raise CentdianError(tr("There is no station to study. Raise ADD, or give STATIONS."))
    feedback = outer.without_repeats()
    situation, routes, calibration = read_situation(given, feedback.stage(0, 0.3))
    forecaster = forecaster_for(situation, routes, feedback.stage(0.3, 0.4))
    measure = forecaster.measure
    today = forecaster.option(TODAY, situation.today)
    timed = time_calls(situation, situation.clocks) if situation.clocks else None
    for text in counting.warnings(timed) if timed else []:
        feedback.warn(text)

    options = _options(forecaster, routes, feedback.stage(0.4, 0.75))
    found = levers(forecaster, timed, feedback.stage(0.75, 0.78).progress)
    shown = today if today.plan else least_that_meets(options) or options[-1]
    if not today.plan:
        text = tr("There are no STATIONS, so the areas and bands are those of the option “{key}”.")
        feedback.info(text.format(key=shown.key))
    stations = _on_the_clock(situation) or _as_stations(shown)
    coverage = cover(given, measure, stations, None, feedback.stage(0.78, 0.8))
    study = Findings(
        situation,
        measure,
        today,
        options,
        shown,
        found,
        timed,
        coverage,
        calibration,
        forecaster.replay.workload if forecaster.replay else None,
        lambda: faults_of(situation.router.roads, feedback.stage(0.9, 0.9)),
    )
    return describe(study, outer, feedback.stage(0.8, 1))


def forecaster_for(situation: Situation, routes: Routes, feedback: Feedback) -> Forecaster:
    """What judges today's stations, and any others. `routes` have the buildings."""
    given = situation.given
    rule = situation.first_engine_rules[0]
    limits = situation.first_engine_limits(situation.places.buildings)
    usual = rule.seconds if np.ptp(limits) else float(limits[0])
    standard = read_standard(given, situation.town, feedback)._replace(
        usual=usual, each=limits if np.ptp(limits) else usual, goal=rule.share or 0.5
    )
    turnout = float(situation.before_travel(situation.new, situation.clock)[0])
    say_if_bare(given, routes.startup, feedback)
    measure = Measure(situation.town, Metric.ROAD, standard, turnout, routes)
    stations = _on_the_clock(situation)
    replay = Replay.of(situation, measure, stations, feedback) if stations else None
    return Forecaster(situation, measure, replay)


def _options(forecaster: Forecaster, routes: Routes, feedback: Feedback) -> list[Option]:
    """The town's own proposals, and then the study's options unless ADD is 0 beside those."""
    situation = forecaster.situation
    given = situation.given
    proposals = {}
    if d.PROPOSAL in given:
        taken = {TODAY, "move 1", "close 1", *(f"add {n + 1}" for n in range(given[d.ADD]))}
        proposals = read_proposals(
            given,
            situation.town,
            situation.stations,
            situation.today,
            situation.new,
            taken,
            feedback,
        )
    progress = feedback.stage(0, 0.1).progress
    options = [forecaster.option(key, crews, progress) for key, crews in proposals.items()]
    if not given[d.ADD] and (proposals or not len(may_close(situation))):
        return options
    chosen = Chooser(forecaster, routes, feedback.stage(0.1, 0.35)).options(feedback.stage(0.35, 1))
    for option in chosen:
        if option.choice and option.choice.was_cut:
            text = tr(
                "TIME_LIMIT cut the search for the option “{key}” short. Its page says by how much."
            )
            feedback.warn(text.format(key=option.key))
    return [*options, *chosen]


def _on_the_clock(situation: Situation) -> Stations | None:
    """Today's stations, with all that comes before travel on the first rule's clock as turnout."""
    turnouts = situation.before_travel(situation.today, situation.clock)
    return replace(situation.stations, turnouts=turnouts) if situation.stations else None


def _as_stations(option: Option) -> Stations:
    plan = option.layout
    rows = np.arange(len(plan.points))
    source = Source(option.key, None, rows + 1, Shapes.of_points(plan.points))
    return Stations(source, rows, plan.points, plan.names, plan.turnouts)
