"""A fire department in the town of `dispatch`, simulated call by call with a known truth."""

import re
from html import unescape

import numpy as np
import pandas as pd
from shapely.geometry import box

import centdian

from . import dispatch
from .dispatch import BLOCK, NODES, SIZE, SPREAD, true_times
from .frames import ORIGIN, UTM, points, shapes

START = np.datetime64("2024-01-01T00:00:00")
EVERYWHERE = np.arange(len(NODES))
HOMES = {"E1": (3, 3), "E2": (9, 4), "E3": (6, 10)}
"""Each unit's junction."""


def node(x, y):
    return x * SIZE + y


def at(nodes, **columns):
    return points(NODES[np.asarray(nodes)] + ORIGIN, UTM, **columns)


def stations(homes=HOMES, **columns):
    names = [f"Station {number + 1}" for number in range(len(homes))]
    return at([node(*each) for each in homes.values()], **{"name": names, **columns})


def quarters(**columns):
    """Four districts, whose borders run between the streets."""
    cuts = [-BLOCK, 6.5 * BLOCK, SIZE * BLOCK]
    boxes = [box(cuts[x], cuts[y], cuts[x + 1], cuts[y + 1]) for x in (0, 1) for y in (0, 1)]
    moved = shapes(boxes).translate(*ORIGIN)
    return shapes(list(moved), UTM, name=["SW", "NW", "SE", "NE"], **columns)


def quarter_of(nodes):
    return np.array(["SW", "NW", "SE", "NE"])[2 * (nodes // SIZE > 6) + (nodes % SIZE > 6)]


def log(
    count,
    seed=0,
    homes=HOMES,
    nodes=EVERYWHERE,
    days=(0, 120),
    turnouts=None,
    handling=45.0,
    busy=0.0,
    engines=1,
    spread=SPREAD,
):
    """The runs of `count` calls. Each gets the free units that can be there first, or waits."""
    rng = np.random.default_rng(seed)
    units = list(homes)
    usual = np.array([(turnouts or {}).get(unit, 60.0) for unit in units])
    trips = true_times()[[node(*each) for each in homes.values()]]
    free = np.zeros(len(units))
    rows = []
    for call, time in enumerate(np.sort(rng.uniform(*days, count)) * 86_400):
        place = rng.choice(nodes)
        ready = time + handling * np.exp(rng.normal(0, 0.2))
        sent = np.maximum(free, ready)
        for unit in np.lexsort((trips[:, place] + usual, sent))[:engines]:
            turnout = round(usual[unit] * np.exp(rng.normal(0, 0.15)))
            travel = max(round(trips[unit, place] * np.exp(spread * rng.standard_t(4))), 1)
            taken = turnout + travel + 1 + round(rng.exponential(busy)) if busy else np.nan
            free[unit] = sent[unit] + taken if busy else 0
            steps = round(sent[unit] - time), turnout, travel, taken
            rows.append((f"{seed}-{days[0]}-{call}", units[unit], round(sent[unit]), place, *steps))
    names = ["call", "unit", "second", "node", "handling", "turnout", "travel", "busy"]
    return as_runs(pd.DataFrame(rows, columns=names))


def as_runs(*tables):
    """One log of these, with its stamps and its first arrivals worked out."""
    table = pd.concat([pd.DataFrame(each) for each in tables], ignore_index=True)
    table = table.drop(columns="geometry", errors="ignore")
    table["response"] = table.turnout + table.travel
    table["dispatched"] = (START + table.second.to_numpy().astype("timedelta64[s]")).astype(str)
    arrival = table.second + table.response
    table["first"] = table.index.isin(arrival.groupby(table.call).idxmin()).astype(int)
    return at(table.node, **{"urgent": 1, **table})


def in_time(runs, limit=240, step="travel"):
    return (runs[step][runs["first"] == 1] <= limit).mean()


def study(runs=None, homes=HOMES, buildings=EVERYWHERE, **options):
    """With no options unless they are asked for, since those take most of the time."""
    given = {"stations": stations(homes).assign(stay=1), "fixed": "stay", "add": 0}
    if "stations" in options or "add" in options:
        given.pop("fixed")
    options = {**given, **options}
    return centdian.study(
        at(buildings), roads=dispatch.roads(), class_="kind", runs=runs, **options
    )


def rows(result, option="today", rule=0):
    """An option's forecast by one rule, by district. The whole town is called town."""
    forecast = result.forecast
    chosen = forecast[(forecast.option == option) & (forecast.rule == forecast.rule.unique()[rule])]
    return chosen.set_index(chosen.district.fillna("town"))


def words(report):
    """A page's text, without its pictures."""
    return " ".join(unescape(re.sub(r"(?s)<style.*?</style>|<[^>]*>", " ", report)).split())


def first_page(result):
    return words(result.report.split('class="chapter"')[0] + ">")


def chapters(result):
    return [unescape(each) for each in re.findall(r"<h2>\d+\. (.*?)</h2>", result.report)]
