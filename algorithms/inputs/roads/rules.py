"""How each feature of a road layer may be driven, from whichever fields say so."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Column, Floats, Mask, sums
from ...declared import prepareroads as prepared
from ...declared.parameters import DEFAULT_SPEED, SPEED
from ...geometry.welding import STOREY
from ...messages import CentdianError, Feedback, listed, tr
from ..given import Given
from ..numbers import numbers_or_nan
from ..source import Source
from . import oneways, osm, speeds, stored
from .names import read_names
from .overpasses.freeways import Freeways
from .schemas import CITY, FERRY, RoadClasses
from .tags import Tags, Words, word

_RAMP = re.compile(r"\b(on|off)[ -]?ramp\b")
_ZERO_WEIGHT = 10  # level 0 is the ground unless another has this many times as much road


@dataclass(frozen=True)
class Rules:
    """How each feature of a road layer may be driven and joined.

    `kmh` is forwards and back, with 0 for closed. `heights` are those of its two ends, if fields
    give them. Places join a road only along its `frontage`. Its class and its name are "" if it has
    none. The layer `knows_motorways` if something told them apart. It has `freeways` if streets may
    share a vertex with those and yet not join them.
    """

    source: Source
    kmh: Floats
    frontage: Mask
    layer: Floats
    snap: Floats
    heights: Floats | None
    classes: Column
    knows_motorways: bool
    freeways: Freeways | None = None

    @cached_property
    def names(self) -> Column:
        return read_names(self.source)


def read_rules(
    given: Given, source: Source, lengths: Floats, timed: bool, feedback: Feedback
) -> Rules:
    """The rules of a layer whose features have these `lengths`.

    Unless the trips are `timed`, speeds tell only which ways are open.
    """
    tags = Tags(source)
    if stored.is_prepared(source):
        return _prepared(given, tags, lengths, timed, feedback)
    classes = osm.with_access(RoadClasses.read(tags, given.get(prepared.CLASS)), tags)
    kmh = np.full((len(lengths), 2), np.nan)
    is_ferry = classes.kinds.among(FERRY)
    if timed:
        kmh = speeds.read_speeds(given, tags, classes, feedback)
        kmh[is_ferry] = _ferry_speeds(given, tags, lengths, is_ferry, feedback)[:, None]
    elif SPEED in given:
        feedback.warn(tr("SPEED is not used, since COST is metres."))
    if prepared.TIME in given or prepared.TIME_BACK in given:
        by_time = speeds.from_times(given, source, lengths, feedback)
        kmh = np.where(np.isnan(by_time), kmh, by_time)

    direction = oneways.read_directions(given, tags, classes, feedback)
    kmh[np.isin(direction, [oneways.BACKWARD, oneways.CLOSED]), 0] = 0
    kmh[np.isin(direction, [oneways.FORWARD, oneways.CLOSED]), 1] = 0
    kmh[_left_out(given, tags, classes, feedback)] = 0
    kmh = _with_default_speed(given, source, kmh, timed, feedback)

    layer, is_off = osm.stacking(classes, tags, feedback)
    heights = _levels(given, source)
    is_fast = classes.is_fast | tags["motorroad"].among("yes")
    is_listed = _without_frontage(given, source, classes.own, feedback)
    is_fast |= is_listed
    frontage = ~(is_fast | is_off | is_ferry | _off_the_ground(heights, lengths))
    if count := (~frontage & kmh.any(axis=1)).sum():
        text = tr(
            "no place joins {count:,} lines: motorways, slip roads, bridges, tunnels and ferries.",
            "no place joins 1 line: motorways, slip roads, bridges, tunnels and ferries.",
            count,
        )
        feedback.info(source.say(text))
    against = kmh[:, ::-1] * given[prepared.AGAINST] / 100 * ~is_fast[:, None]
    kmh = np.where(kmh > 0, kmh, against)
    snap = np.full(len(kmh), given[prepared.SNAP])
    is_known = classes.schema not in (None, CITY) or bool(is_fast.any())
    freeways = Freeways.of(classes, is_listed, lengths) if heights is None else None
    return Rules(source, kmh, frontage, layer, snap, heights, classes.own.texts, is_known, freeways)


def _prepared(given: Given, tags: Tags, lengths: Floats, timed: bool, feedback: Feedback) -> Rules:
    """The rules of prepared roads, which are stored in their fields."""
    source = tags.source
    field = given.get(prepared.CLASS)
    kmh = stored.read_stored_speeds(given, source, feedback)
    own = tags.chosen(field, "class") if field else tags["class"]
    frontage, layer, snap, *heights = (
        numbers_or_nan(source, name) for name in ("frontage", "layer", "snap", "z_from", "z_to")
    )
    is_listed = _without_frontage(given, source, own, feedback)
    is_open = (frontage != 0) & ~is_listed
    is_known = ~is_open & (np.nan_to_num(layer) == 0)
    classes = RoadClasses.read(tags, field or source.spelling("class"))
    return Rules(
        source,
        _with_default_speed(given, source, kmh, timed, feedback),
        is_open,
        np.nan_to_num(layer),
        np.clip(np.nan_to_num(snap, nan=prepared.SNAP.default), 0, prepared.SNAP.most),
        np.column_stack(heights),
        own.texts,
        classes.schema not in (None, CITY) or bool(is_known.any()),
        Freeways.of(classes, is_listed, lengths) if is_listed.any() else None,
    )


def _left_out(given: Given, tags: Tags, classes: RoadClasses, feedback: Feedback) -> Mask:
    """The lines that are no road for an engine. Logs them, and how the classes were read.

    A class that the user gives a speed is a road, whatever its schema says.
    """
    own = {*speeds.class_speeds(given)} - {*prepared.CLASS_SPEEDS.default}
    is_other = ~(classes.is_road | classes.own.where(lambda text: text.replace(" ", "_") in own))
    is_barred = osm.barred(classes, tags, feedback) & ~is_other
    said = []
    if classes.schema == CITY:
        pairs = [tr("{own} as {kind}", own=own, kind=kind) for own, kind in classes.likenesses]
        text = tr("“{field}” holds a city's own classes of road. They are taken so: {pairs}.")
        said.append(text.format(field=classes.field, pairs=listed(pairs, 30)))
    elif classes.schema:
        text = tr("“{field}” holds known classes of road ({schema}).")
        said.append(text.format(field=classes.field, schema=classes.schema.title))
    if is_other.any():
        kinds = listed([each or tr("no class") for each in classes.own.present(is_other)])
        text = tr(
            "Left out as no road for an engine: {count:,} lines ({kinds}).",
            "Left out as no road for an engine: 1 line ({kinds}).",
            is_other.sum(),
            kinds=kinds,
        )
        said.append(text)
    if is_barred.any():
        text = tr("Left out as too low, narrow or weak, or as closed to engines: {features}.")
        said.append(text.format(features=tags.source.features(np.flatnonzero(is_barred))))
    if said:
        feedback.info(tags.source.say(" ".join(said)))
    return is_other | is_barred


def _ferry_speeds(
    given: Given, tags: Tags, lengths: Floats, rows: Mask, feedback: Feedback
) -> Floats:
    """The km/h of the ferries in `rows`."""
    if not rows.any():
        return np.zeros(0)
    kmh = osm.ferry_speeds(tags, lengths)[rows]
    usual = speeds.class_speeds(given).get(FERRY, speeds.FERRY_SPEED)
    text = tr(
        "a ferry takes its “duration”, or else goes at {speed:g} km/h. The wait for it is not "
        "counted ({features})."
    )
    features = tags.source.features(np.flatnonzero(rows))
    feedback.info(tags.source.say(text.format(speed=usual, features=features)))
    return np.where(np.isnan(kmh) | (usual == 0), usual, kmh)


def _with_default_speed(
    given: Given, source: Source, kmh: Floats, timed: bool, feedback: Feedback
) -> Floats:
    """The speeds with DEFAULT_SPEED where there is none, which the log is told of."""
    if timed:
        text = tr("the default speed of {speed:g} km/h counts from each place to its road.")
        if unset := np.isnan(kmh).any(axis=1).sum():
            text += " " + tr(
                "It also counts on {count:,} lines with no speed.",
                "It also counts on 1 line with no speed.",
                unset,
            )
        feedback.info(source.say(text.format(speed=given[DEFAULT_SPEED])))
    return np.where(np.isnan(kmh), given[DEFAULT_SPEED], kmh)


def _without_frontage(given: Given, source: Source, own: Words, feedback: Feedback) -> Mask:
    """The lines of the classes in NO_FRONTAGE. With them go ramps that were given another class."""
    names = {word(each) for each in given[prepared.NO_FRONTAGE].split(",")} - {""}
    if not names:
        return np.zeros(len(source.ids), dtype=bool)
    if own.among("").all():
        text = tr("NO_FRONTAGE lists classes of road, but the roads have none. Choose CLASS too.")
        raise CentdianError(text)
    if absent := names - set(own.present()):
        text = tr("no road has the class {absent} of NO_FRONTAGE. Its classes are: {classes}.")
        classes = listed([each for each in own.present() if each], 30)
        feedback.warn(source.say(text.format(absent=listed(sorted(absent)), classes=classes)))
    is_listed = own.among(*names)
    is_ramp = Words.of(read_names(source)).where(_RAMP.search) & ~is_listed
    if is_ramp.any():
        text = tr("no place joins {features} either, since the name says on-ramp or off-ramp.")
        feedback.info(source.say(text.format(features=source.features(np.flatnonzero(is_ramp)))))
    return is_listed | is_ramp


def _levels(given: Given, source: Source) -> Floats | None:
    """The heights of each feature's two ends by LEVEL_FROM and LEVEL_TO, if either is given."""
    start = given.get(prepared.LEVEL_FROM)
    end = given.get(prepared.LEVEL_TO)
    if start is None and end is None:
        return None
    levels = [numbers_or_nan(source, field) for field in (start or end, end or start)]
    return np.nan_to_num(np.column_stack(levels)) * STOREY


def _off_the_ground(heights: Floats | None, lengths: Floats) -> Mask:
    """The features with neither end on the ground, which is the level with most road."""
    if heights is None:
        return np.zeros(len(lengths), dtype=bool)
    levels, index = np.unique(heights.ravel(), return_inverse=True)
    metres = sums(index, lengths.repeat(2)) * np.where(levels == 0, _ZERO_WEIGHT, 1)
    return (heights != levels[metres.argmax()]).all(axis=1)
