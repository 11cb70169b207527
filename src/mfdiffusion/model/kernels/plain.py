"""The model, one grid point and one draw at a time. The fast kernels must equal this."""

import math
from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Array, Bools, Floats, Ints
from mfdiffusion.model.kernels.draws import period_key, uniform
from mfdiffusion.native.jit import helper, kernel, u64
from mfdiffusion.villages.graph import Graph

NEVER = 0


class Memory(NamedTuple):
    """The kernel's working memory."""

    # By edge: the chance that its target tells its source, which is 0 until the target has decided.
    is_told: Floats
    # By household, the weighted share of takers among those who told it.
    taking_share: Floats
    # By edge, the one that runs the other way. By household, a counter for finding those.
    reverse: Ints
    next_edge: Ints


def make_memory(graph: Graph) -> Memory:
    size, edges = graph.size, len(graph.target)
    return Memory(np.empty(edges), np.empty(size), np.empty(edges, np.int64), np.empty(size, int))


@kernel
def simulate_plain(
    graph: Graph,
    first_told: Bools,
    index: Floats,
    teller_weight: Floats,
    tells: Floats,
    endorsement: float,
    outside: Floats,
    initial: float,
    periods: int,
    stream: np.uint64,
    informed_in: Array,
    takes: Bools,
    told_along: Bools,
    memory: Memory,
) -> None:
    """Fill a row of `informed_in` and `takes`, both zero at first, for each replicate.

    `tells[took, edge]` is the chance in a period that the edge's source tells its target.
    `informed_in` is the period at whose start a household knows, and in which it decides.
    Those told in the last period have `periods + 1`, and never decide. `outside` is each
    household's chance of hearing from outside in a round, or empty. Unless `told_along` is empty,
    its row marks each edge along which a household was told in the round in which it heard.
    """
    size, start, target = len(index), graph.start, graph.target
    taking_share = memory.taking_share
    _find_reverse_edges(graph, memory)
    for replicate in range(len(takes)):
        informed, took = informed_in[replicate], takes[replicate]
        # The households' items make the decisions. Those after them say who knows at the start.
        decisions = period_key(stream, replicate, 0)
        for household in range(size):
            knows = initial > 0 and uniform(decisions, size + household) < initial
            informed[household] = 1 if first_told[household] or knows else NEVER
            taking_share[household] = 0.0
        for edge in range(len(target)):
            memory.is_told[edge] = 0.0

        for period in range(1, periods + 1):
            for household in range(size):
                if informed[household] == period:
                    log_odds = index[household] + endorsement * taking_share[household]
                    took[household] = uniform(decisions, household) < 1 / (1 + math.exp(-log_odds))
                    chances = tells[u64(took[household])]
                    for edge in range(u64(start[household]), u64(start[household + 1])):
                        memory.is_told[u64(memory.reverse[edge])] = chances[edge]

            talk = period_key(stream, replicate, period)
            for hearer in range(size):
                if informed[hearer] != NEVER:
                    continue
                hears = False  # Without a branch, which the processor could not foresee.
                for edge in range(u64(start[hearer]), u64(start[hearer + 1])):
                    hears |= _is_told_along(edge, memory, talk)
                if endorsement != 0 and hears:
                    taking_share[hearer] = _share(hearer, graph, memory, talk, teller_weight, took)
                if len(told_along) and hears:
                    for edge in range(u64(start[hearer]), u64(start[hearer + 1])):
                        is_told = _is_told_along(edge, memory, talk)
                        told_along[replicate, memory.reverse[edge]] = is_told
                if len(outside):
                    item = len(target) + hearer  # After those of the edges.
                    hears |= uniform(talk, item) < outside[hearer]
                informed[hearer] = period + 1 if hears else NEVER


@helper
def _is_told_along(edge: int, memory: Memory, talk: np.uint64) -> bool:
    """Whether the target of an edge tells its source, in the period that has this key."""
    return bool(uniform(talk, memory.reverse[edge]) < memory.is_told[edge])


@helper
def _share(
    hearer: int, graph: Graph, memory: Memory, talk: np.uint64, weight: Floats, took: Bools
) -> float:
    """The weighted share of takers among those who tell a household in this period."""
    tellers = taking_tellers = 0.0
    for edge in range(u64(graph.start[hearer]), u64(graph.start[hearer + 1])):
        if _is_told_along(edge, memory, talk):
            teller = graph.target[edge]
            tellers += weight[teller]
            taking_tellers += weight[teller] * took[teller]
    return taking_tellers / tellers if tellers else 0.0


@helper
def _find_reverse_edges(graph: Graph, memory: Memory) -> None:
    """Edges are sorted, so those that enter a household come in the order of those that leave."""
    for household in range(len(memory.next_edge)):
        memory.next_edge[household] = graph.start[household]
    for edge in range(len(graph.target)):
        memory.reverse[edge] = memory.next_edge[graph.target[edge]]
        memory.next_edge[graph.target[edge]] += 1
