"""What a layer of the project appears to be, by its name, geometry, size and fields."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property
from statistics import median

from qgis.core import (
    QgsDistanceArea,
    QgsFeatureRequest,
    QgsProject,
    QgsProviderRegistry,
    QgsVectorLayer,
    QgsWkbTypes,
)

from ...algorithms.catalog import TOOLS
from ...algorithms.declared.kinds import LINES, POINTS, POLYGONS, TABLE
from ...algorithms.inputs.calls.fields.names import rank
from .. import compat

FOOTPRINTS = "footprints"
PLACES = POINTS, FOOTPRINTS
OTHER = "OTHER"
"""The role of a layer that is plainly no input, such as hydrants or a tool's result."""
_LARGEST_FOOTPRINT = 50_000  # square metres; the median of a layer of districts is far above it
_SAMPLE = 25  # features whose area is measured
_MOST_SITES = 1_000  # no town has more stations, lots or districts

# Words in layers' names, as regular expressions, in English and a few other languages.
_STATION = (
    "stations?|fire ?(?:house|hall)s?|feuerw\\w+|\\w*kazernes?|casernes?|paloasema\\w*|bomberos"
)
_NOT_FIRE = (
    "bus|train|rail\\w*|metro|subway|transit|police|gas|fuel|petrol|pump\\w*|power|charging|bike"
    "|weather|polling|ambulance|lift"
)
_BUILDING = (
    "buildings?|bldgs?|address\\w*|footprints?|parcels?|houses?|homes?|dwellings?|structures?"
    "|households?|gebaude|gebaeude|adress\\w*|batiments?|edificios?|rakennu\\w+|panden"
)
_ROAD = "roads?|streets?|cent(?:er|re)lines?|highways?|strassen?|routes|wegen|calles|tiet"
_DISTRICT = "districts?|wards?|boroughs?|precincts?|neighbou?rhoods?|first ?due|\\w*bezirke?"
_NO_INPUT = (
    "hydrants?|trees?|lakes?|water\\w*|rivers?|streams?|parks?|parking|rail\\w*|schools?|stops?|contours?"
    "|sewers?|sidewalks?|trails?|boundar\\w+|estates?|developments?|proposed|planned"
)


@dataclass(frozen=True)
class LayerTraits:
    """What can be seen of a layer without reading it through."""

    layer: QgsVectorLayer
    project: QgsProject

    @cached_property
    def fields(self) -> set[str]:
        return {name.lower() for name in self.layer.fields().names()}

    @cached_property
    def count(self) -> int:
        return self.layer.featureCount()

    @cached_property
    def shape(self) -> str:
        """POINTS, LINES, FOOTPRINTS, larger POLYGONS, or TABLE. Coordinates make a table points."""
        kind = QgsWkbTypes.displayString(self.layer.wkbType())
        if "Point" in kind:
            return POINTS
        if "Polygon" in kind or "Surface" in kind:
            return FOOTPRINTS if self._median_area() <= _LARGEST_FOOTPRINT else POLYGONS
        if "Line" in kind or "Curve" in kind:
            return LINES
        return POINTS if self._has("X") and self._has("Y") else TABLE

    def _has(self, meaning: str) -> bool:
        """Whether a field is named as a log's column of this meaning would be."""
        return any(rank(name, meaning) is not None for name in self.layer.fields().names())

    def _median_area(self) -> float:
        """The median area of the first few features, in the square of the CRS's unit or metres."""
        measure = QgsDistanceArea()
        if self.layer.crs().isGeographic():
            measure.setSourceCrs(self.layer.crs(), self.project.transformContext())
            if not measure.setEllipsoid(self.layer.crs().ellipsoidAcronym()):
                return 0
        features = self.layer.getFeatures(QgsFeatureRequest().setNoAttributes().setLimit(_SAMPLE))
        return median([measure.measureArea(each.geometry()) for each in features] or [0])

    @cached_property
    def _names(self) -> list[str]:
        """Its name in the project, and that of its table: as plain words in lower case."""
        layer = self.layer
        uri = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
        # QGIS names a file's table “file — table”, and the file's name fits all its tables.
        names = [layer.name().split(" — ")[-1], compat.plain(uri.get("layerName")) or ""]
        spaced = (re.sub("(?<=[a-z])(?=[A-Z])", " ", name).casefold() for name in names)
        plain = (unicodedata.normalize("NFKD", name).encode("ascii", "ignore") for name in spaced)
        return [" ".join(re.findall("[a-z]+", name.decode())) for name in plain]

    @cached_property
    def is_ours(self) -> bool:
        """Whether it holds prepared roads or the runs of a log."""
        return "centdian" in self.fields and bool({"kmh_fwd", "dispatched"} & self.fields)

    @property
    def says_fire(self) -> bool:
        return any(re.search(r"\bfire", name) for name in self._names)

    @cached_property
    def role(self) -> str | None:
        """The role that its name or its fields plainly give it, if they give one."""
        if self.is_ours:
            return "ROADS" if "kmh_fwd" in self.fields else "RUNS"
        named = next(filter(None, map(self._role_by_name, self._names)), None)
        if named != "PROPOSAL" and self._is_result():
            return OTHER
        return named or self._role_by_fields()

    def _is_result(self) -> bool:
        """Whether it has all the fields of some output that no tool takes as an input."""
        outputs = (each for tool in TOOLS for each in tool.OUTPUTS if not each.serves_as)
        return any(len(each.fields) > 1 and set(each.fields) <= self.fields for each in outputs)

    def _role_by_name(self, name: str) -> str | None:
        """The role that the words of this name give a layer of its shape and size, if any."""

        def says(words: str) -> bool:
            return bool(re.search(rf"\b(?:{words})\b", name))

        is_few = self.count <= _MOST_SITES
        if self.shape == LINES:
            if says(_NO_INPUT):
                return OTHER
            return "ROADS" if says(_ROAD) else None
        if says("log|calls?|incidents?|dispatch\\w*|cad") and self.shape in (TABLE, POINTS):
            return "LOG"
        if self.shape == TABLE:
            return "RULES" if says("rules?|standards?") and "seconds" in self.fields else None
        if says(_DISTRICT) and is_few and self.shape != POINTS and not says(_BUILDING):
            return "DISTRICTS" if not says("schools?|voting|zoning|historic\\w*") else OTHER
        if self.shape == POLYGONS and says("boundary|limits|area") and self.count == 1:
            return "AREA"
        if says("proposals?") and is_few:
            return "PROPOSAL"
        if says("candidates?") or (says("lots") and not says("parking") and is_few):
            return "CANDIDATES"
        if says(_STATION) and is_few:
            is_other = says(_NOT_FIRE) and not says("fire")
            is_to_come = says("proposed|planned|future")
            return OTHER if is_other or is_to_come or self.shape == POLYGONS else "STATIONS"
        if says("planned|future"):
            is_housing = says(f"{_BUILDING}|estates?|developments?|housing") or name == "planned"
            return "PLANNED" if is_housing else OTHER
        if says(_BUILDING) and not says("proposed"):
            return "BUILDINGS"
        return OTHER if says(_NO_INPUT) else None

    def _role_by_fields(self) -> str | None:
        if self.shape == LINES:
            return "ROADS" if {"highway", "oneway", "maxspeed"} & self.fields else None
        if self._has("DISPATCHED") and self._has("ARRIVED"):
            return "LOG"
        if self.shape == TABLE:
            return "RULES" if {"seconds", "clock"} <= self.fields else None
        if "amenity" in self.fields and self.values("amenity", 2) == {"fire_station"}:
            return "STATIONS"
        return "BUILDINGS" if "building" in self.fields and self.shape in PLACES else None

    def values(self, field: str, most: int) -> set[str]:
        """Up to `most` of a field's distinct values, as text in lower case. NULL is empty."""
        found = map(
            compat.plain, self.layer.uniqueValues(self.layer.fields().lookupField(field), most)
        )
        return {"" if each is None else str(each).strip().lower() for each in found}
