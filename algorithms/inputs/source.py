"""A layer as QGIS or a GeoDataFrame hands it over, and its points, lines or areas."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Column, Floats, Indices
from ..geometry.crs import Crs
from ..geometry.drawn import MapPlacement
from ..geometry.footprints import centroids
from ..geometry.shapes import HOLE, POINT, SHELL, Shapes
from ..messages import CentdianError, Feedback, listed, tr


@dataclass(frozen=True)
class Source:
    """One input layer: its geometry, and the fields that the tool reads.

    `columns` are numbers with NaN for NULL, or objects with None. `ids` name the features.

    `names` are those of all its fields. A log's columns are UTF-8 bytes, with `notes` to warn of.
    """

    name: str
    crs_definition: Any
    ids: Column
    shapes: Shapes
    columns: dict[str, Column] = field(default_factory=dict)
    drawn: MapPlacement | None = None
    names: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    @cached_property
    def crs(self) -> Crs | None:
        return Crs(self.crs_definition, self.drawn) if self.crs_definition else None

    @property
    def is_calls(self) -> bool:
        """Whether its features are the calls of a dispatch log, standing in for buildings."""
        return all(self.spelling(name) for name in ("call", "dispatched"))

    def spelling(self, name: str) -> str | None:
        """The column's name in its own letter case, if the layer has it."""
        others = (each for each in self.columns if str(each).lower() == str(name).lower())
        return name if name in self.columns else next(others, None)

    def column(self, name: str) -> Column | None:
        """The column of this name in any letter case, if the layer has it."""
        return self.columns.get(self.spelling(name) or name)

    def features(self, rows: Indices, most: int = 10) -> str:
        """Words that say which features these are, such as “features 3, 8”."""
        ids = self.ids[np.unique(rows)]
        return tr("features {ids}", "feature {ids}", len(ids), ids=listed(ids, most))

    def say(self, text: str) -> str:
        """The text as a message about this layer."""
        return tr("Layer “{name}”: {text}", name=self.name, text=text)

    def error(self, text: str) -> CentdianError:
        return CentdianError(self.say(text))

    def warn_of_zeros(self, rows: Indices, feedback: Feedback) -> None:
        """Warn that these features lie at 0, 0."""
        text = tr(
            "{features} at 0, 0, far from all else. If those are failed geocodes, correct or "
            "delete them."
        )
        feedback.warn(self.say(text.format(features=self.features(rows))))

    def checked(self, kinds: tuple[int, ...], needed: str, feedback: Feedback) -> Shapes:
        """The paths of these kinds, which `needed` names.

        A feature with only other kinds is an error. An empty one is skipped, with a warning.
        """
        shapes = self.shapes
        if not np.isfinite(shapes.xy).all():
            rows = shapes.owner[shapes.path_of(np.nonzero(~np.isfinite(shapes.xy))[0])]
            text = tr("coordinates are not finite in {features}. Correct or delete them.")
            raise self.error(text.format(features=self.features(rows)))
        present = np.zeros(len(self.ids), dtype=bool)
        present[shapes.owner] = True
        fits = np.isin(np.arange(4), kinds)[shapes.kind]
        if not fits.all():
            wrong = np.setdiff1d(shapes.owner, shapes.owner[fits])
            if len(wrong):
                text = tr("{needed} are needed, and the geometry is of another kind in {features}.")
                raise self.error(text.format(needed=needed, features=self.features(wrong)))
            text = tr("only the {needed} in the mixed geometry of {features} are used.")
            mixed = self.features(shapes.owner[~fits])
            feedback.warn(self.say(text.format(needed=needed, features=mixed)))
            shapes = shapes.take(fits)
        if not present.all():
            empty = np.flatnonzero(~present)
            text = tr("skipped {count:,} of its features for null or empty geometry ({features}).")
            feedback.warn(self.say(text.format(count=len(empty), features=self.features(empty))))
        return shapes

    def with_edges(self, kinds: tuple[int, ...], needed: str, feedback: Feedback) -> Shapes:
        """The paths as `checked` gives them, of which some must have a length."""
        shapes = self.checked(kinds, needed, feedback)
        if not np.diff(shapes.xy, axis=0)[shapes.edges].any():
            text = tr("there are no {needed} with any length. Check its filter or selection.")
            raise self.error(text.format(needed=needed))
        return shapes

    def points(self, feedback: Feedback) -> tuple[Floats, Indices]:
        """One point per footprint and per part of a multipoint, and the row of each."""
        shapes = self.checked((POINT, SHELL, HOLE), tr("points or polygons"), feedback)
        is_point = shapes.kind == POINT
        if is_point.all():
            return shapes.xy, shapes.owner
        rings = shapes.take(~is_point) if is_point.any() else shapes
        period = self.crs.period if self.crs else None
        xy, rows = centroids(rings.unwrapped(period), feedback.progress)
        if not is_point.any():
            return xy, rows
        loose = shapes.take(is_point)
        rows = np.concatenate([rows, loose.owner])
        order = np.argsort(rows, kind="stable")
        return np.concatenate([xy, loose.xy])[order], rows[order]
