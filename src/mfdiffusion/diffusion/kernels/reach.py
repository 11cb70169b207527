"""What telling one more household first adds, for models without endorsement.

With decisions drawn ahead, a set of households reaches exactly what its members reach alone. So
a search from the new household can stop wherever the news has already arrived as early.
"""

import numpy as np

from mfdiffusion.core.arrays import Array, Floats, Ints
from mfdiffusion.diffusion.kernels.draws import period_key, uniform
from mfdiffusion.diffusion.kernels.jit import kernel
from mfdiffusion.networks.graph import Graph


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
    gains: Ints,
) -> None:
    """Add to `gains[candidate]` the new deciders and new takers, summed over replicates.

    `informed_in[replicate, household]` is the period in which the household decides so far, or
    more than `periods`. With `keep`, it is updated: the candidates are told for good.
    """
    start, target = graph.start, graph.target
    reached, before = np.empty(len(chance), np.int64), np.empty(len(chance), np.int16)
    speaks = np.empty(len(chance))
    keys = np.empty(periods, np.uint64)
    for replicate in range(len(informed_in)):
        known = informed_in[replicate]
        for period in range(periods):
            keys[period] = period_key(stream, replicate, period)
        for number in range(len(candidates)):
            first = candidates[number]
            if known[first] == 1:
                continue
            reached[0], before[0], known[first] = first, known[first], 1
            count, decided = 1, 0
            for period in range(1, periods + 1):
                for slot in range(decided, count):
                    takes = uniform(keys[0], reached[slot]) < chance[reached[slot]]
                    speaks[slot] = q_p if takes else q_n
                    if before[slot] > periods:
                        gains[number, 0] += 1
                        gains[number, 1] += takes
                decided = count
                if period == periods:
                    break
                key = keys[period]
                for slot in range(decided):
                    if before[slot] <= period:  # From here on it was talking anyway.
                        continue
                    teller, q = reached[slot], speaks[slot]
                    for edge in range(start[teller], start[teller + 1]):
                        if uniform(key, edge) < q and known[target[edge]] > period + 1:
                            hearer = target[edge]
                            reached[count], before[count] = hearer, known[hearer]
                            known[hearer] = period + 1
                            count += 1
            if not keep:
                for slot in range(count):
                    known[reached[slot]] = before[slot]
