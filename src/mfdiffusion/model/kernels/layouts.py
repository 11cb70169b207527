"""The edges that can carry news, laid out for the grid kernels. An edge's place is its slot.

There is a layout for the first period, when only those told first can talk, and one for later ones.
"""

from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Array, Bools, Floats, Ints
from mfdiffusion.model.kernels.draws import offsets
from mfdiffusion.model.network import Network
from mfdiffusion.native.lanes import WIDTH

# A slot's `shrink` counts in units of 2 to the minus this.
SHRINK_BITS = 16
# An edge that is weaker never tells, and its weakness could overflow.
WEAKEST = 1e-100


class Telling(NamedTuple):
    """The edges in order of who hears along them. Household i's slots begin at `start[i]`."""

    start: Ints
    # By slot: who tells, who hears, and the offset of the edge's random draws.
    teller: Array
    hearer: Array
    offset: Array
    # By slot: 1 over the edge's strength, and the lesser of that and 1. They are empty if all
    # strengths are 1. An edge's draw, times its shrink, is below any rate at which it tells.
    weakness: Floats
    shrink: Array


class Listening(NamedTuple):
    """The edges grouped by the household that hears along them.

    `hearer[n]` listens on the slots from `start[n]` to `start[n + 1]`. Hearers are in order of
    their number of slots, so that the processor foresees where each one's loop ends.
    """

    hearer: Array
    start: Array
    # By slot: who tells, and the offset of the edge's random draws.
    teller: Array
    offset: Array
    # As in `Telling`.
    weakness: Floats


def telling(network: Network, first_told: Bools) -> tuple[Telling, Telling]:
    first, later = _edges_with_news(network, first_told)
    return _sort_by_hearer(network, first), _sort_by_hearer(network, later)


def listening(network: Network, first_told: Bools) -> tuple[Listening, Listening]:
    first, later = _edges_with_news(network, first_told)
    return _group_by_hearer(network, first), _group_by_hearer(network, later)


def _edges_with_news(network: Network, first_told: Bools) -> tuple[Ints, Ints]:
    graph, strength = network
    has_news = ~first_told[graph.target]
    later = np.flatnonzero(has_news if strength is None else has_news & (strength > WEAKEST))
    return later[first_told[graph.source[later]]], later


def _weakness(network: Network, edges: Ints) -> Floats:
    if network.strength is None or (network.strength[edges] == 1).all():
        return np.zeros(0)
    return 1 / network.strength[edges]


def _sort_by_hearer(network: Network, edges: Ints) -> Telling:
    graph = network.graph
    edges = edges[_order(graph.target[edges], graph.size)]
    hearer = graph.target[edges]
    weakness = _weakness(network, edges)
    shrink = np.zeros(len(weakness) + -len(weakness) % WIDTH, np.uint32)
    shrink[: len(weakness)] = np.minimum(weakness, 1) * 2**SHRINK_BITS
    return Telling(
        start=hearer.searchsorted(np.arange(graph.size + 1)),
        teller=graph.source[edges].astype(np.uint32),
        hearer=hearer.astype(np.uint32),
        offset=offsets(edges),
        weakness=weakness,
        shrink=shrink,
    )


def _order(numbers: Ints, most: int) -> Ints:
    """A stable argsort, through narrow integers, which numpy sorts by radix."""
    return numbers.astype(np.min_scalar_type(most)).argsort(kind="stable")


def _group_by_hearer(network: Network, edges: Ints) -> Listening:
    graph = network.graph
    slot_counts = np.bincount(graph.target[edges], minlength=graph.size)
    hearers = slot_counts.argsort(kind="stable")
    place_of_hearer = hearers.argsort()
    edges = edges[_order(place_of_hearer[graph.target[edges]], graph.size)]
    hearers = hearers[slot_counts[hearers] > 0]
    return Listening(
        hearer=hearers.astype(np.uint32),
        start=np.append(0, slot_counts[hearers].cumsum()).astype(np.uint32),
        teller=graph.source[edges].astype(np.uint32),
        offset=offsets(edges),
        weakness=_weakness(network, edges),
    )
