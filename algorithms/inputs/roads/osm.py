"""What OpenStreetMap's tags, and fields of the same names, mean for a fire engine."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from ...arrays import Floats, Mask
from ...messages import Feedback, tr
from ..numbers import readings
from .schemas import FERRY, NO_ROAD, OSM, OVERTURE, PATHS, RoadClasses
from .tags import Tags

ENGINE = {"maxheight": 3.0, "maxwidth": 2.3, "maxweight": 7.5}
"""Metres and tonnes. A limit under these keeps out even a small engine."""
_SPELLINGS = {
    1.0: "m meter meters metre metres t tonne tonnes",
    0.01: "cm",
    0.001: "mm kg kgs",
    1e-6: "g",
    1000.0: "km",
    0.0254: "in inch inches \" '' ″ ”",
    0.3048: "ft foot feet ' ′ ’",
    0.9144: "yd",
    1609.344: "mi",
    0.00002835: "oz",
    0.0004536: "lb lbs pounds",
    0.9072: "st ton tons",
    1.016: "lt",
}
UNITS = {unit: size for size, units in _SPELLINGS.items() for unit in units.split()}
"""Metres or tonnes in each unit."""
_AMOUNT = re.compile(r"""(\d+(?:[\s'’]\d{3}\b|[.,]\d+)*|\.\d+)\s*([a-z]+|''|['"′″’”])?""")
_NO = "", "no", "n", "f", "false", "0", "none", "null", "nan", "unknown", "u", "n/a", "na"
_YES = "yes", "designated", "official", "permissive", "destination", "private"


def _is_set(text: str) -> bool:
    """Whether a tag such as bridge says anything but no."""
    return any(each not in _NO for each in text.split(";"))


def _limit(text: str) -> float | None:
    """A limit on size in metres or tonnes; the lowest, if the tag has several.

    >>> _limit("2,1 m"), round(_limit("6'6\\""), 2), _limit("3500 kg;12"), _limit("default")
    (2.1, 1.98, 3.5, None)
    >>> round(_limit("40,000 lbs")), _limit("3.500 kg"), _limit("7,500 t")
    (18, 3.5, 7.5)
    """
    totals = (_amount(part) for part in text.split(";"))
    return min((total for total in totals if total > 0), default=None)


def _amount(text: str) -> float:
    """Metres or tonnes in a text such as 6 ft 6 in. It is 0 or NaN if the text gives none."""
    total = 0.0
    size = 1.0
    for number, unit in _AMOUNT.findall(text):
        bare = UNITS["in"] if size == UNITS["ft"] else 1.0
        size = UNITS.get(unit, np.nan) if unit else bare
        # 3,500 is thousands of a small unit, such as pounds, and has decimals in a large one.
        meant = max if size < UNITS["in"] else min
        total += size * meant(readings(number).values(), default=np.nan)
    return total


def _duration(text: str) -> float | None:
    """Seconds, from minutes, from hours:minutes[:seconds] or from ISO 8601.

    >>> [_duration(text) for text in ("20", "00:20", "0:20:30", "pt1h5m", "soon")]
    [1200.0, 1200.0, 1230.0, 3900.0, None]
    """
    number = r"(\d+(?:\.\d+)?)"
    for form in (
        r"(\d+):(\d\d)(?::(\d\d))?",
        rf"(?:pt)?(?:{number} ?h ?)?(?:{number} ?(?:m|min|mins|minutes)?)?(?:(\d+)s)?",
    ):
        if found := re.fullmatch(form, text):
            return sum(float(n or 0) * by for n, by in zip(found.groups(), (3600, 60, 1))) or None
    return None


def with_access(classes: RoadClasses, tags: Tags) -> RoadClasses:
    """The classes, corrected by the tags of access.

    A ferry that takes cars is a road, and a path that is meant for engines is a narrow street.
    """
    is_meant = tags["emergency"].among(*_YES) | tags["access"].among("emergency")
    is_meant |= tags["service"].among("emergency_access")
    cars = tags["motorcar"].filled(tags["motor_vehicle"]).filled(tags["vehicle"])
    is_ferry = tags["route"].among(FERRY) & classes.kinds.among("", NO_ROAD, FERRY)
    kinds = classes.kinds.replaced(is_meant & classes.kinds.among(*PATHS), "living_street")
    kinds = kinds.replaced(is_ferry, FERRY)
    kinds = kinds.replaced(is_ferry & cars.among("no") & ~is_meant, NO_ROAD)
    own = classes.own.replaced(is_ferry & classes.own.among(""), FERRY)
    return replace(classes, own=own, kinds=kinds)


def _limits(tags: Tags, key: str, feedback: Feedback) -> Floats:
    """Each line's limit in metres or tonnes, or NaN. Warns of numbers that are not understood."""
    limits = tags[key].numbers(_limit)
    unread = np.isnan(limits) & tags[key].where(lambda text: re.search("[1-9]", text))
    if unread.any():
        text = tr(
            "“{field}” has limits that are not understood ({values}) in {features}. Those roads "
            "are open. Write a number with its unit, such as 3.5 t or 2.1 m."
        )
        features = tags.source.features(np.flatnonzero(unread))
        text = text.format(field=key, values=tags[key].listed(unread), features=features)
        feedback.warn(tags.source.say(text))
    return limits


def barred(classes: RoadClasses, tags: Tags, feedback: Feedback) -> Mask:
    """The lines that are too low, narrow or weak for an engine, or closed to it.

    Other bans on access do not bind an engine.
    """
    low, narrow, weak = (_limits(tags, key, feedback) < size for key, size in ENGINE.items())
    weak &= ~tags["emergency"].among(*_YES) & tags["maxweight:conditional"].among("")
    # In a city's own layer, a field called emergency may mark the routes that are ploughed first.
    is_banned = tags["emergency"].among("no") & (classes.schema in (OSM, OVERTURE))
    return low | narrow | weak | is_banned | tags["smoothness"].among("impassable")


def ferry_speeds(tags: Tags, lengths: Floats) -> Floats:
    """Each line's km/h by its tag `duration`; NaN where there is none."""
    return 3.6 * lengths / tags["duration"].numbers(_duration)


def stacking(classes: RoadClasses, tags: Tags, feedback: Feedback) -> tuple[Floats, Mask]:
    """Each line's layer, and whether it is off the ground, where no place joins it.

    The layer is 0 on the ground, more on a bridge, and less in a tunnel.
    """
    source = tags.source
    flags = []
    for key in ("bridge", "tunnel"):
        flags.append(tags[key].where(_is_set))
        if len(source.ids) > 1 and flags[-1].all():
            text = tr(
                "by the field “{field}” every line would be a {field} ({values}), so that field "
                "is not used. Write yes and no in it."
            )
            feedback.warn(source.say(text.format(field=key, values=tags[key].listed(flags[-1]))))
            flags[-1] = ~flags[-1]
    bridge, tunnel = flags
    stated = tags["layer"].numbers(lambda text: int(text) if re.fullmatch(r"-?\d", text) else 0)
    # A drawing's layers, as in DXF, are called Layer, and those of a merge have no ground.
    is_stack = source.spelling("layer") == "layer" and not stated.all()
    if stated.any() and not (is_stack or classes.schema in (OSM, OVERTURE)):
        text = tr("the field “{field}” is taken for a drawing's layers, and not for levels.")
        feedback.info(source.say(text.format(field=source.spelling("layer") or "layer")))
        stated[:] = 0
    # osmnx merges a street with its bridge, and calls the whole a bridge.
    is_merged = bridge & tags["osmid"].where(lambda text: ";" in text) if bridge.any() else bridge
    is_off = (bridge & ~is_merged) | (tunnel & ~tags["tunnel"].among("building_passage"))
    return np.where(stated != 0, stated, 1.0 * bridge - tunnel), is_off
