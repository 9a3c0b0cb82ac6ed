"""The bearing of a street grid."""

from ..messages import tr
from . import parameters as p
from .kinds import LINES, POLYGONS, Field, Layer
from .tool import CHECK, Tool

INPUT = Layer(
    "INPUT",
    tr("Roads or footprints"),
    tr("Use the buildings' CRS, so that both are measured in the same frame."),
    tr("Buildings"),
    geometries=(LINES, POLYGONS),
)
WEIGHT = Field(
    "WEIGHT",
    tr("Weight field"),
    tr("Each edge counts by its length, times this."),
    advanced=True,
)


class GridBearing(Tool):
    ID = "gridbearing"
    TITLE = tr("Bearing of a street grid")
    GROUP = CHECK
    HELP = (
        tr("Measures the direction of a town's grid, for the bearing of the Manhattan tools."),
        tr(
            "The bearing is from -45° to 45°, clockwise from the frame's north. The strength is "
            "1 for a perfect grid and 0 for none, and the log warns when it is too low to mean "
            "anything."
        ),
        tr("A fitted bearing does not dependably bring Manhattan sites nearer the best by road."),
    )
    TAGS = tr("orientation,rotation,angle,azimuth,streets,manhattan")
    INPUTS = (INPUT, WEIGHT, p.CRS)
    NUMBERS = (("BEARING", tr("Bearing (degrees)")), ("STRENGTH", tr("Strength (0 to 1)")))
