"""One-way codes, as road layers write them."""

from __future__ import annotations

import re
from collections.abc import Mapping

import numpy as np

from ...arrays import Floats
from ...declared import prepareroads as prepared
from ...declared import roadfields
from ...declared.parameters import BY_SCHEMA, ONEWAY
from ...messages import Feedback, tr
from ..given import Given
from ..source import Source
from .schemas import OSM, RoadClasses
from .tags import Tags, Words, word

BOTH = 0
FORWARD = 1
BACKWARD = -1
CLOSED = 2
_DIRECTIONS = {
    FORWARD: "yes,true,1,y,ft,forward,forwards,oneway,+,with,positive,indirection,samedirection,"
    "onewaydigitizingdirection,onewaywithdigitizingdirection,onewayforward,fromto,increasing",
    BACKWARD: "-1,reverse,reversed,tf,backward,backwards,against,negative,inoppositedirection,"
    "oppositedirection,onewayagainstdigitizingdirection,onewayagainstdigitizing,onewayreverse,"
    "onewaybackward,tofrom,decreasing",
    BOTH: ",no,false,0,reversible,alternating,b,both,bothways,bothdirections,twoway,2way,"
    "bidirectional,undivided",
    CLOSED: "closed,neither,blocked,notravel",
}
_KNOWN = {code: direction for direction, codes in _DIRECTIONS.items() for code in codes.split(",")}
_MOST_UNKNOWN = 0.1  # of a field's values, for it to be taken for one-way codes


def read_directions(given: Given, tags: Tags, classes: RoadClasses, feedback: Feedback) -> Floats:
    """For each feature, whether it is open `BOTH` ways, `FORWARD`, `BACKWARD`, or is `CLOSED`."""
    source = tags.source
    field = given.get(ONEWAY)
    own = {"f": FORWARD, "t": BACKWARD} if classes.field.lower() == "fclass" else {}
    if field is None and prepared.TIME_BACK not in given:
        field, count = _likely_field(tags, own)
        if field and not (given[BY_SCHEMA] and classes.schema):
            text = tr(
                "“{field}” seems to mark {count:,} lines as one-way, but it was not chosen as "
                "ONEWAY, so every road is driven both ways.",
                "“{field}” seems to mark 1 line as one-way, but it was not chosen as ONEWAY, so "
                "every road is driven both ways.",
                count,
                field=field,
            )
            advice = tr("Choose it if engines keep to one-way streets.")
            feedback.warn(source.say(f"{text} {advice}"))
            field = None
    if field is None:
        return np.zeros(len(source.ids))
    for parameter, direction in [
        (prepared.FORWARD, FORWARD),
        (prepared.BACKWARD, BACKWARD),
        (prepared.CLOSED, CLOSED),
        (prepared.BOTH, BOTH),
    ]:
        own.update({word(each): direction for each in given[parameter].split(",") if each.strip()})
    words = tags.chosen(field, "oneway")
    directions = _checked(source, field, words, _meanings(words, own), feedback)
    implied = tags["junction"].among("roundabout", "circular") | classes.kinds.among("motorway")
    implied &= words.among("") & (classes.schema == OSM)
    directions[implied] = FORWARD
    directions[tags["oneway:emergency"].among("no") & (directions != CLOSED)] = BOTH
    feedback.info(source.say(_summary(field, directions, int(implied.sum()))))
    return directions


def _summary(field: str, directions: Floats, implied: int) -> str:
    """How many lines are one-way and closed, for the log."""
    said = [
        tr(
            "by “{field}”, {count:,} lines are one-way.",
            "by “{field}”, 1 line is one-way.",
            (np.abs(directions) == 1).sum(),
            field=field,
        )
    ]
    if implied:
        text = tr(
            "That counts {count:,} roundabouts and motorways with no value.",
            "That counts 1 roundabout or motorway with no value.",
            implied,
        )
        said.append(text)
    if closed := (directions == CLOSED).sum():
        said.append(tr("{count:,} lines are closed.", "1 line is closed.", closed))
    return " ".join(said)


def _likely_field(tags: Tags, own: Mapping[str, int]) -> tuple[str | None, int]:
    """The field that seems to hold one-way codes, and how many lines it marks."""
    for field, words in tags.holding(roadfields.ONEWAYS):
        directions = _meanings(words, own)
        oneway = (np.abs(directions) == 1).sum()
        if oneway and np.isnan(directions).sum() <= _MOST_UNKNOWN * (~words.among("")).sum():
            return field, int(oneway)
    return None, 0


def _code(text: str) -> str:
    """A one-way code without spaces and brackets, and in one spelling."""
    if text == "-1":
        return text
    return re.sub(r"[\s()_-]", "", text).replace("digitis", "digitiz") or text


def _meanings(words: Words, own: Mapping[str, int]) -> Floats:
    """The direction that each word means, or NaN. `own` are words that the caller knows."""
    codes = set(map(_code, set(words.present()) - set(own)))
    known = dict(_KNOWN)
    # A letter means what the others in its field show it to mean.
    if "b" in codes:
        known.update(f=FORWARD, t=BACKWARD)
    if ("y" in codes) != bool(codes & {"ft", "tf"}):
        known["n"] = BOTH if "y" in codes else CLOSED
    # A line that osmnx made of several is one-way if one of them is.
    known.update({"false;true": FORWARD, "true;false": FORWARD})
    return words.numbers(lambda text: own.get(text, known.get(_code(text))))


def _checked(
    source: Source, field: str, words: Words, directions: Floats, feedback: Feedback
) -> Floats:
    """The directions, with a warning of those that are not known, which become two-way."""
    unknown = np.isnan(directions)
    is_ambiguous = unknown & words.among("n", "f", "t")
    ambiguous = tr(
        "“{field}” has values that could mean two things: N is no or closed, and F and T are true "
        "and false or directions ({values}) in {features}."
    )
    unread = tr("“{field}” has values that are not understood ({values}) in {features}.")
    advice = tr(
        "These roads are taken as two-way. To say what the values mean, use “Prepare and check "
        "roads”."
    )
    for wrong, text in [(is_ambiguous, ambiguous), (unknown & ~is_ambiguous, unread)]:
        if wrong.any():
            features = source.features(np.flatnonzero(wrong))
            text = text.format(field=field, values=words.listed(wrong), features=features)
            feedback.warn(source.say(f"{text} {advice}"))
    return np.where(unknown, BOTH, directions)
