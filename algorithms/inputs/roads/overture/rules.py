"""Overture's lists of rules, and OpenStreetMap's tags that say the same."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from ....messages import Feedback, tr
from ...source import Source
from ..osm import ENGINE, UNITS
from ..printed import parsed
from ..schemas import LINKS

Rule = dict[str, Any]
Item = TypeVar("Item")
_OUR_MODES = {"vehicle", "motor_vehicle", "car", "truck", "hgv", "emergency"}
_UNBUILT = {"is_under_construction", "is_abandoned", "is_indoor"}
_WAYS = {(False, False): "no", (False, True): "yes", (True, False): "-1", (True, True): "no"}
_SHAPEFILE_TEXT = range(250, 256)  # bytes at which a shapefile cuts a text short
_EXEMPTION = "maxweight:conditional"


def read_lists(
    source: Source, field: str, read: Callable[[Any], Item], feedback: Feedback
) -> list[list[Item]]:
    """Each feature's list in this field, with `read` applied to its items.

    A list that cannot be read is empty, with a warning.
    """
    values = source.columns[field].tolist()
    lists: list[list[Item]] = []
    unread = []
    for row, value in enumerate(values):
        try:
            items = parsed(value) if isinstance(value, str) else value
            if isinstance(items, (str, dict)):
                raise TypeError(items)
            is_null = items is None or isinstance(items, float)
            lists.append([] if is_null else [read(_plain(each)) for each in items])
        except (ValueError, TypeError, AttributeError, KeyError, RecursionError):
            lists.append([])
            unread.append(row)
    if unread:
        text = tr("the rules in “{field}” cannot be read in {features}, and are not used.")
        text = text.format(field=field, features=source.features(np.array(unread)))
        first = str(values[unread[0]])
        if len(first.encode(errors="replace")) in _SHAPEFILE_TEXT:
            cure = tr("A shapefile cuts them short: use GeoPackage, GeoJSON or GeoParquet.")
        else:
            cure = tr("They must be a list, and the first is “{value}”.", value=first[:80])
        feedback.warn(source.say(f"{text} {cure}"))
    return lists


def checked_rule(field: str, rule: Rule) -> tuple[str, Rule]:
    """The rule with its field's name in lower case. Raises an error if it is malformed."""
    span_of(rule)
    tags_of([(field.lower(), rule)], "", False)
    return field.lower(), rule


def _plain(value: Any) -> Any:
    """The value with lists for arrays, and without what is NULL."""
    if isinstance(value, dict):
        pairs = ((key, _plain(each)) for key, each in value.items())
        return {key: each for key, each in pairs if isinstance(each, (str, int, float, list, dict))}
    if isinstance(value, (list, tuple, np.ndarray)):
        return [_plain(each) for each in value]
    return value.item() if isinstance(value, np.generic) else value


def span_of(rule: Rule) -> tuple[float, float]:
    """The shares of its segment between which the rule holds."""
    start, end = (min(max(0.0, float(each)), 1.0) for each in rule.get("between") or (0, 1))
    return start, end


def tags_of(rules: list[tuple[str, Rule]], kind: str, is_link: bool) -> dict[str, Any]:
    """The tags of a piece on which all these rules hold. Of two that disagree, the later counts."""
    tags: dict[str, Any] = {"speed_limits": None}
    flags: set[str] = set()
    denied: dict[str, bool] = {}
    for field, rule in rules:
        when = {key: value for key, value in rule.get("when", {}).items() if value}
        modes = set(when.get("mode", ["vehicle"]))
        if field == "road_flags":
            flags.update(rule.get("values", []))
        elif field == "subclass_rules":
            is_link |= rule["value"] == "link"
        elif field == "level_rules":
            tags["layer"] = rule["value"]
        elif not modes & _OUR_MODES or "during" in when:
            continue
        elif field == "access_restrictions":
            _apply_access(rule["access_type"] == "denied", when, modes, tags, denied)
        elif "max_speed" in rule and not when.keys() & {"vehicle", "using", "recognized"}:
            key = f"maxspeed:{when['heading']}" if "heading" in when else field
            tags[key] = "{value} {unit}".format(**rule["max_speed"])
    if (is_link or "is_link" in flags) and f"{kind}_link" in LINKS:
        kind += "_link"
    return {
        **tags,
        "class": "construction" if flags & _UNBUILT else kind,
        **{key: "yes" for key in ("bridge", "tunnel") if f"is_{key}" in flags},
        "access_restrictions": _WAYS[denied.get("forward", False), denied.get("backward", False)],
    }


def _apply_access(
    is_denied: bool, when: Rule, modes: set[str], tags: dict[str, Any], denied: dict[str, bool]
) -> None:
    """Puts one rule of access into the `tags`, and into the headings that are `denied`."""
    is_for_some = bool(when.keys() & {"using", "recognized"})
    if "emergency" in modes and not is_denied:
        denied.update(dict.fromkeys([when["heading"]] if "heading" in when else denied, False))
        if "heading" not in when:
            tags["emergency"] = "yes"
    elif is_for_some:
        # A weight limit that lets some users through is a rule of traffic, and no weak bridge.
        if not is_denied and "maxweight" in tags:
            tags[_EXEMPTION] = "none"
    elif "vehicle" in when:
        limits = _limits(when["vehicle"]) if is_denied else {}
        tags.update(limits)
        if "maxweight" in limits:
            tags.pop(_EXEMPTION, None)
    elif "heading" in when:
        if modes - {"truck", "hgv"}:
            denied[when["heading"]] = is_denied
    elif "emergency" in modes:
        tags["emergency"] = "no"


def _limits(vehicles: list[Rule]) -> dict[str, float]:
    """The limits on size among these conditions, in metres and tonnes, by their tags."""
    return {
        f"max{each['dimension']}": each["value"] * UNITS.get(each.get("unit", "m"), np.nan)
        for each in vehicles
        if f"max{each['dimension']}" in ENGINE and each["comparison"].startswith("greater")
    }
