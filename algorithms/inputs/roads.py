"""The road network, and how buildings and sites join it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .. import limits
from ..arrays import Floats, Indices
from ..declared.parameters import COST, DEFAULT_SPEED, ONEWAY, ROADS, SPACING, SPEED
from ..geometry.nearest import Joins, join
from ..messages import Feedback, tr
from ..solvers.roads.network import Network, Trips
from ..units import Cost
from . import tags
from .buildings import Town
from .given import Given
from .places import Places, read_segments

_FAR_FROM_ROAD = 500.0
_WHOLE = 0.9  # the share of the length that a sound network has in its main piece
_MANY_PIECES = 10


@dataclass(frozen=True)
class Routes:
    """Trips to the buildings on a network that has a node for each place and each cut asked for.

    `starts[i]` are the nodes of the i-th layer of places; a trip from one includes its leg.
    `sites` are the road's own vertices and the cuts.
    """

    network: Network
    trips: Trips
    starts: list[Indices]
    sites: Indices

    @classmethod
    def build(
        cls,
        given: Given,
        town: Town,
        layers: list[Places],
        feedback: Feedback,
        spacing: float = np.inf,
    ) -> Routes:
        main, rest = _networks(given, town, feedback)
        limits.check_spacing(spacing, main.lengths.sum(), SPACING.default)
        buildings = _join(town, main, rest, feedback)
        places = [_join(layer, main, rest, feedback) for layer in layers]
        edge, share = main.spaced(spacing)
        network, nodes, buildings = main.cut(
            np.concatenate([edge, *(joins.segment for joins in places)]),
            np.concatenate([share, *(joins.share for joins in places)]),
            buildings,
        )
        pace = 3.6 / given[DEFAULT_SPEED] if given[COST] == Cost.SECONDS else 1.0
        legs = np.concatenate([[], *(joins.leg for joins in places)]) * pace
        trips = Trips.of(network.matrix(nodes[len(edge) :], legs), network, buildings, pace)
        sizes = np.cumsum([len(joins.leg) for joins in places], dtype=int)
        starts = np.split(len(network.nodes) + np.arange(len(legs)), sizes)[:-1]
        sites = np.concatenate([np.arange(len(main.nodes)), nodes[: len(edge)]])
        return cls(network, trips, starts, sites)


def _networks(given: Given, town: Town, feedback: Feedback) -> tuple[Network, Network]:
    """The main network, and the roads that are not part of it."""
    source, speed, oneway = given[ROADS], given.get(SPEED), given.get(ONEWAY)
    segments, rows = read_segments(source, town, feedback)
    paces = np.ones((len(source.ids), 2))
    if given[COST] == Cost.SECONDS:
        kmh = np.full(len(paces), given[DEFAULT_SPEED])
        if speed is not None:
            kmh = tags.speeds(source, speed, given[DEFAULT_SPEED], feedback)
        paces *= 3.6 / kmh[:, None]
    elif speed is not None:
        feedback.warn(tr("SPEED is not used, since COST is metres."))
    if oneway is not None:
        paces[tags.directions(source, oneway, feedback)[:, None] == [-1, 1]] = np.inf

    network = Network.of(segments, paces[rows])
    is_main, pieces = network.main_edges(), network.count_pieces()
    if not is_main.any():
        text = tr("no road leads back to where it starts. Check the ONEWAY field, or leave it out.")
        raise source.error(text)
    share = network.lengths[is_main].sum() / network.lengths.sum()
    text = tr(
        "the main network, where every place can be reached from every other, has {share:.1%} of "
        "the roads' length.",
        share=share,
    )
    is_broken = share < _WHOLE or pieces >= _MANY_PIECES
    if is_broken and pieces > 1:
        advice = tr(
            "The roads fall into {pieces:,} pieces. Lines join only where they share a vertex: "
            "if these should meet, split or snap them first."
        )
        text += " " + advice.format(pieces=pieces)
    (feedback.warn if is_broken else feedback.info)(source.say(text))
    return network.only(is_main), network.only(~is_main)


def _join(places: Town | Places, main: Network, rest: Network, feedback: Feedback) -> Joins:
    joins = main.snapped(join(places.points, *main.segments, feedback.progress))
    source = places.source
    if len(rest.ends):
        cut_off = join(places.points, *rest.segments, feedback.progress).leg < joins.leg - 0.001
        if cut_off.any():
            text = tr(
                "for {count:,} of its places ({features}) the nearest road cannot be reached or "
                "left: it is cut off, or a one-way dead end. They join the main network instead, "
                "by a straight leg.",
                count=int(cut_off.sum()),
                features=source.features(places.rows[cut_off]),
            )
            feedback.warn(source.say(text))
    warn_of_long_legs(places, joins.leg, tr("the main network"), feedback)
    return joins


def warn_of_long_legs(places: Town | Places, legs: Floats, way: str, feedback: Feedback) -> None:
    far = legs > _FAR_FROM_ROAD
    if far.any():
        text = tr(
            "for {count:,} of its places ({features}) it is far to {way}: over {limit:g} m, and "
            "up to {most:,.0f} m. That straight leg counts in full.",
            count=int(far.sum()),
            way=way,
            limit=_FAR_FROM_ROAD,
            most=legs.max(),
            features=places.source.features(places.rows[far]),
        )
        feedback.warn(places.source.say(text))
