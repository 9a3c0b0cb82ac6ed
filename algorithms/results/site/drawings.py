"""The rows and geometry of the outputs that the trade-off tools share."""

from __future__ import annotations

import numpy as np

from ...arrays import Column, Floats, Indices, cross, expand, least_per_run, norm, offsets_of
from ...geometry.shapes import LINE, SHELL, Shapes
from ...inputs.buildings import Town
from ...solvers.front import TIE, Front
from ...solvers.scores import Scores
from .answer import Drawing, Site

WIDTH = 0.001
"""Metres of width for what has no area or no length, so that a layer keeps one geometry type."""
SHAPES = np.array(["point", "segment", "area"], dtype=object)


def shape_of(vertices: Indices | list[int]) -> Column:
    """What a convex set is, from its number of vertices."""
    return SHAPES[np.minimum(vertices, 3) - 1]


def ribbons(a: Floats, b: Floats) -> Floats:
    """The rectangle, `WIDTH` wide, around each segment or point: (n, 4, 2)."""
    length = norm(b - a)[:, None]
    ahead = np.where(length > 0, (b - a) / np.where(length > 0, length, 1), [1, 0]) * WIDTH / 2
    left = ahead[:, ::-1] * [-1, 1]
    a = a - ahead
    b = b + ahead
    return np.stack([a - left, b - left, b + left, a + left], axis=1)


def polygons(vertices: Floats, offsets: Indices) -> Shapes:
    """Convex rings as valid anticlockwise polygons: those too thin for that become ribbons."""
    counts = np.diff(offsets)
    first = offsets[:-1]
    ring, rank = expand(counts)
    local = vertices - vertices[first].take(ring, axis=0)
    following = np.roll(local, -1, axis=0)  # all rings start at 0, 0, so this closes each
    twice_area = np.add.reduceat(cross(local, following), first)
    perimeter = np.add.reduceat(norm(following - local), first)
    is_thin = np.abs(twice_area) <= perimeter * WIDTH / 20

    # A thin ring's ends: the vertex farthest from its first, and the one farthest from that.
    thin = np.flatnonzero(is_thin[ring])
    a = vertices[thin[least_per_run(ring[thin], -norm(local[thin]))]]
    spread = norm(vertices[thin] - a.repeat(counts[is_thin], axis=0))
    b = vertices[thin[least_per_run(ring[thin], -spread)]]

    sizes = np.where(is_thin, 4, counts)
    turned = np.where(twice_area[ring] < 0, counts[ring] - 1 - rank, rank) + first[ring]
    xy = np.empty((sizes.sum(), 2))
    is_ribbon = is_thin.repeat(sizes)
    xy[is_ribbon] = ribbons(a, b).reshape(-1, 2)
    xy[~is_ribbon] = vertices.take(turned[~is_thin[ring]], axis=0)
    return Shapes.each(xy, offsets_of(sizes), SHELL)


def coordinates(town: Town, points: Floats, prefix: str = "") -> dict[str, Column]:
    """The columns x and y of these points, in the layer's CRS."""
    x, y = town.frame.back(points).T
    return {f"{prefix}x": x, f"{prefix}y": y}


def m_opt(town: Town, vertices: Floats, front: Front, shapes: Shapes | None = None) -> Drawing:
    """The row of M_OPT. `front` is that on all land, and `x` and `y` are the middle of the set."""
    columns = {
        "shape": shape_of([len(vertices)]),
        **coordinates(town, vertices.mean(axis=0)[None]),
        "total": front.total[:1],
        "mean": front.mean[:1],
    }
    return Drawing(columns, shapes or polygons(vertices, np.array([0, len(vertices)])))


def c_opt(vertices: Floats, front: Front, shapes: Shapes | None = None) -> Drawing:
    """The row of C_OPT. A single point is drawn as a line `WIDTH` long."""
    ends = vertices[[0, -1]]
    if norm(ends[1] - ends[0]) < WIDTH:
        outline = ribbons(ends[:1], ends[1:])[0]
        ends = (outline[:2] + outline[:1:-1]) / 2
    columns = {"shape": shape_of([len(vertices)]), "worst": front.worst[-1:]}
    return Drawing(columns, shapes or Shapes.of_paths([ends], LINE))


def buildings(town: Town, chosen: Indices, shapes: Shapes | None = None) -> Drawing:
    """Some of the buildings, as points or with a shape for each."""
    points = town.points[chosen]
    columns = {"site_fid": town.ids(chosen), **coordinates(town, points, "site_")}
    return Drawing(columns, shapes or Shapes.of_points(points))


def fvd(town: Town, regions: list[tuple[int, Floats]]) -> Drawing:
    """The rows of FVD: each farthest building with its region."""
    farthest, rings = zip(*regions)
    return buildings(town, np.array(farthest), Shapes.of_paths(rings, SHELL))


def along(front: Front, worst: Floats) -> Floats:
    """How far from the median end to the center end each worst is."""
    span = front.worst[0] - front.worst[-1]
    return np.clip((front.worst[0] - worst) / span, 0, 1) if span > TIE else worst * 0 + 0.5


def rates(front: Front) -> Floats:
    """The mean that is paid for each unit of worst saved, on the way to the next row."""
    saved = -np.diff(front.worst)
    saved[saved <= TIE * front.jump[:-1]] = np.nan  # a jump between ties has no rate
    return np.append(np.diff(front.mean) / saved, np.nan)


def front_rows(town: Town, front: Front, points: Floats, **more: Floats) -> Drawing:
    """The rows of FRONT, at their sites' `points`, with any `more` columns."""
    columns = {
        "step": np.arange(len(front)),
        **coordinates(town, points),
        "worst": front.worst,
        "total": front.total,
        "mean": front.mean,
        "rate": rates(front),
        "jump": front.jump,
        "along": along(front, front.worst),
    }
    return Drawing({**columns, **more}, Shapes.of_points(points))


def steps(front: Front, step: Indices, end: Indices, shape: Column, shapes: Shapes) -> Drawing:
    """Pieces of the Pareto set, each from row `step` of the front to row `end`."""
    columns = {
        "step": step,
        "shape": shape,
        "worst_from": front.worst[step],
        "worst_to": front.worst[end],
        "mean_from": front.mean[step],
        "mean_to": front.mean[end],
        "along": along(front, (front.worst[step] + front.worst[end]) / 2),
    }
    return Drawing(columns, shapes)


def sites(town: Town, named: list[Site]) -> Drawing:
    """The rows of SITES."""
    points = np.array([site.point for site in named])
    scores = Scores(*np.array([site.score for site in named]).T)
    columns = {
        "role": np.array([site.role for site in named], dtype=object),
        "total": scores.mean * town.weights.sum,
        **scores._asdict(),
        **coordinates(town, points),
    }
    return Drawing(columns, Shapes.of_points(points))
