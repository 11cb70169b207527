"""What telling one more household first adds, for models without endorsement.

With decisions drawn ahead, a set of households reaches exactly what its members reach alone. So
a search from the new household can stop wherever the news has already arrived as early.
"""

from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Array, Bools, Floats, Ints
from mfdiffusion.diffusion.kernels.draws import period_key, uniform
from mfdiffusion.native.jit import helper, kernel
from mfdiffusion.networks.graph import Graph


class Search(NamedTuple):
    """The kernel's memory."""

    reached: Ints
    before: Array
    takes: Bools
    first_hearer: Array
    hearers: Array


def make_search(graph: Graph, periods: int) -> Search:
    size, edges = graph.size, len(graph.target)
    lists = np.empty((periods, size + 1), np.int32), np.empty((periods, edges + 1), np.int32)
    return Search(np.empty(size, np.int64), np.empty(size, np.int16), np.empty(size, bool), *lists)


@kernel
def added_reach(
    graph: Graph,
    chance: Floats,
    q_n: float,
    q_p: float,
    periods: int,
    stream: np.uint64,
    candidates: Ints,
    informed_in: Array,
    keep: bool,
    search: Search,
    gains: Ints,
) -> None:
    """Add to `gains[candidate]` its new takers, summed over replicates.

    `informed_in[replicate, household]` is the period in which the household decides so far, or
    more than `periods`. With `keep`, it is updated: the candidates are told for good.
    """
    size = len(chance)
    reached, before, takes = search.reached, search.before, search.takes
    first_hearer, hearers = search.first_hearer, search.hearers
    for replicate in range(len(informed_in)):
        known, decisions = informed_in[replicate], period_key(stream, replicate, 0)
        for household in range(size):
            takes[household] = uniform(decisions, household) < chance[household]
        for period in range(1, periods):
            key = period_key(stream, replicate, period)
            list_hearers(graph, takes, q_n, q_p, key, first_hearer[period], hearers[period])

        for number in range(len(candidates)):
            first = candidates[number]
            reached[0], before[0], known[first] = first, known[first], 1
            count = 1
            for period in range(1, periods):
                for slot in range(count):  # Fixed on entry: those told now talk next period.
                    if before[slot] <= period:  # From here on it was talking anyway.
                        continue
                    teller = reached[slot]
                    for at in range(first_hearer[period, teller], first_hearer[period, teller + 1]):
                        hearer = hearers[period, at]
                        if known[hearer] > period + 1:
                            reached[count], before[count] = hearer, known[hearer]
                            known[hearer] = period + 1
                            count += 1
            for slot in range(count):
                gains[number] += takes[reached[slot]] and before[slot] > periods
                if not keep:
                    known[reached[slot]] = before[slot]


@helper
def list_hearers(
    graph: Graph, takes: Bools, q_n: float, q_p: float, key: np.uint64, first: Array, hearers: Array
) -> None:
    """Whom each household would tell in one period, found once for all candidates."""
    count = 0
    for teller in range(len(takes)):
        first[teller], q = count, q_p if takes[teller] else q_n
        for edge in range(graph.start[teller], graph.start[teller + 1]):
            hearers[count] = graph.target[edge]
            count += uniform(key, edge) < q
    first[len(takes)] = count
