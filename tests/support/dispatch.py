"""A town whose true times are known by Floyd and Warshall's algorithm, and runs drawn from them."""

from functools import cache

import numpy as np
from shapely.geometry import LineString

from .frames import ORIGIN, UTM, points, shapes
from .grid import shortest_ways

SIZE = 13
BLOCK = 300.0
KMH = {"main": 65.0, "side": 32.0}
STARTUP = 55.0
SPREAD = 0.25
NODES = np.array([(x, y) for x in range(SIZE) for y in range(SIZE)]) * BLOCK
NODES += np.random.default_rng(0).normal(0, 25, NODES.shape)
HOMES = np.array([2 * SIZE + 3, 9 * SIZE + 4, 6 * SIZE + 10])
_EDGES = [
    (x * SIZE + y, (x + dx) * SIZE + y + dy, "side" if (y if dx else x) % 4 else "main")
    for x in range(SIZE)
    for y in range(SIZE)
    for dx, dy in [(1, 0), (0, 1)]
    if max(x + dx, y + dy) < SIZE
]


def roads():
    lines = [LineString(NODES[[a, b]] + ORIGIN) for a, b, _ in _EDGES]
    return shapes(lines, UTM, kind=[kind for *_, kind in _EDGES])


def stations():
    return points(NODES[HOMES] + ORIGIN, UTM, name=["Station 1", "Station 2", "Station 3"])


@cache
def true_times(main=KMH["main"], side=KMH["side"]):
    edges = [(a, b, 0, main if kind == "main" else side) for a, b, kind in _EDGES]
    return STARTUP + shortest_ways(NODES, edges, seconds=True)


def runs(count, seed=0, days=4, times=None):
    """Each is answered by its nearest station, or one time in five by another."""
    rng = np.random.default_rng(seed)
    times = true_times() if times is None else times
    node = rng.integers(len(NODES), size=count)
    nearest = times[HOMES][:, node].argmin(axis=0)
    home = np.where(rng.random(count) < 0.2, rng.integers(3, size=count), nearest)
    true = times[HOMES[home], node]
    when = np.datetime64("2024-03-01") + np.sort(rng.integers(days * 86_400, size=count)).astype(
        "timedelta64[s]"
    )
    return points(
        NODES[node] + ORIGIN,
        UTM,
        call=np.arange(count).astype(str),
        unit=[f"E0{each + 1}" for each in home],
        dispatched=when.astype(str),
        handling=60.0,
        turnout=60.0,
        travel=true * np.exp(SPREAD * rng.standard_t(4, count)),
        busy=1200.0,
        urgent=1,
        first=1,
        true=true,
        node=node,
    )
