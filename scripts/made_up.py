"""Make up two stations and a year's dispatch log for the sample town: `made_up.py FOLDER`.

Nothing in them is real. The trips are found without Centdian, so they are a fair test of it.
"""

from __future__ import annotations

import json
import sys
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import cKDTree

TOWN = Path(__file__).resolve().parents[1] / "resources" / "kotka.gpkg"
PLANE = 3067
STATIONS = {"Made-up station 1": (26.9365, 60.5365), "Made-up station 2": (26.9375, 60.5245)}
SEED = 2025
CALLS = 1200
YEAR = "2025-01-01"
STARTUP = 55.0
SPREAD = 0.2
KMH = 32.0
LEG_KMH = 50.0
BY_HOUR = 2 + np.sin((np.arange(24) - 10) * np.pi / 12)  # most calls come in the afternoon


def typical_trips(homes: Any) -> Any:
    """Seconds from each station to each home, with every road two-way and at one speed."""
    roads = gpd.read_file(TOWN, layer="roads").to_crs(PLANE).explode(index_parts=False)
    lines = [np.array(line.coords)[:, :2] for line in roads.geometry]
    ends = np.concatenate([np.stack([line[:-1], line[1:]], axis=1) for line in lines])
    nodes, pairs = np.unique(ends.reshape(-1, 2).round(2), axis=0, return_inverse=True)
    one, other = np.unique(np.sort(pairs.reshape(-1, 2)), axis=0).T.astype(np.int32)
    seconds = np.linalg.norm(nodes[one] - nodes[other], axis=1) * 3.6 / KMH
    graph = csr_matrix((seconds, (one, other)), (len(nodes), len(nodes)))
    at = gpd.GeoSeries(gpd.points_from_xy(*zip(*STATIONS.values())), crs=4326).to_crs(PLANE)
    drives = dijkstra(graph, False, cKDTree(nodes).query(np.column_stack([at.x, at.y]))[1])
    reached = np.flatnonzero(np.isfinite(drives).all(axis=0))
    legs, nearest_node = cKDTree(nodes[reached]).query(np.column_stack([homes.x, homes.y]))
    return STARTUP + drives[:, reached[nearest_node]] + legs * 3.6 / LEG_KMH


def log() -> pd.DataFrame:
    """Each call gets the nearest engine that is free, or else the first to come free."""
    rng = np.random.RandomState(SEED)  # whose draws no version of numpy may change
    homes = gpd.read_file(TOWN, layer="buildings").to_crs(PLANE).centroid
    homes = homes.iloc[rng.randint(len(homes), size=CALLS)]
    hours = 24 * rng.randint(365, size=CALLS) + rng.choice(24, CALLS, p=BY_HOUR / BY_HOUR.sum())
    free = np.zeros(len(STATIONS))
    rows = []
    for received, trips in zip(np.sort(3600 * (hours + rng.rand(CALLS))), typical_trips(homes).T):
        alerted = received + rng.gamma(4, 11)
        is_urgent = rng.rand() < 0.75
        engine = np.lexsort((trips, np.maximum(free, alerted)))[0]
        dispatched = max(alerted, free[engine])
        en_route = dispatched + rng.gamma(9, 7)
        travel = trips[engine] * np.exp(SPREAD * rng.standard_t(4)) * (1 if is_urgent else 1.3)
        free[engine] = en_route + travel + rng.gamma(2, 1500)
        times = received, dispatched, en_route, en_route + travel, free[engine]
        rows.append((f"E{engine + 1}", "urgent" if is_urgent else "routine", *times))
    stamps = ["Received", "Dispatched", "En route", "On scene", "Cleared"]
    table = pd.DataFrame(rows, columns=["Unit", "Priority", *stamps])
    for name in stamps:
        table[name] = pd.Timestamp(YEAR) + pd.to_timedelta(table[name].astype(int), "s")
    table.loc[rng.rand(CALLS) < 0.03, "On scene"] = pd.NaT  # cancelled on the way
    table.insert(0, "Incident", [f"MADE-UP-{number + 1}" for number in range(CALLS)])
    places = homes.to_crs(4326)
    return table.assign(Latitude=places.y.to_numpy(), Longitude=places.x.to_numpy())


def main(folder: Path) -> None:
    features = [
        {
            "type": "Feature",
            "properties": {"name": name},
            "geometry": {"type": "Point", "coordinates": place},
        }
        for name, place in STATIONS.items()
    ]
    stations = json.dumps({"type": "FeatureCollection", "features": features})
    (folder / "made_up_stations.geojson").write_text(stations + "\n", encoding="utf-8")
    log().to_csv(folder / "made_up_log.csv", index=False, float_format="%.5f")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
