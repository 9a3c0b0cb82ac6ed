"""One-way codes, as road layers write them."""

from __future__ import annotations

import re
from collections.abc import Mapping

import numpy as np

from ...arrays import Floats
from ...declared import prepareroads as prepared
from ...declared import roadfields
from ...declared.parameters import BY_SCHEMA, ONEWAY
from ...messages import Feedback, counted, tr
from ..given import Given
from ..source import Source
from .schemas import OSM, Classes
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
_KNOWN = {code: way for way, codes in _DIRECTIONS.items() for code in codes.split(",")}


def read_ways(given: Given, tags: Tags, classes: Classes, feedback: Feedback) -> Floats:
    """The way that each feature is open."""
    source = tags.source
    field = given.get(ONEWAY)
    own = {"f": FORWARD, "t": BACKWARD} if classes.field.lower() == "fclass" else {}
    if field is None and prepared.TIME_BACK not in given:
        field, lines = _likely_field(tags, own)
        if field and not (given[BY_SCHEMA] and classes.schema):
            text = tr(
                "“{field}” seems to mark {lines} as one-way, but it was not chosen as ONEWAY, so "
                "every road is driven both ways. Choose it if engines keep to one-way streets."
            )
            feedback.warn(source.say(text.format(field=field, lines=lines)))
            field = None
    if field is None:
        return np.zeros(len(source.ids))
    for parameter, way in [
        (prepared.FORWARD, FORWARD),
        (prepared.BACKWARD, BACKWARD),
        (prepared.CLOSED, CLOSED),
        (prepared.BOTH, BOTH),
    ]:
        own.update({word(each): way for each in given[parameter].split(",") if each.strip()})
    words = tags.chosen(field, "oneway")
    ways = _checked(source, field, words, _meanings(words, own), feedback)
    implied = tags["junction"].among("roundabout", "circular") | classes.kinds.among("motorway")
    implied &= words.among("") & (classes.schema == OSM)
    ways[implied] = FORWARD
    ways[tags["oneway:emergency"].among("no") & (ways != CLOSED)] = BOTH
    text = tr(
        "by “{field}”, {oneway} one-way and {closed} closed.",
        field=field,
        oneway=counted((np.abs(ways) == 1).sum(), tr("line is"), tr("lines are")),
        closed=counted((ways == CLOSED).sum(), tr("is"), tr("are"))
        if CLOSED in ways
        else tr("none is"),
    )
    if implied.any():
        lines = counted(
            implied.sum(), tr("roundabout or motorway"), tr("roundabouts and motorways")
        )
        text += " " + tr("That counts {lines} with no value.", lines=lines)
    feedback.info(source.say(text))
    return ways


def _likely_field(tags: Tags, own: Mapping[str, int]) -> tuple[str | None, str]:
    """The field that seems to hold one-way codes, and words for how many lines it marks."""
    for field, words in tags.holding(roadfields.ONEWAYS):
        ways = _meanings(words, own)
        oneway = (np.abs(ways) == 1).sum()
        if oneway and np.isnan(ways).sum() <= 0.1 * (~words.among("")).sum():
            return field, counted(oneway, tr("line"), tr("lines"))
    return None, ""


def _code(text: str) -> str:
    """Without spaces and brackets, and in one spelling."""
    return (
        text
        if text == "-1"
        else re.sub(r"[\s()_-]", "", text).replace("digitis", "digitiz") or text
    )


def _meanings(words: Words, own: Mapping[str, int]) -> Floats:
    """NaN where there is none. `own` are words whose meaning the caller knows."""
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


def _checked(source: Source, field: str, words: Words, ways: Floats, feedback: Feedback) -> Floats:
    unknown = np.isnan(ways)
    is_open = unknown & words.among("n", "f", "t")
    for wrong, fault in [
        (
            is_open,
            tr(
                "could mean two things: N is no or closed, and F and T are true and false or "
                "directions"
            ),
        ),
        (unknown & ~is_open, tr("are not understood")),
    ]:
        if wrong.any():
            text = tr(
                "“{field}” has values that {fault} ({values}) in {features}. These roads are taken "
                "as two-way. To say what the values mean, use “Prepare and check roads”.",
                field=field,
                fault=fault,
                values=words.listed(wrong),
                features=source.features(np.flatnonzero(wrong)),
            )
            feedback.warn(source.say(text))
    return np.where(unknown, BOTH, ways)
