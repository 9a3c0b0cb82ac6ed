"""A front as the explorer shows it: plain values, which can be kept in a project.

It needs no library but numpy, so a curve is shown also where the tools cannot run.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Column, Indices
from ..messages import tr
from ..solvers.front import Front
from ..units import Units, amount, percent

Columns = Mapping[str, Column]
_MOST_ROWS = 200
_ALL_ROWS = 10_000


class Station(NamedTuple):
    x: float
    y: float
    status: str = "new"
    name: str = ""
    turnout: float | None = None


class Stop(NamedTuple):
    """A site or a plan. With `jump`, nothing lies between it and the next.

    `covered` and `ontime` are its shares, where the run gave them.
    """

    worst: float
    mean: float
    stations: list[Station]
    roles: list[str]
    jump: bool = True
    covered: float | None = None
    ontime: float | None = None


class Curve(NamedTuple):
    """`stops` run from the median end. `others` have a role, and are not on the front."""

    district: Any
    stops: list[Stop]
    others: list[Stop]

    @classmethod
    def revived(cls, stored: list[Any]) -> Curve:
        """From the nested lists that JSON makes of it."""
        stops, others = (
            [Stop(w, m, [Station(*s) for s in sites], *rest) for w, m, sites, *rest in part]
            for part in stored[1:]
        )
        return cls(stored[0], stops, others)

    @property
    def start(self) -> int:
        return next((i for i, stop in enumerate(self.stops) if "balanced" in stop.roles), 0)

    @property
    def today(self) -> Stop | None:
        return next((each for each in [*self.others, *self.stops] if "today" in each.roles), None)

    def least_mean(self, worst: float) -> float | None:
        """What the front achieves within this worst, if anything."""
        for before, stop in zip([self.stops[0], *self.stops], self.stops):
            if stop.worst <= worst * (1 + 1e-9):
                if before.jump or before is stop:
                    return stop.mean
                return float(np.interp(worst, [stop.worst, before.worst], [stop.mean, before.mean]))
        return None


def curves_of(
    front: Columns, sites: Columns, plans: Columns, today: Stop | None = None
) -> list[Curve]:
    """From the columns of FRONT, SITES and PLANS. The last two may be empty.

    `today` are stations that stay beside the one site of each row.
    """
    districts = _rows_by(front, "district")
    named = _rows_by(sites, "district")
    rows = _rows_by(plans, "step")
    stay = today.stations if today else []
    curves = []
    for district, own in districts.items():
        own = own[np.argsort(front["step"][own])]
        worst, mean = (front[name][own].astype(float) for name in ("worst", "mean"))
        jump = front["jump"][own].astype(float) > 0 if "jump" in front else own >= 0
        whole = Front(own, worst, mean, jump, 1.0)
        kept = whole.take(whole.thinned(min(_MOST_ROWS, max(8, _ALL_ROWS // len(districts)))))
        stops = [
            Stop(
                w,
                m,
                stay
                + (_stations(front, [row]) or _stations(plans, rows.get(front["step"][row], []))),
                [],
                j,
                *_shares(front, row),
            )
            for row, w, m, j in zip(
                kept.sites, kept.worst.tolist(), kept.total.tolist(), kept.jump.tolist()
            )
        ]
        others = [today] if today else []
        mine = {name: values[named.get(district, [])] for name, values in sites.items()}
        for role, at in _rows_by(mine, "role").items():
            stop = Stop(
                float(mine["worst"][at[0]]),
                float(mine["mean"][at[0]]),
                stay + _stations(mine, at),
                [role],
                True,
                *_shares(mine, at[0]),
            )
            _place(stop, stops, others)
        curves.append(Curve(district, stops, others))
    return curves


def _place(named: Stop, stops: list[Stop], others: list[Stop]) -> None:
    """Give its role to the row that it is, or else a row of its own."""
    same = [each for each in stops if np.allclose(each[:2], named[:2], rtol=1e-9, atol=1e-6)]
    if same:
        index = stops.index(
            next((each for each in same if each.stations == named.stations), same[0])
        )
        stops[index] = stops[index]._replace(
            stations=named.stations, roles=stops[index].roles + named.roles
        )
    elif named.roles[0] in ("today", "cover", "ontime"):
        others.append(named)
    else:
        index = sum(each.worst > named.worst for each in stops)
        stops.insert(index, named._replace(jump=stops[index - 1].jump))


def _rows_by(columns: Columns, name: str) -> dict[Any, Indices]:
    rows: dict[Any, list[int]] = {}
    count = len(next(iter(columns.values()), []))
    for row, value in enumerate(columns[name].tolist() if name in columns else [None] * count):
        rows.setdefault(value, []).append(row)
    return {value: np.array(each) for value, each in rows.items()}


def _value(columns: Columns, name: str, row: int) -> Any:
    found = columns[name][row] if name in columns else None
    return found if found == found else None


def _number(columns: Columns, name: str, row: int) -> float | None:
    """A CSV file has only text, which is empty for NULL."""
    found = _value(columns, name, row)
    return None if found in (None, "") else float(found)


def _shares(columns: Columns, row: int) -> tuple[float | None, float | None]:
    return _number(columns, "covered", row), _number(columns, "ontime", row)


def _stations(columns: Columns, rows: Any) -> list[Station]:
    return [
        Station(
            float(columns["x"][row]),
            float(columns["y"][row]),
            _value(columns, "status", row) or "new",
            str(_value(columns, "name", row) or ""),
            _number(columns, "turnout", row),
        )
        for row in (rows if "x" in columns else [])
    ]


def size(value: float, units: Units | None) -> str:
    """A layer that was opened from a file does not tell its unit."""
    return amount(value, units) if units else f"{value:,.6g}"


def told(stop: Stop, following: Stop | None, today: Stop | None, units: Units | None) -> str:
    """The figures, the change against today, and the price of the next step."""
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
        text += "\n" + change(stop, today, units)
    if following is None:
        return text
    price = tr("The next step saves {saved} of the worst, and costs {paid} of the mean.")
    saved = size(stop.worst - following.worst, units)
    paid = size(following.mean - stop.mean, units)
    return f"{text}\n{price.format(saved=saved, paid=paid)}"


def change(stop: Stop, today: Stop, units: Units | None) -> str:
    """
    >>> change(Stop(900, 410, [], [], True, 0.95), Stop(900, 400, [], [], True, 0.8), Units())
    'Against today, the mean is 10 m longer and the worst is the same. \
The share within the standard goes from 80.0% to 95.0%.'
    """

    def moved(now: float, before: float) -> str:
        by = size(abs(now - before), units)
        if by == size(0, units) or np.isclose(now, before, rtol=1e-6):
            return tr("the same")
        return (tr("{by} shorter") if now < before else tr("{by} longer")).format(by=by)

    text = tr(
        "Against today, the mean is {mean} and the worst is {worst}.",
        mean=moved(stop.mean, today.mean),
        worst=moved(stop.worst, today.worst),
    )
    for name, now, before in [
        (tr("The share expected in time"), stop.ontime, today.ontime),
        (tr("The share within the standard"), stop.covered, today.covered),
    ]:
        if now is not None and before is not None:
            is_same = percent(now) == percent(before)
            more = (
                tr("{name} stays at {now}.") if is_same else tr("{name} goes from {old} to {now}.")
            )
            return f"{text} {more.format(name=name, old=percent(before), now=percent(now))}"
    return text


def against(curve: Curve, worst: float, mean: float, units: Units | None) -> str:
    """How far a plan is from the front."""
    best = curve.least_mean(worst)
    if best is None or mean < best * (1 - 1e-4):
        return tr("That lies ahead of the front: it is not among the plans that the run compared.")
    if mean > best * (1 + 1e-4):
        text = tr("At that worst or better, the front has a mean that is {less} ({share}) lower.")
        return text.format(less=size(mean - best, units), share=percent(1 - best / mean))
    if worst > curve.stops[0].worst * (1 + 1e-4):
        return tr(
            "The front has that mean with a worst of only {worst}.",
            worst=size(curve.stops[0].worst, units),
        )
    return tr("That is on the front.")
