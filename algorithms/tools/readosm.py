"""A town's buildings, prepared roads and fire stations from an OpenStreetMap file."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..declared import parameters as p
from ..declared.kinds import WGS84
from ..declared.prepareroads import PREPARED, PrepareRoads
from ..declared.readosm import AREA, BUILDINGS, FILE, MARGIN, ROADS, STATIONS
from ..geometry import geos, wkb
from ..geometry.crs import Crs
from ..geometry.shapes import Shapes
from ..inputs.downloads import town
from ..inputs.downloads.extract import read_extract
from ..inputs.given import Given
from ..messages import CentdianError, Feedback, listed, tr
from ..results.outcome import Outcome, ResultLayer
from . import prepareroads


def run(given: Given, feedback: Feedback) -> Outcome:
    """Reads the file within AREA, prepares its roads, and gives the three layers in WGS 84."""
    path = given.get(FILE)
    area = town.Area.read(given[AREA], given[MARGIN], feedback) if AREA in given else None
    found = read_extract(path, area.box if area else None, feedback.stage(0, 0.7).progress)
    places = town.OsmPlaces.of(found.pop("points"), found.pop("multipolygons"))
    lines = town.roads_of(found.pop("lines"), path.name, area)
    buildings = town.buildings_of(places, area, feedback)
    if not len(lines.ids):
        text = tr(
            "“{path}” has no roads. If it does hold ways, their nodes must come before them, as "
            "in any published extract."
        )
        if area:
            text = tr("“{path}” has no roads in or near AREA. Check that it covers that place.")
        raise CentdianError(text.format(path=path))
    if not len(buildings):
        feedback.warn(
            tr("No building is mapped here. Give the study addresses or parcels instead.")
        )
    stations = town.stations_of(places, area, feedback)

    reading = {p.INPUT.name: lines, p.ONEWAY.name: "oneway", p.SPEED.name: "maxspeed"}
    prepared = prepareroads.run(Given(PrepareRoads, reading), feedback.stage(0.75, 1))
    crs = Crs(WGS84).proj.to_wkt()
    layers = {
        STATIONS.name: lambda: replace(_stations(stations, area), crs=crs),
        ROADS.name: lambda: replace(prepared.layers[PREPARED.name](), output=ROADS, crs=crs),
        BUILDINGS.name: lambda: replace(_buildings(buildings), crs=crs),
    }
    return Outcome([*prepared.summary, _summary(buildings, stations)], dict(layers))


def _summary(buildings: town.OsmPlaces, stations: list[town.OsmStation]) -> str:
    if not stations:
        text = tr(
            "Buildings: {buildings:,}. No fire station is mapped here. If there are any, draw them "
            "as points."
        )
        return text.format(buildings=len(buildings))
    return tr(
        "Buildings: {buildings:,}. Fire stations: {count:,} ({names}). Delete any that do not "
        "answer the town's calls, such as a factory's own.",
        buildings=len(buildings),
        count=len(stations),
        names=listed([each.name or each.osm_id for each in stations]),
    )


def _buildings(buildings: town.OsmPlaces) -> ResultLayer:
    columns = {
        "building": buildings.tags["building"],
        "levels": town.levels_of(buildings),
        "osm_id": buildings.tags["osm_id"],
    }
    return ResultLayer(BUILDINGS, columns, "m", buildings.blobs.tolist())


def _stations(stations: list[town.OsmStation], area: town.Area | None) -> ResultLayer:
    points = np.array([each.point for each in stations]).reshape(-1, 2)
    is_outside = ~geos.contains(area.town, points) if area else np.zeros(len(points))
    columns = {
        "name": np.array([each.name for each in stations], dtype=object),
        "outside": is_outside.astype(int),
        "osm_id": np.array([each.osm_id for each in stations], dtype=object),
    }
    return ResultLayer(STATIONS, columns, "m", wkb.write(Shapes.of_points(points)))
