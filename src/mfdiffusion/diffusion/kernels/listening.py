"""A graph laid out for kernels in which each household gathers what its neighbours say."""

from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Array, Bools
from mfdiffusion.diffusion.kernels.draws import offsets
from mfdiffusion.networks.graph import Graph


class Listening(NamedTuple):
    """`hearer[n]` listens on the slots from `start[n]` to `start[n + 1]`.

    A slot has its `teller`, and the `offset` of that edge's draws. Hearers are in order of their
    number of slots, so that the processor foresees where each one's loop ends.
    """

    hearer: Array
    start: Array
    teller: Array
    offset: Array


def listening(graph: Graph, first_told: Bools) -> tuple[Listening, Listening]:
    """In the first period, when only those told first can talk, and in the later ones."""
    useful = ~first_told[graph.target]
    return _lay_out(graph, useful & first_told[graph.source]), _lay_out(graph, useful)


def _lay_out(graph: Graph, kept: Bools) -> Listening:
    edges = np.flatnonzero(kept)
    slots = np.bincount(graph.target[edges], minlength=graph.size)
    hearers = slots.argsort(kind="stable")
    # Narrow integers are sorted by radix.
    place = hearers.argsort().astype(np.min_scalar_type(graph.size))
    edges = edges[place[graph.target[edges]].argsort(kind="stable")]
    hearers = hearers[slots[hearers] > 0]
    start = np.append(0, slots[hearers].cumsum())
    narrow = (part.astype(np.uint32) for part in (hearers, start, graph.source[edges]))
    return Listening(next(narrow), next(narrow), next(narrow), offsets(edges))
