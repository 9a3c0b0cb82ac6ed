"""From a road layer's lines and rules to the network."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...arrays import Floats, Indices, norm, sums
from ...declared.prepareroads import CROSSINGS, STARTUP
from ...geometry.shapes import Shapes
from ...geometry.welding import CLEARANCE, Lines, weld
from ...messages import Feedback, tr
from ...solvers.roads.network import Network
from ...solvers.scatter import Spread, width_of
from ...units import percent
from ..given import Given
from ..source import Source
from .overture.segments import as_tagged
from .rules import Rules, read_rules
from .stored import read_spread, read_timing

_WHOLE = 0.9  # the share of the length that a sound network has in its main part
_MANY_PIECES = 10  # from which the roads get a warning, however short the pieces are
_HIGHEST = 9000.0  # metres; a z beyond it, such as -9999, stands for no data


@dataclass(frozen=True)
class Roads:
    """A road layer as it is driven: its `rules`, its joined `lines`, and their `network`.

    `kmh` is for each edge of `lines`, forwards and back. Every trip takes `startup` seconds more,
    and real trips scatter about it by `spread`. Both are 0 for none, and when costs are metres.
    """

    source: Source
    rules: Rules
    lines: Lines
    kmh: Floats
    network: Network
    startup: float
    spread: Spread

    def retimed(self, kmh: Floats, startup: float, spread: Spread) -> Roads:
        """The same roads at these speeds, in seconds. The network's edges keep their numbers."""
        network = _network(self.lines, self.rules, kmh, True)
        return replace(self, kmh=kmh, network=network, startup=startup, spread=spread)

    @cached_property
    def rows(self) -> Indices:
        """The feature of each edge of the network. Of several in one place, it is the first."""
        keys = np.sort(self.lines.ends, axis=1) @ [len(self.lines.nodes), 1]
        return self.lines.row[np.unique(keys, return_index=True)[1]]


def read_roads(
    given: Given, source: Source, shapes: Shapes, timed: bool, feedback: Feedback
) -> Roads:
    """The roads of a layer whose lines in the frame are `shapes`, in seconds if `timed`."""
    source, shapes, shares, connectors = as_tagged(source, shapes, feedback)
    steps = norm(np.diff(shapes.xy, axis=0))[shapes.edges]
    lengths = sums(shapes.owner[shapes.path_of(shapes.edges)], steps, len(source.ids))
    rules = read_rules(given, source, lengths / shares, timed, feedback)
    shapes = shapes.take((rules.kmh.any(axis=1) & (lengths > 0))[shapes.owner])
    if not len(shapes):
        raise source.error(tr("no line is a road that is open. Check its fields and its filter."))
    feedback.progress(0.2)
    heights = _heights(source, shapes, rules, feedback)
    lines, *counts = weld(shapes, heights, rules.layer, rules.snap, given[CROSSINGS])
    _tell_of_joins(source, counts, rules.snap.max(), feedback)
    if connectors:
        lines = connectors.joined(lines, rules.layer)
        lines = lines.separated(connectors.levels(lines, source, feedback))
    elif rules.freeways:
        lines = lines.separated(rules.freeways.levels(lines, rules.names, source, feedback))

    kmh = rules.kmh[lines.row]
    kmh[lines.is_link] = kmh[lines.is_link].max(axis=1, keepdims=True)
    network = _network(lines, rules, kmh, timed)
    feedback.progress(0.8)
    _tell_of_pieces(source, network, feedback)
    startup = read_timing(given, source, STARTUP) if timed else 0.0
    spread = read_spread(given, source) if timed else 0.0
    if startup or spread:
        text = tr("every trip takes {startup:.3g} s to start, and the spread is {spread:.2g}.")
        feedback.info(source.say(text.format(startup=startup, spread=width_of(spread))))
    return Roads(source, rules, lines, kmh, network, startup, spread)


def _tell_of_joins(source: Source, counts: list[int], snap: float, feedback: Feedback) -> None:
    """Logs how many gaps were closed, crossings joined and overpasses kept apart."""
    gaps, crossings, overpasses = counts
    texts = [
        tr(
            "a gap was closed at {count:,} places, where a line ends within {snap:g} m of another.",
            "a gap was closed at 1 place, where a line ends within {snap:g} m of another.",
            gaps,
            snap=snap,
        ),
        tr(
            "lines that cross were joined at {count:,} places.",
            "lines that cross were joined at 1 place.",
            crossings,
        ),
        tr(
            "at {count:,} places one road passes over another, and does not join it.",
            "at 1 place one road passes over another, and does not join it.",
            overpasses,
        ),
    ]
    for count, text in zip(counts, texts):
        if count:
            feedback.info(source.say(text))


def _network(lines: Lines, rules: Rules, kmh: Floats, timed: bool) -> Network:
    paces = np.where(kmh > 0, 3.6 / np.where(kmh > 0, kmh, 1) if timed else 1.0, np.inf)
    return Network.of(lines, paces, rules.frontage[lines.row])


def _heights(source: Source, shapes: Shapes, rules: Rules, feedback: Feedback) -> Floats:
    """Each vertex's height in metres, or NaN."""
    first = shapes.offsets[:-1].repeat(shapes.counts)
    last = (shapes.offsets[1:] - 1).repeat(shapes.counts)
    if rules.heights is not None:
        along = np.r_[0, np.cumsum(norm(np.diff(shapes.xy, axis=0)))]
        share = (along - along[first]) / np.maximum(along[last] - along[first], 1e-9)
        start, end = rules.heights[shapes.owner].repeat(shapes.counts, axis=0).T
        return np.where(share == 0, start, np.where(share == 1, end, start + share * (end - start)))
    if shapes.z is None:
        return np.full(len(shapes.xy), np.nan)
    z = shapes.z * (source.crs.unit if source.crs and source.crs.is_projected else 1)
    z[~(np.abs(z) < _HIGHEST)] = np.nan
    # A line with no heights is usually stored with zeros. Zero is a height only if other lines
    # come down to it, and mostly do so where they meet such a line's end.
    is_flat = np.logical_and.reduceat(z == 0, shapes.offsets[:-1]).repeat(shapes.counts)
    is_known = ~is_flat & ~np.isnan(z)
    places = shapes.xy @ [1, 1j]
    tips = places[np.r_[first[is_flat], last[is_flat]]]
    is_low = np.abs(z) <= CLEARANCE
    low, high = (np.isin(tips, places[is_known & each]) for each in (is_low, ~is_low))
    if is_flat.any() and is_known.any() and (not is_low[is_known].any() or high.sum() > low.sum()):
        text = tr(
            "{count:,} lines have z = 0 throughout, which is taken as no height.",
            "1 line has z = 0 throughout, which is taken as no height.",
            len(np.unique(first[is_flat])),
        )
        feedback.info(source.say(text))
        z[is_flat] = np.nan
    return z


def _tell_of_pieces(source: Source, network: Network, feedback: Feedback) -> None:
    """Logs the main network's share of the roads, as a warning if they are broken up."""
    share = network.lengths[network.is_main].sum() / network.lengths.sum()
    pieces = len(np.unique(network.pieces))
    text = tr(
        "the main network, where every place can be reached from every other, has {share} of "
        "the roads' length.",
        share=percent(share),
    )
    is_broken = share < _WHOLE or pieces >= _MANY_PIECES
    if is_broken and pieces > 1:
        advice = tr(
            "The roads fall into {pieces:,} pieces. If these should meet, split or snap them: "
            "“Prepare and check roads” does that, and shows where."
        )
        text += " " + advice.format(pieces=pieces)
    (feedback.warn if is_broken else feedback.info)(source.say(text))
