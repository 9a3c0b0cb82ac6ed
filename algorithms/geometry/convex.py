"""Convex polygons, as arrays of their vertices in anticlockwise order."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, Indices, cross, offsets_of


def rectangle(a: Floats, b: Floats) -> Floats:
    """The axis-parallel rectangle between opposite corners: shape (..., 4, 2)."""
    low = np.minimum(a, b)[..., None, :]
    high = np.maximum(a, b)[..., None, :]
    return np.where([[0, 0], [1, 0], [1, 1], [0, 1]], high, low)


def corners(ring: Floats, tolerance: float) -> Floats:
    """A convex ring without repeats, anticlockwise from its leftmost vertex.

    A segment is left with two vertices and a point with one.
    """
    kept = ring[np.abs(ring - np.roll(ring, 1, axis=0)).max(axis=1) > tolerance]
    if len(kept) < 2:
        return ring[:1]
    if cross(kept - kept[0], np.roll(kept, -1, axis=0) - kept[0]).sum() < 0:
        kept = kept[::-1]
    return np.roll(kept, -np.lexsort(kept.T[::-1])[0], axis=0)


def clip(ring: Floats, normals: Floats, limits: Floats) -> Floats:
    """The part of a polygon in which `normals · u <= limits`. It may be empty."""
    while len(ring) and len(limits):
        excess = normals @ ring.T - limits[:, None]
        depth = excess.max(axis=1)
        deepest = int(depth.argmax())
        if depth[deepest] <= 0:
            break
        ring = _cut(ring, excess[deepest])
        # The deepest cut settles most of the others, and what does not cut now never will.
        depth[deepest] = 0
        normals = normals[depth > 0]
        limits = limits[depth > 0]
    return ring


def _cut(ring: Floats, excess: Floats) -> Floats:
    """The part of a polygon where a linear function, given at its vertices, is at most 0."""
    kept = []
    vertices = np.column_stack([ring, excess]).tolist()
    for (x0, y0, before), (x, y, now) in zip([vertices[-1], *vertices], vertices):
        if min(before, now) < 0 < max(before, now):
            share = before / (before - now)
            kept.append((x0 + (x - x0) * share, y0 + (y - y0) * share))
        if now <= 0:
            kept.append((x, y))
    return np.array(kept).reshape(-1, 2)


def staircase_hulls(stairs: Floats, stops: Indices) -> tuple[Floats, Indices]:
    """The convex hull of each run of boxes, as vertices and the offset of each hull.

    Box i spans `stairs[i]` to `stairs[i + 1]`, each coordinate is monotone,
    and run j holds the boxes from `stops[j]` up to `stops[j + 1]`.
    """
    x, y = np.ascontiguousarray(stairs.T)
    runs = np.arange(len(stops) - 1)
    # A hull is two chains between the ends of its run: one past the corners that are
    # reached along x first, and one back past those reached along y first.
    ends = np.repeat(stops, 2)[1:-1]
    chain = np.insert(np.repeat(runs, np.diff(stops)), ends, runs.repeat(2))
    turn = 1 if (x[-1] - x[0]) * (y[-1] - y[0]) >= 0 else -1
    halves = []
    for corner_x, corner_y, side in [(x[1:], y[:-1], turn), (x[:-1], y[1:], -turn)]:
        cx = np.insert(corner_x, ends, x[ends])
        cy = np.insert(corner_y, ends, y[ends])
        kept = _convex_chains(cx, cy, chain, side)
        halves.append((np.column_stack([cx[kept], cy[kept]]), chain[kept]))
    (out, out_run), (back, back_run) = halves
    inner = np.flatnonzero((back_run[1:-1] == back_run[:-2]) & (back_run[1:-1] == back_run[2:]))
    inner = inner[::-1] + 1
    run = np.concatenate([out_run, back_run[inner]])
    vertices = np.concatenate([out, back[inner]])[np.argsort(run, kind="stable")]
    return vertices, offsets_of(np.bincount(run))


def _convex_chains(x: Floats, y: Floats, chain: Indices, side: int) -> Indices:
    """The vertices left when all that do not turn to `side` are dropped, again and again."""
    kept = np.flatnonzero(np.r_[True, (np.diff(x) != 0) | (np.diff(y) != 0) | (np.diff(chain) > 0)])
    while True:
        dx = np.diff(x[kept])
        dy = np.diff(y[kept])
        run = chain[kept]
        inside = (run[:-2] == run[2:]) & (side * (dx[:-1] * dy[1:] - dy[:-1] * dx[1:]) <= 0)
        if not inside.any():
            return kept
        kept = kept[np.r_[True, ~inside, True]]
