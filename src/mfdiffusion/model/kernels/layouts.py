"""The edges that can carry news, laid out for the grid kernels. An edge's place is its slot.

There is a layout for the first period, when only those told first can talk, and one for later ones.
"""

from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Array, Bools, Ints
from mfdiffusion.model.kernels.draws import offsets
from mfdiffusion.villages.graph import Graph


class Telling(NamedTuple):
    """The edges in order of who hears along them. Household i's slots begin at `start[i]`."""

    start: Ints
    # By slot: who tells, who hears, and the offset of the edge's random draws.
    teller: Array
    hearer: Array
    offset: Array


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


def telling(graph: Graph, first_told: Bools) -> tuple[Telling, Telling]:
    first, later = _edges_with_news(graph, first_told)
    return _sort_by_hearer(graph, first), _sort_by_hearer(graph, later)


def listening(graph: Graph, first_told: Bools) -> tuple[Listening, Listening]:
    first, later = _edges_with_news(graph, first_told)
    return _group_by_hearer(graph, first), _group_by_hearer(graph, later)


def _edges_with_news(graph: Graph, first_told: Bools) -> tuple[Ints, Ints]:
    later = np.flatnonzero(~first_told[graph.target])
    return later[first_told[graph.source[later]]], later


def _sort_by_hearer(graph: Graph, edges: Ints) -> Telling:
    edges = edges[_order(graph.target[edges], graph.size)]
    hearer = graph.target[edges]
    return Telling(
        start=hearer.searchsorted(np.arange(graph.size + 1)),
        teller=graph.source[edges].astype(np.uint32),
        hearer=hearer.astype(np.uint32),
        offset=offsets(edges),
    )


def _order(numbers: Ints, most: int) -> Ints:
    """A stable argsort, through narrow integers, which numpy sorts by radix."""
    return numbers.astype(np.min_scalar_type(most)).argsort(kind="stable")


def _group_by_hearer(graph: Graph, edges: Ints) -> Listening:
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
    )
