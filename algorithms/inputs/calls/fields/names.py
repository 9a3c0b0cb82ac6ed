"""What dispatch logs call their columns.

The words come from NFIRS, NERIS and NEMSIS, from the open logs of San Francisco, New York,
Los Angeles, Seattle, Cincinnati, Toronto and London, and from exports of CAD and records systems.
"""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

_NUMBER = "(?:numbe?r?|num|nbr|no|nr|id|key|ref|reference)"
_CALL = "(?:call|incident|inci?|event|cad|cfs|alarm|run|case|job)"
_UNIT = "(?:unit|apparatus|app|vehicle|appliance|resource|company|engine|truck|rig)"
_STATION = "(?:(?:fire)?(?:station|stn|house|hall))"
_FROM = "(?:(?:deployed|dispatched|responded|responding|sent|mobili[sz]ed)(?:from)?|from|home)"
_SORT = "(?:type|kind|class|category)"

WORDS = {
    "CALL": (
        f"{_CALL}(?:neris)?{_NUMBER}",
        "incident|call|event|cfs",
        f"(?:response|dispatch){_NUMBER}",
    ),
    "UNIT": (
        f"{_UNIT}{{1,2}}(?:{_NUMBER}|name|code|callsign)?|callsign|radioname",
        f"{_UNIT}(?:neris{_NUMBER}|{_NUMBER}linked)",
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
        "alarm|alm",
        "call|incident|inc|event|response|datetime|timestamp|time|date",
    ),
    "DISPATCHED": (
        "dispatch(?:ed)?|disp|dsp|notified(?:bydispatch)?|notif(?:y|ication)?|mobili[sz]ed|alert(?:ed)?"
        "|toned?(?:out)?|paged?",
        "assign(?:ed|ment)?",
        "alarm(?:ed)?|alm",
    ),
    "EN_ROUTE": (
        "[ei]nroute(?:toscene)?|enrt?|respond(?:ing|ed)?|on(?:the)?way|mobile|roll(?:ing|ed)?",
        "response|resp|activation|turn(?:ed)?out|depart(?:ed|ure)?|(?:left|outof)station",
    ),
    "ARRIVED": (
        "(?:arriv(?:ed?|al|ing)|arrv?|arv)(?:(?:on|at)?scene)?|(?:on|at)(?:scene|location|site)"
        "|onscn?|inattendance",
        "scene",
    ),
    "CLEARED": (
        "avail(?:able)?|(?:(?:back)?in|return(?:ed)?to)serv(?:ice)?",
        "clear(?:ed)?|clr|released?",
        "closed?",
        "completed?|finish(?:ed)?|end(?:ed)?",
        "left(?:scene)?",
        "return(?:ed)?|(?:back)?in(?:quarters|station)",
    ),
    "STAGED": ("stag(?:ed|ing|e)",),
    "DATE": ("date|day", f"{_CALL}date|dateof{_CALL}|responsedate"),
    "X": ("longitude|long?|lng", "x|xcoord(?:inate)?|east(?:ing)?"),
    "Y": ("latitude|lat", "y|ycoord(?:inate)?|north(?:ing)?"),
    "PLACE": (
        "wkt|geom(?:etry)?|point|coord(?:inate)?s?|lat(?:itude)?(?:long?|lng|longitude)"
        "|(?:long?|lng)lat|location|position|place|shape|xy|gps",
    ),
}
"""For each meaning, patterns of its words without separators, the surest first."""

# A shapefile cuts “Response Date” to “Response D”.
_OF_TIME = "d(?:a|at|ate)?|t(?:i|im|ime)?|stamp|tm|ts|and|of|at|on|the|local|utc|gmt|call|cad|fire"
_OF_PLACE = "geo|gis|gps|map|point|coord|wgs84|dd|deg|rounded|m|ft|scene|location|report|the|[xy]"
_OF_SORT = "final|initial|original|dispatch|response|basic|code|name|text|desc(?:ription)?"
_FILLERS = {
    "CALL": f"master|basic|cad|fire|fd|nfirs|neris|starfire|randomized|{_CALL}",
    "UNIT": "reported|cad|responding|assigned|dispatched|primary|first|fire|ems|neris",
    **dict.fromkeys(("X", "Y", "PLACE"), f"{_OF_PLACE}|{_CALL}"),
    "DATE": "the",
    "STATION": f"{_UNIT}|cad",
    "UNIT_TYPE": "cad|fire|ems|responding",
    "PRIORITY": f"{_CALL}|{_UNIT}|{_NUMBER}|{_OF_SORT}|level|toscene",
    "CALL_TYPE": f"{_CALL}|{_OF_SORT}|service|transport|mission|group",
}
_OF_UNIT = "unit|apparatus|resource|vehicle"
_OF_CALL = "incident|event|basic|first|last|lu|primary|dispatch|tfs"
_OTHER_EVENT = re.compile(
    "hosp|patient|destination|transport|cancel|stag(?:ed|ing)|control|updated|modified|loaded"
    "|seconds|minutes|duration|elapsed|total|watch|shift|birth|station(?!.*left)|sequence"
)
_VAGUE_FROM = {"CALL": 1, "RECEIVED": 4, "EN_ROUTE": 1, "ARRIVED": 1, "CLEARED": 3, "X": 1, "Y": 1}
_VAGUE_FROM |= {"STATION": 2, "UNIT_TYPE": 1}
"""The patterns from here on have other meanings too, so they count only among known words."""
_BY_WHOLE_NAME = "UNIT", "DATE", "STATION", "UNIT_TYPE", "CALL_TYPE"
_UNKNOWN_WORDS = 100


def squashed(name: str) -> str:
    """Letters and digits alone, so that case and separators do not matter.

    >>> squashed("On-Scene  DtTm"), squashed("Incident #")
    ('onscenedttm', 'incidentno')
    """
    return "".join(_words(name))


def _words(name: str) -> list[str]:
    plain = unicodedata.normalize("NFKC", name).replace("#", " no ")
    return re.findall(r"[^\W_]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", plain).casefold())


def says_utc(name: str) -> bool:
    return bool({"utc", "gmt"} & set(_words(name)))


@lru_cache(maxsize=4096)
def rank(name: str, meaning: str) -> int | None:
    """How well a column's name fits, the lower the better; None if it does not.

    >>> [rank(name, "ARRIVED") for name in ("UnitOnScene", "arrival_time", "Arrived at hospital")]
    [0, 1, None]
    """
    # Systems add their codes in brackets, and readers a number to a name that comes twice.
    words = _words(re.sub(r"\(.*?\)|\[.*?\]|(?<=\D)[ ._]?\d$", " ", name[:100]))
    whole, is_time = "".join(words), meaning not in _FILLERS
    if meaning == "ARRIVED" and "callarrival" in whole:
        return _UNKNOWN_WORDS  # in NERIS it is when the telephone rang, so the values must decide
    fillers = [_FILLERS.get(meaning, f"{_OF_TIME}|{_OF_UNIT}")]
    fillers += [f"{fillers[0]}|{_OF_CALL}"] * is_time
    for tier, pattern in enumerate(WORDS[meaning]):
        for loose, filler in enumerate(fillers):
            around = f"(?:{filler}){{0,5}}"
            if re.fullmatch(f"{around}(?:{pattern}){around}", whole):
                # A unit's own time comes before that of the whole call.
                return 10 * tier + (2 if loose else not re.search(_OF_UNIT, whole) and is_time)
    if meaning in _BY_WHOLE_NAME or _OTHER_EVENT.search(whole):
        return None
    phrases = ["".join(words[i : i + n]) for n in (1, 2, 3) for i in range(len(words))]
    for tier, pattern in enumerate(WORDS[meaning][: _VAGUE_FROM.get(meaning)]):
        if any(re.fullmatch(pattern, phrase) for phrase in phrases):
            return _UNKNOWN_WORDS + 10 * tier
    return None


def is_sure(name: str, meaning: str) -> bool:
    """Whether the name fits, and could mean nothing else."""
    found = rank(name, meaning)
    return found is not None and found < 10 * _VAGUE_FROM.get(meaning, len(WORDS[meaning]))


def may_count_units(name: str) -> bool:
    """NFIRS's EMS_APP is how many vehicles came, and not which."""
    return bool(re.fullmatch("(?:ems|fire)app(?:aratus)?", squashed(name)))


def is_known(name: str) -> bool:
    return any(rank(name, meaning) is not None for meaning in WORDS)
