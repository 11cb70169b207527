"""A graph laid out for kernels in which each household gathers what its neighbours say."""

from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Array, Bools
from mfdiffusion.diffusion.kernels.draws import offsets
from mfdiffusion.networks.graph import Graph


class Listening(NamedTuple):
    """The edges that can carry news, grouped by the household that hears along them.

    An edge's place in this order is its slot. `hearer[n]` listens on the slots from `start[n]` to
    `start[n + 1]`. Hearers are in order of their number of slots, so that the processor foresees
    where each one's loop ends.
    """

    hearer: Array
    start: Array
    # By slot: who tells, and the offset of the edge's random draws.
    teller: Array
    offset: Array


def listening(graph: Graph, first_told: Bools) -> tuple[Listening, Listening]:
    """The layouts of the first period, when only those told first can talk, and of later ones."""
    can_be_news = ~first_told[graph.target]
    from_first_told = first_told[graph.source]
    return _lay_out(graph, can_be_news & from_first_told), _lay_out(graph, can_be_news)


def _lay_out(graph: Graph, is_kept: Bools) -> Listening:
    edges = np.flatnonzero(is_kept)
    slot_counts = np.bincount(graph.target[edges], minlength=graph.size)
    hearers = slot_counts.argsort(kind="stable")
    # As narrow integers, which numpy sorts by radix.
    place_of_hearer = hearers.argsort().astype(np.min_scalar_type(graph.size))
    edges = edges[place_of_hearer[graph.target[edges]].argsort(kind="stable")]
    hearers = hearers[slot_counts[hearers] > 0]
    return Listening(
        hearer=hearers.astype(np.uint32),
        start=np.append(0, slot_counts[hearers].cumsum()).astype(np.uint32),
        teller=graph.source[edges].astype(np.uint32),
        offset=offsets(edges),
    )
