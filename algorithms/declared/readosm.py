"""A town's layers from an OpenStreetMap file."""

from dataclasses import replace

from ..messages import tr
from .folder import FOLDER
from .kinds import POLYGONS, File, Layer, Number
from .prepareroads import PREPARED
from .schema import Output
from .tool import CHECK, Tool

FILE = File(
    "INPUT",
    tr("OpenStreetMap file"),
    tr("An .osm.pbf or .osm file of the town, or of its region or country."),
    tr("OpenStreetMap files"),
    patterns="*.pbf *.osm",
)
AREA = Layer(
    "AREA",
    tr("Area of the town"),
    tr("Polygons, in any CRS. Only the buildings inside are read. Without it, the whole file is."),
    optional=True,
    geometries=(POLYGONS,),
)
MARGIN = Number(
    "MARGIN",
    tr("Reach of roads and stations beyond the area (m)"),
    tr("An engine may come from next door, or take a road that leaves the town for a while."),
    default=5000.0,
    optional=True,
    advanced=True,
    most=50_000,
)
_NAMED = {"osm_id": (object, tr("OpenStreetMap's id"))}
STATIONS = Output(
    "STATIONS",
    tr("Fire stations"),
    tr("A point for each, however it is mapped. Delete those that do not answer the town's calls."),
    "Point",
    ("name", "outside", "osm_id"),
    "stations",
    own={**_NAMED, "outside": (int, tr("Beyond the area (1 = yes)"))},
    serves_as="STATIONS",
)
ROADS = replace(
    PREPARED,
    name="ROADS",
    title=tr("Roads"),
    help=tr(
        "Prepared, with their one-way streets and speeds. Every road tool takes them as they are."
    ),
    serves_as="ROADS",
)
BUILDINGS = Output(
    "BUILDINGS",
    tr("Buildings"),
    tr("The footprints, without the woods, lakes and other areas of the file."),
    "MultiPolygon",
    ("building", "levels", "osm_id"),
    "buildings",
    own={**_NAMED, "building": (object, tr("Kind of building")), "levels": (float, tr("Floors"))},
    serves_as="BUILDINGS",
)


class ReadOsm(Tool):
    ID = "readosm"
    TITLE = tr("Read an OpenStreetMap file")
    GROUP = CHECK
    HELP = (
        tr("Gives a town's buildings, prepared roads and fire stations from OpenStreetMap."),
        tr(
            "Start here if you have no layers of your own. Get an extract of your region first, "
            "since this tool downloads nothing. With an area, it cuts the town out of a whole "
            "country. Then open “The whole study”, which finds the three layers by itself."
        ),
        tr("The data is © OpenStreetMap contributors, under the ODbL. Credit them on your maps."),
    )
    TAGS = tr("openstreetmap,osm,pbf,extract,import,buildings,roads")
    INPUTS = (FILE, AREA, MARGIN, replace(FOLDER, stem="town"))
    OUTPUTS = (STATIONS, ROADS, BUILDINGS)
    NEEDS = ("scipy",)
