"""What dispatch logs call their columns.

The words come from NFIRS, NERIS and NEMSIS, from the open logs of San Francisco, New York,
Los Angeles, Seattle, Cincinnati, Toronto, London and Dublin, and from exports of CAD and records
systems.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

_NUMBER = "(?:numbe?r?|num|nbr|no|nr|id|key|ref|reference)"
_CALL = "(?:call|incident|inci?|event|cad|cfs|alarm|run|case|job)"
_UNIT = "(?:unit|apparatus|app|vehicle|appliance|resource|company|engine|truck|rig)"
_STATION = "(?:(?:fire)?(?:station|stn|house|hall))"
_FROM = "(?:(?:deployed|dispatched|responded|responding|sent|mobili[sz]ed)(?:from)?|from|home)"
_SORT = "(?:type|kind|class|category)"
_FROM_CALL = "(?:call|received|alarm|psap)"
_TO_SCENE = "to(?:first)?(?:arriv(?:al|ed?)|(?:on)?scene)"
_WHOLE_WAIT = f"totalresponse|{_FROM_CALL}{_TO_SCENE}"

WORDS = {
    "CALL": (
        f"{_CALL}(?:neris|internal)?{_NUMBER}",
        "incident|call|event|cfs",
        f"(?:response|dispatch)(?:internal)?{_NUMBER}",
    ),
    "UNIT": (
        f"{_UNIT}{{1,2}}(?:{_NUMBER}|name|code|callsign)?|callsign|radioname",
        f"{_UNIT}(?:neris{_NUMBER}|{_NUMBER}linked)|linked{_UNIT}{_NUMBER}",
        f"{_UNIT}s|{_UNIT}list",
    ),
    "STATION": (
        f"(?:{_FROM}|{_UNIT}){_STATION}name",
        f"(?:{_FROM}|{_UNIT}){_STATION}(?:{_NUMBER}|code)?",
        f"{_STATION}name",
        f"{_STATION}(?:{_NUMBER}|code)?",
    ),
    "UNIT_TYPE": (
        f"{_UNIT}{{1,2}}{_SORT}(?:name|code|desc(?:ription)?)?|{_SORT}of{_UNIT}",
        _SORT,
    ),
    "PRIORITY": (
        "final(?:priority|prio?)",
        "priority|prio?|pri?ty|urgency|acuity|severity(?:level)?|lights?(?:and)?sirens?"
        "|(?:response|resp)(?:mode|code|level)|(?:is)?(?:emergen(?:t|cy)|urgent)",
    ),
    "CALL_TYPE": (
        f"{_SORT}|nature|problem|complaint|reason|(?:is)?(?:scheduled|planned|transfer|transport)"
        "|typeofservice(?:requested)?",
    ),
    "RECEIVED": (
        "received?|recd|rcvd?|recvd?|receipt|psap|phonepickup|callarrival",
        "answer(?:ed)?|reported|calltaken|911call|dispatchnotified",
        "created?|creation|opened|logged",
        "entry|entered|enteredqueue",
        "alarm|alm|toc",
        "call|incident|inc|event|response|datetime|timestamp|time|date",
    ),
    "DISPATCHED": (
        "dispatch(?:ed)?|disp|dsp|notified(?:bydispatch)?|notif(?:y|ication)?|mobili[sz]ed|alert(?:ed)?"
        "|toned?(?:out)?|paged?",
        "assign(?:ed|ment)?",
        "alarm(?:ed)?|alm",
        "ord|ordered",
    ),
    "EN_ROUTE": (
        "[ei]nroute(?:toscene)?|enrt?|respond(?:ing|ed)?|on(?:the)?way|mobile|roll(?:ing|ed)?",
        "response|resp|activation|turn(?:ed)?out|depart(?:ed|ure)?|(?:left|outof)station|mob",
    ),
    "ARRIVED": (
        "(?:arriv(?:ed?|al|ing)|arrv?|arv)(?:(?:on|at)?scene)?|(?:on|at)(?:scene|location|site)"
        "|onscn?|inattendance",
        "scene|ia",
    ),
    "CLEARED": (
        "avail(?:able)?|(?:(?:back)?in|return(?:ed)?to)serv(?:ice)?",
        "clear(?:ed)?|clr|released?",
        "closed?",
        "completed?|finish(?:ed)?|end(?:ed)?|mav",
        "left(?:scene)?",
        "return(?:ed)?|(?:back)?in(?:quarters|station)",
    ),
    "STAGED": ("stag(?:ed|ing|e)",),
    "HANDLING_TIME": (
        f"(?:call|alarm)?(?:handling|processing)|{_FROM_CALL}todispatch(?:ed)?|dispatch(?:response|delay)",
    ),
    "TURNOUT_TIME": ("turnout|chute|mobili[sz]ation|reaction|dispatch(?:ed)?toenroute",),
    "TRAVEL_TIME": (f"travel(?:l?ing)?|driv(?:e|ing)|journey|enroute{_TO_SCENE}",),
    "RESPONSE_TIME": (
        f"attendance|dispatch(?:ed)?{_TO_SCENE}",
        f"response|resp|{_TO_SCENE}",
        _WHOLE_WAIT,
        "first(?:pump|engine|unit)(?:time|seconds|minutes)|arrival(?:seconds|secs?|minutes|mins?)",
    ),
    "BUSY_TIME": (
        "busy|commit(?:ted|ment)?|ontask|outofservice|dispatch(?:ed)?to(?:clear(?:ed)?|available)",
        "(?:incident|call|run|total|unit)duration|duration",
    ),
    "STATUS": ("status|state|event|action|activity|milestone|step|transaction",),
    "STAMP": (
        "status|change[ds]?|event|action|activity|log(?:ged)?",
        "timestamp|datetime|time|when",
    ),
    "DEPARTMENT": (
        "fdid",
        f"(?:fd|department|dept|agency|brigade)(?:neris)?(?:{_NUMBER}|name|code)?",
    ),
    "STATE": ("state",),
    "DATE": ("date|day", f"{_CALL}date|dateof{_CALL}|responsedate"),
    "X": ("longitude|long?|lng", "x|xcoord(?:inate)?|east(?:ing)?"),
    "Y": ("latitude|lat", "y|ycoord(?:inate)?|north(?:ing)?"),
    "PLACE": (
        "wkt|geom(?:etry)?|point|coord(?:inate)?s?|lat(?:itude)?(?:long?|lng|longitude)"
        "|(?:long?|lng)lat|location|position|place|shape|xy|gps",
    ),
}
"""For each meaning, patterns of its words without separators, the surest first."""

# Fillers are the words that may stand round those of `WORDS` without changing their meaning.
# A shapefile cuts “Response Date” to “Response D”.
_OF_TIME = "d(?:a|at|ate)?|t(?:i|im|ime)?|stamp|tm|ts|and|of|at|on|the|local|utc|gmt|call|cad|fire"
_OF_PLACE = (
    "geo|gis|gps|map|point|coord|wgs84|dd|deg|m|ft|scene|location|report|the|[xy]"
    "|rounded|approx(?:imate)?|exact|block"
)
_OF_SORT = "final|initial|original|dispatch|response|basic|code|name|text|desc(?:ription)?"
_OF_DURATION = (
    "time|tm|duration|elapsed|interval|seconds|secs?|s|minutes|mins?|hours|hrs|in|qy|(?:hh?)?mm?ss"
    f"|decimal|first|arriving|pump|incident|{_UNIT}"
)
_FILLERS = {
    "CALL": f"master|basic|cad|ems|fire|fd|nfirs|neris|starfire|randomized|{_CALL}",
    "UNIT": "reported|cad|responding|assigned|dispatched|primary|first|arriving|onscene|sent"
    "|fire|ems|neris",
    **dict.fromkeys(("X", "Y", "PLACE"), f"{_OF_PLACE}|{_CALL}"),
    "DATE": "the",
    **{name: _OF_DURATION for name in WORDS if name.endswith("_TIME")},
    "STATUS": f"{_UNIT}|{_SORT}|cad|new|change|code|name|text|desc(?:ription)?",
    "DEPARTMENT": "fire|basic|incident|responding",
    "STATE": "fd|basic",
    "STATION": f"{_UNIT}|cad|first|pump|arriving",
    "UNIT_TYPE": "cad|fire|ems|responding|first",
    "PRIORITY": f"{_CALL}|{_UNIT}|{_NUMBER}|{_OF_SORT}|level|toscene",
    "CALL_TYPE": f"{_CALL}|{_OF_SORT}|service|transport|mission|group",
}
_OF_UNIT = "unit|apparatus|resource|vehicle"
_OF_CALL = "incident|event|basic|first|last|lu|primary|dispatch|tfs"
_OTHER_EVENT = re.compile(
    "hosp|patient|destination|transport|cancel|stag(?:ed|ing)|control|updated|modified|loaded"
    "|seconds|minutes|duration|elapsed|total|watch|shift|birth|station(?!.*left)|sequence"
)
_VAGUE_FROM = {
    "CALL": 1,
    "STATION": 2,
    "UNIT_TYPE": 1,
    "RECEIVED": 4,
    "DISPATCHED": 3,
    "EN_ROUTE": 1,
    "ARRIVED": 1,
    "CLEARED": 3,
    "RESPONSE_TIME": 1,
    "DEPARTMENT": 1,
    "X": 1,
    "Y": 1,
}
"""From this pattern of `WORDS` on, the words are vague, and count only among fillers."""
_BY_WHOLE_NAME = {
    *("UNIT", "DATE", "STATION", "UNIT_TYPE", "CALL_TYPE", "DEPARTMENT", "STATE"),
    *("STATUS", "STAMP", *(name for name in WORDS if name.endswith("_TIME"))),
}
"""The meanings that a name cannot have if it holds any unknown word."""
_PLACE_OF_UNIT = re.compile("unit(?!ed|s$)|apparatus|vehicle|resource|avl|origin(?!al)|start|home")
_ORDINALS = "first", "second", "third", "fourth", "fifth", "sixth"
_ORDINAL = re.compile(
    rf"(?<![a-z])(?:{'|'.join(_ORDINALS)})(?![a-z])|(?<!\d)([1-9])(?:st|nd|rd|th)?(?!\d)"
)
_ASIDES = re.compile(r"\(.*?\)|\[.*?\]|(?<=\D)[ ._]?\d$|(?<!\d)1(?!\d)(?:st)?")
"""Codes that systems add in brackets, the number that a reader adds to a repeated name, and 1st."""
_LONGEST_NAME = 100  # characters that are read
TIER = 10
"""What each later pattern of a meaning's `WORDS` adds to a name's rank."""
_UNKNOWN_WORDS = 10 * TIER  # added to the rank of a name that has words which are no fillers


def squashed(name: str) -> str:
    """A name's letters and digits alone, so that case and separators do not matter.

    >>> squashed("On-Scene  DtTm"), squashed("Incident #")
    ('onscenedttm', 'incidentno')
    """
    return "".join(_words(name))


def _words(name: str) -> list[str]:
    """A name's words in lower case. A capital in its middle starts one, and # is “no”."""
    plain = unicodedata.normalize("NFKC", name).replace("#", " no ")
    return re.findall(r"[^\W_]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", plain).casefold())


def says_utc(name: str) -> bool:
    """Whether a column's name says that its times are in UTC."""
    return bool({"utc", "gmt"} & set(_words(name)))


@lru_cache(maxsize=4096)
def rank(name: str, meaning: str) -> int | None:
    """How well a column's name fits, the lower the better; None if it does not.

    >>> [rank(name, "ARRIVED") for name in ("UnitOnScene", "arrival_time", "Arrived at hospital")]
    [0, 1, None]
    """
    words = _words(_ASIDES.sub(" ", name[:_LONGEST_NAME]))
    whole = "".join(words)
    is_time = meaning not in _FILLERS
    if meaning == "ARRIVED" and "callarrival" in whole:
        return _UNKNOWN_WORDS  # in NERIS it is when the telephone rang, so the values must decide
    if meaning in ("X", "Y", "PLACE") and _PLACE_OF_UNIT.search(whole):
        return None
    fillers = _FILLERS.get(meaning, f"{_OF_TIME}|{_OF_UNIT}")
    for tier, pattern in enumerate(WORDS[meaning]):
        # A time that names the unit comes first, and one that names the whole call last.
        if _matches(whole, pattern, fillers):
            return TIER * tier + int(is_time and not re.search(_OF_UNIT, whole))
        if is_time and _matches(whole, pattern, f"{fillers}|{_OF_CALL}"):
            return TIER * tier + 2
    if meaning in _BY_WHOLE_NAME or _OTHER_EVENT.search(whole):
        return None
    phrases = ["".join(words[i : i + n]) for n in (1, 2, 3) for i in range(len(words))]
    for tier, pattern in enumerate(WORDS[meaning][: _VAGUE_FROM.get(meaning)]):
        if any(re.fullmatch(pattern, phrase) for phrase in phrases):
            return _UNKNOWN_WORDS + TIER * tier
    return None


def _matches(whole: str, pattern: str, fillers: str) -> bool:
    """Whether a squashed name is the pattern, with up to five fillers on either side."""
    around = f"(?:{fillers}){{0,5}}"
    return bool(re.fullmatch(f"{around}(?:{pattern}){around}", whole))


def fits_any(name: str, meanings: Iterable[str]) -> bool:
    """Whether a column's name fits at least one of these keys of `WORDS`."""
    return any(rank(name, meaning) is not None for meaning in meanings)


def is_sure(name: str, meaning: str) -> bool:
    """Whether the name fits, and could mean nothing else."""
    found = rank(name, meaning)
    return found is not None and found < TIER * _VAGUE_FROM.get(meaning, len(WORDS[meaning]))


def may_count_units(name: str) -> bool:
    """Whether the column may say how many units came and not which, as NFIRS's EMS_APP does."""
    return bool(re.fullmatch(f"(?:ems|fire)app(?:aratus)?|.*{_UNIT}s.*", squashed(name)))


def numbered(name: str) -> tuple[int, str]:
    """Which of a row's units a column is of, or 0, and the rest of its name.

    >>> numbered("SecondPumpTime"), numbered("Unit 1"), numbered("Unit")
    ((2, 'pumptime'), (1, 'unit'), (0, 'unit'))
    """
    text = " ".join(_words(name))
    found = _ORDINAL.search(text)
    if not found:
        return 0, squashed(text)
    number = int(found[1] or _ORDINALS.index(found[0]) + 1)
    return number, squashed(text[: found.start()] + text[found.end() :])


def unit_in(name: str) -> float | None:
    """The seconds in the unit of time that a column's name gives."""
    words = " ".join(_words(name))
    units = {r"s|secs?|\w*seconds": 1.0, r"mins?|\w*minutes": 60.0, "h|hrs?|hours": 3600.0}
    return next((units[each] for each in units if re.search(rf"\b(?:{each})\b", words)), None)


def starts_at_call(name: str) -> bool:
    """Whether the name of a response time says that it holds the call's handling."""
    return bool(re.search(f"{_WHOLE_WAIT}|from(?:the)?call", squashed(name)))


def is_known(name: str) -> bool:
    """Whether the name has a meaning, or would have as that of a row's first unit."""
    first = _ORDINAL.sub(lambda found: "1" if found[1] else "first", " ".join(_words(name)))
    return any(fits_any(each, WORDS) for each in {name, first})
