"""A coverage study in a councillor's words."""

from __future__ import annotations

import numpy as np

from ...arrays import Mask
from ...messages import tr
from ...units import amount, percent
from ..words import reached, service, within
from .tables import StationCoverage

_USUAL_GOAL = 0.9  # a study with a goal of its own gives the verdict itself


def summary(study: StationCoverage) -> list[str]:
    """The coverage in a few sentences, for the log, which has no tables."""
    standard = study.measure.standard
    units = study.given.units
    said = []
    if study.score_before:
        before = service(tr("The baseline gives {service}."), study.score_before, standard, units)
        said += [before, changes(study)]
    now = service(tr("The stations give {service}."), study.score, standard, units)
    return [*said, f"{now} {missed(study)}", *full_alarm(study), *study.gaps]


def finding(study: StationCoverage) -> str:
    """The report's first sentences: the share that is reached, and whether that is enough."""
    standard = study.measure.standard
    units = study.given.units
    score = study.score
    count = len(study.stations.rows)
    share = reached(score, standard, units)
    said = [
        tr(
            "The {count:,} stations reach {share}.",
            "The station reaches {share}.",
            count,
            share=share,
        )
    ]
    if study.score_before:
        text = tr("Before, it was {share}.", share=percent(study.score_before.share))
        said.append(text)
    # Typical trips flatter a town, so only the expected share is held against the goal.
    if score.has_scatter and standard.goal == _USUAL_GOAL:
        text = tr("That falls short of the usual goal of 90%, which they meet only at {time}.")
        if score.ontime >= standard.goal:
            text = tr("That meets the usual goal of 90%, if the nearest engine is at home.")
        elif standard.varies or count == 1:
            text = tr("That falls short of the usual goal of 90%.")
        said.append(text.format(time=amount(score.p90_exp, units)))
    return " ".join(said)


def caution(study: StationCoverage) -> list[str]:
    """A note that a log will show less than the expected share, if there is such a share."""
    text = tr(
        "Engines that are out on other calls are not counted here, so a dispatch log will show a "
        "smaller share. A study of the engines' workload allows for them."
    )
    return [text] if study.score.has_scatter else []


def _count(study: StationCoverage, chosen: Mask) -> str:
    """Such as “12 of the 3,400 buildings”."""
    standard = study.measure.standard
    every = standard.number_of(len(chosen))
    return tr("{count:,} of the {all}", count=int(chosen.sum()), all=every)


def missed(study: StationCoverage) -> str:
    """How many buildings are beyond the standard."""
    is_late = ~study.meets(study.service.cost)
    has_scatter = study.score.has_scatter
    if has_scatter and is_late.any():
        text = tr("At {count}, the engine is late more often than not.")
    elif has_scatter:
        text = tr("No typical trip is late, only the slow ones.")
    elif is_late.any():
        text = tr("The trip is longer than the standard for {count}.")
    else:
        text = tr("No {place} is beyond the standard.")
    return text.format(count=_count(study, is_late), place=study.measure.standard.place)


def changes(study: StationCoverage) -> str:
    """How many buildings gain and lose against the baseline."""
    if not study.baseline or not study.change.any():
        return tr("No trip changes.")
    was = study.meets(study.baseline.costs)
    is_met = study.meets(study.service.cost)
    standard = study.measure.standard
    said = []
    for text, chosen in [
        (tr("The trip gets shorter for {count}."), study.change < 0),
        (tr("The trip gets longer for {count}."), study.change > 0),
        (tr("The change brings {count} within the standard."), is_met & ~was),
        (tr("The change puts {count} beyond the standard."), was & ~is_met),
    ]:
        if count := int(chosen.sum()):
            said.append(text.format(count=standard.number_of(count)))
    return " ".join(said)


def too_few(study: StationCoverage) -> str:
    """Why there is no full alarm anywhere, if that is so."""
    if not study.alarm or np.isfinite(study.full_costs).any():
        return ""
    return tr(
        "The stations have too few people for a full alarm: it takes {force:g}, and together they "
        "have {staff:g}. The rest must come from other towns, whose stations can be added to the "
        "layer.",
        force=study.alarm.force,
        staff=study.alarm.staff.sum(),
    )


def full_alarm(study: StationCoverage) -> list[str]:
    """How well the full alarm reaches the town; empty without STAFF."""
    if not study.alarm or too_few(study):
        return [too_few(study)] if study.alarm else []
    standard = study.alarm.standard
    units = study.given.units
    facts = {
        "share": percent(study.by_district["full_share"][-1]),
        "of": standard.of,
        "worst": amount(study.full_costs.max(), units),
    }
    if standard.varies:
        text = tr(
            "A full alarm of {count:,} people reaches {share} of the {of} within twice their own "
            "standard, and all within {worst}.",
            "A full alarm of 1 person reaches {share} of the {of} within twice their own "
            "standard, and all within {worst}.",
            int(study.alarm.force),
            **facts,
        )
    else:
        text = tr(
            "A full alarm of {count:,} people reaches {share} of the {of} within {standard}, and "
            "all within {worst}.",
            "A full alarm of 1 person reaches {share} of the {of} within {standard}, and all "
            "within {worst}.",
            int(study.alarm.force),
            standard=within(standard, units),
            **facts,
        )
    if study.score.has_scatter:
        text += " " + tr("That is with typical trips, so the real share will be lower.")
    return [text]
