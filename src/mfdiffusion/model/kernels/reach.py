"""What telling one more household first adds, for models without endorsement.

With decisions drawn ahead, a set of households reaches exactly what its members reach alone. So
a search from the new household can stop wherever the news has already arrived as early.
"""

from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Array, Bools, Floats, Ints
from mfdiffusion.model.kernels.draws import period_key, uniform
from mfdiffusion.native.jit import helper, kernel, u64
from mfdiffusion.villages.graph import Graph


class Search(NamedTuple):
    """The kernel's working memory."""

    # The households that one search has reached, and the period in which each knew before it.
    reached: Ints
    knew_in: Array
    # By household, whether it takes up if it hears.
    takes: Bools
    # In a period, a household tells `hearers[period]` from its `first_hearer` to the next one's.
    first_hearer: Array
    hearers: Array


def make_search(graph: Graph, periods: int) -> Search:
    return Search(
        reached=np.empty(graph.size, np.int64),
        knew_in=np.empty(graph.size, np.int16),
        takes=np.empty(graph.size, bool),
        first_hearer=np.empty((periods, graph.size + 1), np.int32),
        hearers=np.empty((periods, len(graph.target) + 1), np.int32),
    )


@kernel
def added_reach(
    graph: Graph,
    chance: Floats,
    tells: Floats,
    periods: int,
    stream: np.uint64,
    candidates: Ints,
    informed_in: Array,
    keep: bool,
    search: Search,
    gains: Ints,
) -> None:
    """Add to `gains[candidate]` its new takers, summed over replicates.

    `tells` is as in the plain kernel.
    `informed_in[replicate, household]` is the period in which the household decides so far, or
    more than `periods`. With `keep`, it is updated: the candidates are told for good.
    """
    reached, knew_in, takes = search.reached, search.knew_in, search.takes
    first_hearer, hearers = search.first_hearer, search.hearers
    for replicate in range(len(informed_in)):
        knows_in = informed_in[replicate]
        decisions = period_key(stream, replicate, 0)
        for household in range(len(chance)):
            takes[household] = uniform(decisions, household) < chance[household]
        for period in range(1, periods):
            key = period_key(stream, replicate, period)
            _list_hearers(graph, takes, tells, key, first_hearer[period], hearers[period])

        for number in range(len(candidates)):
            candidate = candidates[number]
            reached[0], knew_in[0] = candidate, knows_in[candidate]
            knows_in[candidate] = 1
            count = 1
            for period in range(1, periods):
                for slot in range(count):  # Fixed on entry: those told now talk next period.
                    if knew_in[slot] <= period:  # From here on it was talking anyway.
                        continue
                    teller = reached[slot]
                    for at in range(first_hearer[period, teller], first_hearer[period, teller + 1]):
                        hearer = hearers[period, at]
                        if knows_in[hearer] > period + 1:
                            reached[count], knew_in[count] = hearer, knows_in[hearer]
                            knows_in[hearer] = period + 1
                            count += 1
            for slot in range(count):
                is_new_taker = takes[reached[slot]] and knew_in[slot] > periods
                gains[number] += is_new_taker
                if not keep:
                    knows_in[reached[slot]] = knew_in[slot]


@helper
def _list_hearers(
    graph: Graph,
    takes: Bools,
    tells: Floats,
    key: np.uint64,
    first_hearer: Array,
    hearers: Array,
) -> None:
    """List whom each household would tell in one period, once for all candidates."""
    count = 0
    for teller in range(len(takes)):
        first_hearer[teller] = count
        chances = tells[u64(takes[teller])]
        for edge in range(graph.start[teller], graph.start[teller + 1]):
            # Every neighbour is written. The next one overwrites it unless it is counted.
            hearers[count] = graph.target[edge]
            count += uniform(key, edge) < chances[edge]
    first_hearer[len(takes)] = count
