"""What the maps and charts of the reports, and of `plot()`, are drawn with.

They use matplotlib's objects alone: pyplot keeps global state, and is unsafe in a worker thread.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import PathCollection
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.ticker import FuncFormatter, MaxNLocator
from matplotlib.transforms import ScaledTranslation

from ...arrays import Column, Floats, bounds, cross, sample
from ...declared.schema import ROLE_COLOURS
from ...geometry.shapes import HOLE, Shapes
from ...inputs.buildings import Town
from ...messages import tr
from ...units import MILE, Cost, Units
from .lettering import INK as INK
from .lettering import Lettering

# Shape and size tell the roles apart in grey print.
_MARKERS = {
    "median": ("o", 150),
    "balanced": ("D", 85),
    "center": ("s", 45),
    "limit": ("^", 85),
    "cover": ("P", 45),
    "today": ("*", 170),
    "ontime": ("v", 85),
}
RAMP = LinearSegmentedColormap.from_list("", list(ROLE_COLOURS.values())[:3])
GREY = "#9aa0a6"
_MOST_DOTS = 30_000  # buildings on a map; more would only be slower to draw
_FEW_DOTS = 300  # up to here they are drawn large
WIDTH = 10  # inches, which the page shows at its full width
_LEGEND_HEIGHT = 0.6  # inches
_LOWEST_MAP = 5  # inches


class Map:
    """The town with the frame's north up, a scale bar and an arrow to the true north."""

    def __init__(self, axes: Axes, town: Town, units: Units, *shown: Floats) -> None:
        self.axes = axes
        self.frame = town.frame
        self.origin = bounds(town.frame.turned(town.points, back=True))[0]
        self.show(np.concatenate([town.points, *shown]))
        axes.set(xticks=[], yticks=[], xmargin=0, ymargin=0)
        axes.set_aspect("equal", adjustable="datalim")
        for spine in axes.spines.values():
            spine.set_color(GREY)
        north = town.frame.north_at(town.points[0])
        north = None if north is None else town.frame.turned(north[None], back=True)[0]
        self.lettering = Lettering(north, units.miles)
        axes.add_artist(self.lettering)

    @classmethod
    def sheet(cls, town: Town, units: Units, *shown: Floats, tallest: float = 7.8) -> Map:
        """A map with a figure of its own, as wide as the page and as tall as the town needs."""
        box = bounds(town.frame.turned(np.concatenate([town.points, *shown]), back=True))
        wide, high = np.maximum(np.ptp(box, axis=0), 1)
        height = min(max(WIDTH * high / wide + _LEGEND_HEIGHT, _LOWEST_MAP), tallest)
        return cls(panel(height), town, units, *shown)

    @property
    def figure(self) -> Figure:
        return cast(Figure, self.axes.figure)

    def show(self, points: Floats) -> None:
        """Widen the map to these points, and a margin."""
        box = bounds(self.place(points))
        margin = max(np.ptp(box, axis=0).max() / 25, 0.5)
        self.axes.update_datalim(box + np.array([[-margin], [margin]]))

    def zoom(self, points: Floats) -> None:
        """Show only these points. It must come after all drawing."""
        self.axes.ignore_existing_data_limits = True
        self.show(points)
        self.axes.autoscale_view()

    def place(self, xy: Floats) -> Floats:
        """Points of the frame in the map's own coordinates."""
        return self.frame.turned(xy.reshape(-1, 2), back=True).reshape(xy.shape) - self.origin

    def dots(self, points: Floats, label: str, **style: Any) -> None:
        self.axes.scatter(*self.place(points).T, label=label, **style)

    def buildings(self, points: Floats, label: str, colour: str = "#b4b9bf") -> None:
        shown = sample(points, _MOST_DOTS)
        label = label if len(shown) == len(points) else tr("{label} (a sample)", label=label)
        size = 2 if len(points) > _FEW_DOTS else 12
        self.dots(shown, label, s=size, color=colour, linewidths=0, zorder=2)

    def stations(self, points: Floats) -> None:
        self.dots(points, tr("existing stations"), marker="*", s=130, color=INK, zorder=5)

    def ways(self, segments: Floats, colour: str = "#c9b794") -> None:
        """Draw roads or other lines, from their (m, 2, 2) segments."""
        breaks = np.full((len(segments), 1, 2), np.nan)
        broken = np.concatenate([self.place(segments), breaks], axis=1)
        x, y = broken.reshape(-1, 2).T
        self.axes.add_artist(Line2D(x, y, color=colour, linewidth=0.5, zorder=1.5))

    def names(self, points: Floats, names: Column | Sequence[str]) -> None:
        """Label the points. Earlier names get the better places."""
        for point, name in zip(self.place(points), names):
            self.lettering.add(point, name)

    def area(self, shapes: Shapes, label: str, colour: Any = "#e3f1df") -> None:
        """Fill polygons, under one entry in the legend."""
        rings = []
        for ring, kind in zip(shapes.moved(self.place(shapes.xy)).paths, shapes.kind):
            # matplotlib leaves a hole open only if it winds against its shell.
            is_clockwise = cross(ring[:-1], ring[1:]).sum() < 0
            rings.append(Path(ring if is_clockwise == (kind == HOLE) else ring[::-1], closed=True))
        self.axes.add_artist(PathPatch(Path.make_compound_path(*rings), color=colour, lw=0))
        self.axes.fill([], [], color=colour, label=label)


def scale(axis: Axis, units: Units | None = None) -> str:
    """Give an axis round ticks, in miles or minutes where the units say so. Returns the unit."""
    is_time = bool(units and units.cost == Cost.SECONDS)
    factor = MILE if units == Units(miles=True) else 1

    def label(value: float, _position: int) -> str:
        if is_time:
            minutes, seconds = divmod(round(abs(value), 3), 60)
            sign = "-" if value < 0 else ""
            padding = "0" if seconds < 10 else ""
            return f"{sign}{minutes:.0f}:{padding}{seconds:g}"
        return f"{round(value / factor, 6) + 0:,.9g}"

    axis.set_major_locator(_Ticks(60 if is_time else factor, is_time))
    axis.set_major_formatter(FuncFormatter(label))
    axis.set_tick_params(labelsize=9)
    if is_time:
        return tr("min:s")
    return "m" if factor == 1 else "mi"


class _Ticks(MaxNLocator):
    """Round multiples of a unit. Over a few minutes or less, round seconds."""

    def __init__(self, unit: float, is_time: bool) -> None:
        super().__init__(6, steps=[1, 2, 5, 10])
        self._unit = unit
        self._is_time = is_time

    def tick_values(self, vmin: float, vmax: float) -> Any:
        unit = 1 if self._is_time and vmax - vmin < 120 else self._unit
        return np.array(super().tick_values(vmin / unit, vmax / unit)) * unit


def label_axes(axes: Axes, x: str, y: str) -> None:
    """Label both axes of a chart, and give them round ticks."""
    axes.set(xlabel=x, ylabel=y)
    scale(axes.xaxis)
    scale(axes.yaxis)


def chart(axes: Axes, units: Units) -> None:
    """Label and rule the axes of a chart of the mean against the worst."""
    axes.set_xlabel(tr("Worst trip ({unit})", unit=scale(axes.xaxis, units)))
    axes.set_ylabel(tr("Mean trip ({unit})", unit=scale(axes.yaxis, units)))
    axes.grid(color="#eeeeee")
    axes.set_axisbelow(True)
    axes.margins(0.08)


def legend(axes: Axes, key: Axes | None = None) -> None:
    """Put the legend under the axes and their label, or else in the empty axes `key`."""
    is_wide = key or len(axes.figure.axes) == 1
    style: dict[str, Any] = {"ncol": 4 if is_wide else 2, "frameon": False, "fontsize": 9}
    if key:
        key.set_axis_off()
        box = key.legend(*axes.get_legend_handles_labels(), loc="center", **style)
    else:
        drop = ScaledTranslation(0, -0.42 if axes.get_xlabel() else 0, axes.figure.dpi_scale_trans)
        style.update(bbox_to_anchor=(0.5, 0), bbox_transform=axes.transAxes + drop)
        box = axes.legend(loc="upper center", **style)
    for handle in box.findobj(PathCollection):  # a city's dots are too small for a key
        handle.set_sizes(np.maximum(handle.get_sizes(), 16))


def role_style(role: str) -> dict[str, Any]:
    """The arguments of `scatter` for a site with this role."""
    colour = ROLE_COLOURS[role]
    marker, size = _MARKERS[role]
    return {"color": colour, "marker": marker, "s": size, "edgecolors": "white", "zorder": 6}


def panel(height: float) -> Axes:
    """Axes with a figure of their own, as wide as the page. `height` is in inches."""
    return Figure(figsize=(WIDTH, height), constrained_layout=True).subplots()


def side_by_side(rows: int = 1) -> tuple[Figure, Column]:
    """A figure with a map's axes and a chart's in each row."""
    figure = Figure(figsize=(WIDTH, 5.4 * rows), constrained_layout=True)
    return figure, figure.subplots(rows, 2, squeeze=False, gridspec_kw={"width_ratios": [5, 4]})
