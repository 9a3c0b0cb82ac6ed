"""A front as the explorer shows it: plain values, which can be kept in a project.

It needs no library but numpy, so a curve is shown also where the tools cannot run.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ..arrays import NONE, Column, Indices
from ..messages import tr
from ..solvers.front import Front
from ..units import Units, amount, percent

Columns = Mapping[str, Column]
# The rows that a project keeps: of one curve, of all districts' together, and of each at least.
_MOST_ROWS = 200
_ALL_ROWS = 10_000
_FEWEST_ROWS = 8
_ON_THE_FRONT = 1e-4  # the share by which a plan's figures may differ from the front's
_OFF_THE_FRONT = "today", "cover", "ontime"  # the roles that need not be unbeaten


class MapStation(NamedTuple):
    """A station on the explorer's map, in the coordinates of the buildings' layer."""

    x: float
    y: float
    status: str = "new"
    name: str = ""
    turnout: float | None = None


class Stop(NamedTuple):
    """A site or a plan on a curve. With `jump`, nothing lies between it and the next.

    `covered` and `ontime` are its shares, where the run gave them.
    """

    worst: float
    mean: float
    stations: list[MapStation]
    roles: list[str]
    jump: bool = True
    covered: float | None = None
    ontime: float | None = None


class Curve(NamedTuple):
    """One district's front.

    `stops` run from the median end. `others` have a role, and are not on the front.
    """

    district: Any
    stops: list[Stop]
    others: list[Stop]

    @classmethod
    def from_stored(cls, stored: list[Any]) -> Curve:
        """The curve from the nested lists that JSON makes of it."""

        def stop(worst: float, mean: float, stations: list[Any], *rest: Any) -> Stop:
            return Stop(worst, mean, [MapStation(*each) for each in stations], *rest)

        district, stops, others = stored
        return cls(district, [stop(*each) for each in stops], [stop(*each) for each in others])

    @property
    def start(self) -> int:
        """The index of the stop that is shown first: the balanced one."""
        return next((i for i, stop in enumerate(self.stops) if "balanced" in stop.roles), 0)

    @property
    def today(self) -> Stop | None:
        return next((each for each in [*self.others, *self.stops] if "today" in each.roles), None)

    def least_mean(self, worst: float) -> float | None:
        """The least mean on the front whose worst is at most this, if there is one."""
        for before, stop in zip([self.stops[0], *self.stops], self.stops):
            if stop.worst <= worst * (1 + 1e-9):
                if before.jump or before is stop:
                    return stop.mean
                return float(np.interp(worst, [stop.worst, before.worst], [stop.mean, before.mean]))
        return None


def curves_of(
    front: Columns, sites: Columns, plans: Columns, today: Stop | None = None
) -> list[Curve]:
    """A curve for each district, from the columns of FRONT, SITES and PLANS.

    The last two may be empty. `today` are stations that stay beside the one site of each row.
    """
    front_rows = _rows_by(front, "district")
    site_rows = _rows_by(sites, "district")
    plan_rows = _rows_by(plans, "step")
    staying = today.stations if today else []
    most = min(_MOST_ROWS, max(_FEWEST_ROWS, _ALL_ROWS // max(len(front_rows), 1)))
    curves = []
    for district, rows in front_rows.items():
        kept = _thinned(front, rows, most)
        figures = zip(kept.worst.tolist(), kept.total.tolist(), kept.jump.tolist())
        stops = []
        for row, (worst, mean, jump) in zip(kept.sites, figures):
            of_plan = plan_rows.get(front["step"][row], NONE)
            stations = _stations(front, [row]) or _stations(plans, of_plan)
            stops.append(Stop(worst, mean, staying + stations, [], jump, *_shares(front, row)))
        others = [today] if today else []
        own_sites = {name: values[site_rows.get(district, [])] for name, values in sites.items()}
        for role, at in _rows_by(own_sites, "role").items():
            worst, mean = (float(own_sites[name][at[0]]) for name in ("worst", "mean"))
            stations = staying + _stations(own_sites, at)
            shares = _shares(own_sites, at[0])
            _place(Stop(worst, mean, stations, [role], True, *shares), stops, others)
        curves.append(Curve(district, stops, others))
    return curves


def _thinned(front: Columns, rows: Indices, most: int) -> Front:
    """At most `most` of these rows of FRONT. Its `sites` are rows, and its `total` the mean."""
    rows = rows[np.argsort(front["step"][rows])]
    worst, mean = (front[name][rows].astype(float) for name in ("worst", "mean"))
    jump = front["jump"][rows].astype(float) > 0 if "jump" in front else np.ones(len(rows), bool)
    whole = Front(rows, worst, mean, jump, 1.0)
    return whole.take(whole.thinned(most))


def _place(named: Stop, stops: list[Stop], others: list[Stop]) -> None:
    """Enter a site that has a role: on the stop with its figures, or else as a stop of its own."""
    same = [each for each in stops if np.allclose(each[:2], named[:2], rtol=1e-9, atol=1e-6)]
    if same:
        match = next((each for each in same if each.stations == named.stations), same[0])
        roles = match.roles + named.roles
        stops[stops.index(match)] = match._replace(stations=named.stations, roles=roles)
    elif named.roles[0] in _OFF_THE_FRONT:
        others.append(named)
    else:
        index = sum(each.worst > named.worst for each in stops)
        stops.insert(index, named._replace(jump=stops[index - 1].jump))


def _rows_by(columns: Columns, name: str) -> dict[Any, Indices]:
    """The rows of each value of a column. Without the column, all rows have the value None."""
    rows: dict[Any, list[int]] = {}
    count = len(next(iter(columns.values()), []))
    for row, value in enumerate(columns[name].tolist() if name in columns else [None] * count):
        rows.setdefault(value, []).append(row)
    return {value: np.array(each) for value, each in rows.items()}


def _value(columns: Columns, name: str, row: int) -> Any:
    """A cell, or None if it is NULL or the column is missing."""
    found = columns[name][row] if name in columns else None
    return found if found == found else None


def _number(columns: Columns, name: str, row: int) -> float | None:
    """A cell as a number, or None. A CSV file has only text, which is empty for NULL."""
    found = _value(columns, name, row)
    return None if found in (None, "") else float(found)


def _shares(columns: Columns, row: int) -> tuple[float | None, float | None]:
    return _number(columns, "covered", row), _number(columns, "ontime", row)


def _stations(columns: Columns, rows: Any) -> list[MapStation]:
    return [
        MapStation(
            float(columns["x"][row]),
            float(columns["y"][row]),
            _value(columns, "status", row) or "new",
            str(_value(columns, "name", row) or ""),
            _number(columns, "turnout", row),
        )
        for row in (rows if "x" in columns else [])
    ]


def size(value: float, units: Units | None) -> str:
    """A trip in words. It has no unit without `units`, as for a layer opened from a file."""
    return amount(value, units) if units else f"{value:,.6g}"


def stop_in_words(
    stop: Stop, following: Stop | None, today: Stop | None, units: Units | None
) -> str:
    """A stop in words: its figures, the change from today, and the price of the next step."""
    text = tr(
        "Worst {worst}, mean {mean}.", worst=size(stop.worst, units), mean=size(stop.mean, units)
    )
    if stop.roles:
        text = f"{', '.join(stop.roles).capitalize()}. {text}"
    if stop.ontime is not None:
        text += " " + tr("{share} are expected in time.", share=percent(stop.ontime))
    elif stop.covered is not None:
        text += " " + tr("{share} are within the standard.", share=percent(stop.covered))
    if today and "today" not in stop.roles:
        text += "\n" + change_from_today(stop, today, units)
    if following is None:
        return text
    price = tr("The next step saves {saved} of the worst, and costs {paid} of the mean.")
    saved = size(stop.worst - following.worst, units)
    paid = size(following.mean - stop.mean, units)
    return f"{text}\n{price.format(saved=saved, paid=paid)}"


def change_from_today(stop: Stop, today: Stop, units: Units | None) -> str:
    """How a stop's figures differ from today's, in words.

    >>> today = Stop(900, 400, [], [], True, 0.8)
    >>> change_from_today(Stop(900, 410, [], [], True, 0.95), today, Units())
    'Against today, the mean is 10 m longer and the worst is the same. \
The share within the standard goes from 80.0% to 95.0%.'
    """

    def difference(now: float, before: float) -> str:
        by = size(abs(now - before), units)
        if by == size(0, units) or np.isclose(now, before, rtol=1e-6):
            return tr("the same")
        return tr("{by} shorter", by=by) if now < before else tr("{by} longer", by=by)

    text = tr(
        "Against today, the mean is {mean} and the worst is {worst}.",
        mean=difference(stop.mean, today.mean),
        worst=difference(stop.worst, today.worst),
    )
    if stop.ontime is not None and today.ontime is not None:
        old, now = map(percent, (today.ontime, stop.ontime))
        stays = tr("The share expected in time stays at {now}.")
        changes = tr("The share expected in time goes from {old} to {now}.")
    elif stop.covered is not None and today.covered is not None:
        old, now = map(percent, (today.covered, stop.covered))
        stays = tr("The share within the standard stays at {now}.")
        changes = tr("The share within the standard goes from {old} to {now}.")
    else:
        return text
    return text + " " + (stays if old == now else changes).format(old=old, now=now)


def gap_to_front(curve: Curve, worst: float, mean: float, units: Units | None) -> str:
    """How far a plan with these figures is from the front, in words."""
    best = curve.least_mean(worst)
    if best is None or mean < best * (1 - _ON_THE_FRONT):
        return tr("That lies ahead of the front: it is not among the plans that the run compared.")
    if mean > best * (1 + _ON_THE_FRONT):
        text = tr("At that worst or better, the front has a mean that is {less} ({share}) lower.")
        return text.format(less=size(mean - best, units), share=percent(1 - best / mean))
    if worst > curve.stops[0].worst * (1 + _ON_THE_FRONT):
        return tr(
            "The front has that mean with a worst of only {worst}.",
            worst=size(curve.stops[0].worst, units),
        )
    return tr("That is on the front.")
