"""The town's standard, as one rule or a table of them."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import NamedTuple

from ... import limits
from ...declared import study as d
from ...declared.readcalls import Clock
from ...messages import Feedback, listed, tr
from ...units import Cost, Units, amount
from ..buildings import Town
from ..calls.cells import text_of
from ..given import Given, warn_of_unused
from ..measure import warn_of_minutes
from ..numbers import readings
from ..source import Source

USUAL_ZONES = "urban", "suburban", "rural", "remote"
"""Those of NFPA 1720, of which a town need not have all."""
_CLOCKS = {"": Clock.TRAVEL, **{clock.name.lower(): clock for clock in Clock}}
_MOST_ENGINES = 20
_ALIKE = 0.7  # the similarity of two names from which one may be a slip for the other
_DEMANDS = {
    Clock.TRAVEL: (
        tr("{who} within {limit} of travel, on average"),
        tr("{who} within {limit} of travel, at every place"),
        tr("{who} within {limit} of travel, in {share:g}% of cases"),
    ),
    Clock.DISPATCH: (
        tr("{who} within {limit} of the dispatch, on average"),
        tr("{who} within {limit} of the dispatch, at every place"),
        tr("{who} within {limit} of the dispatch, in {share:g}% of cases"),
    ),
    Clock.CALL: (
        tr("{who} within {limit} of the call, on average"),
        tr("{who} within {limit} of the call, at every place"),
        tr("{who} within {limit} of the call, in {share:g}% of cases"),
    ),
}


@dataclass(frozen=True)
class Rule:
    """One line of a standard: a `share` of the calls must be within `seconds`, or else the mean.

    It times the engine whose rank is `engines`, or else the arrival of so many `people`. An empty
    `zone` is the whole town. A rule `has_own_limits` if buildings may have their own seconds.
    """

    name: str
    clock: Clock
    seconds: float
    share: float | None
    zone: str = ""
    engines: int = 1
    people: float = 0
    has_own_limits: bool = False

    @property
    def is_first_engine(self) -> bool:
        return self.engines == 1 and not self.people

    @property
    def is_for_every_place(self) -> bool:
        return self.share == 1

    @property
    def demand(self) -> str:
        """What it asks, such as “First engine within 4 min of travel, on average”."""
        who = tr("Engine number {rank}", rank=self.engines)
        if self.people:
            who = tr("{people:g} people", people=self.people)
        elif self.engines <= 2:
            who = tr("First engine") if self.engines == 1 else tr("Second engine")
        limit = amount(self.seconds, Units(Cost.SECONDS))
        limit = tr("each building's own limit") if self.has_own_limits else limit
        on_average, at_every_place, for_a_share = _DEMANDS[self.clock]
        if self.share is None:
            return on_average.format(who=who, limit=limit)
        text = at_every_place if self.is_for_every_place else for_a_share
        return text.format(who=who, limit=limit, share=100 * self.share)


class _Row(NamedTuple):
    """One row of the table. Its `number` counts from 1, under the header."""

    source: Source
    number: int

    def text(self, field: str) -> str:
        column = self.source.column(field)
        return "" if column is None else text_of(column[self.number - 1])

    def error(self, field: str, why: str) -> Exception:
        text = tr("in row {row}, “{field}” is “{value}”. {why}")
        if not self.text(field):
            text = tr("in row {row}, “{field}” is empty. {why}")
        facts = {"row": self.number, "field": field, "value": self.text(field), "why": why}
        return self.source.error(text.format(**facts))

    def number_in(self, field: str, most: float, why: str) -> float | None:
        """A number above 0, or None for an empty cell."""
        if not self.text(field):
            return None
        # QGIS takes a CSV's column for yes and no if it has nothing but 1.
        text = "1" if self.text(field) == str(True) else self.text(field).removesuffix("%")
        values = set(readings(text).values())
        value = values.pop() if len(values) == 1 else math.nan
        if not 0 < value <= most:
            raise self.error(field, why)
        return value


def read_rules(given: Given, town: Town, zones: set[str], feedback: Feedback) -> list[Rule]:
    """The town's rules. `zones` are the districts' names and zones, in lower case."""
    has_field = d.STANDARD_FIELD in given
    if d.RULES not in given:
        target = given[d.TARGET] / 100
        rule = Rule("", given[d.CLOCK], given[d.STANDARD], target, has_own_limits=has_field)
        return [replace(rule, name=rule.demand)]
    unused = [p.name for p in (d.STANDARD, d.CLOCK, d.TARGET) if given.get(p) != p.default]
    warn_of_unused(unused, tr("RULES holds the standard."), feedback)
    source = given[d.RULES]
    rows = [_Row(source, number + 1) for number in range(len(source.ids))]
    rows = [row for row in rows if any(map(row.text, d.RULES.reads))]
    if not source.spelling("seconds") or not rows:
        text = tr(
            "a table of rules needs at least one row, and the field “seconds”. It may also have "
            "{fields}."
        )
        raise source.error(text.format(fields=listed([f for f in d.RULES.reads if f != "seconds"])))
    if len(rows) > limits.RULES:
        text = tr("it has {count:,} rules, and the limit is {most}.")
        raise source.error(text.format(count=len(rows), most=limits.RULES))
    _warn_of_misspelt_fields(source, feedback)
    rules = {row.number: _rule(row, d.STAFF in given) for row in rows}
    for row in rows:
        what = source.say(tr("“seconds” in row {row}", row=row.number))
        warn_of_minutes(what, rules[row.number].seconds, given, town, feedback)
    kept = [row for row in rows if _has_zone(row, rules, zones, feedback)]
    found = [rules[row.number] for row in kept]
    found[0] = replace(found[0], has_own_limits=has_field)
    return _named(found, kept)


def _warn_of_misspelt_fields(source: Source, feedback: Feedback) -> None:
    """A field that is not read would silently leave its rules at their defaults."""
    missing = [field for field in d.RULES.reads if not source.spelling(field)]
    for name in source.names:
        if name.casefold() in d.RULES.reads:
            continue
        for meant in get_close_matches(name.casefold(), missing, n=1, cutoff=_ALIKE):
            text = tr("the field “{name}” is not read. If it is meant as “{meant}”, rename it.")
            feedback.warn(source.say(text.format(name=name, meant=meant)))


def _rule(row: _Row, has_staff: bool) -> Rule:
    why = tr("It must be the limit in seconds, such as 240.")
    seconds = row.number_in("seconds", 86_400, why)
    if seconds is None:
        raise row.error("seconds", why)
    if (clock := _CLOCKS.get(row.text("clock").casefold())) is None:
        raise row.error("clock", tr("It must be travel, dispatch or call."))
    why = tr("It must be a percent, such as 90, or be empty for a rule on the mean.")
    share = row.number_in("share", 100, why)
    if share is not None and share <= 1:
        raise row.error("share", why)
    why = tr("It must be a whole number from 1 to {most}.", most=_MOST_ENGINES)
    engines = row.number_in("engines", _MOST_ENGINES, why) or 1
    if engines % 1:
        raise row.error("engines", why)
    people = row.number_in("people", 1000, tr("It must be a number of people, such as 16.")) or 0
    if people and engines > 1:
        raise row.error("people", tr("A rule times either an engine or a number of people."))
    if people and not has_staff:
        raise row.error("people", tr("That takes STAFF, a field with each station's people."))
    share = None if share is None else share / 100
    return Rule(row.text("name"), clock, seconds, share, row.text("zone"), int(engines), people)


def _has_zone(row: _Row, rules: dict[int, Rule], zones: set[str], feedback: Feedback) -> bool:
    """Whether the row's rule holds anywhere. That it does not is an error, but for a usual zone."""
    known = {"", *zones}
    zone = rules[row.number].zone.casefold()
    if zone in known:
        return True
    if zone in USUAL_ZONES and any(rule.zone.casefold() in known for rule in rules.values()):
        text = tr("no district is {zone}, so the rule in row {row} holds nowhere.")
        feedback.info(row.source.say(text.format(zone=zone, row=row.number)))
        return False
    why = tr("No district has that zone or name. Give DISTRICTS, with ZONE or DISTRICTS_NAME.")
    if zones:
        why += " " + tr("There are: {zones}.", zones=listed(sorted(zones), 20))
    raise row.error("zone", why)


def _named(rules: list[Rule], rows: list[_Row]) -> list[Rule]:
    """The rules, each with a name of its own, by which FORECAST tells it from the others."""
    names: list[str] = []
    for rule, row in zip(rules, rows):
        name = rule.name or (f"{rule.zone}: {rule.demand}" if rule.zone else rule.demand)
        if name in names:
            name = tr("{name} (row {row})", name=name, row=row.number)
        names.append(name)
    return [replace(rule, name=name) for rule, name in zip(rules, names)]
