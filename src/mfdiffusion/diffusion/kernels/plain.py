"""The model, one grid point and one draw at a time. The fast kernels must equal this."""

import math

import numpy as np

from mfdiffusion.core.arrays import Array, Bools, Floats
from mfdiffusion.diffusion.kernels.draws import period_key, uniform
from mfdiffusion.native.jit import kernel
from mfdiffusion.networks.graph import Graph

NEVER = 0


@kernel
def simulate_plain(
    graph: Graph,
    first_told: Bools,
    index: Floats,
    teller_weight: Floats,
    q_n: float,
    q_p: float,
    endorsement: float,
    outside: Floats,
    initial: float,
    periods: int,
    stream: np.uint64,
    informed_in: Array,
    takes: Bools,
    heard_from: Floats,
) -> None:
    """Fill a row of `informed_in` and `takes`, both zero at first, for each replicate.

    `informed_in` is the period at whose start a household knows, and in which it decides.
    Those told in the last period have `periods + 1`, and never decide. `outside` is each
    household's chance of hearing from outside in a round, or empty. `heard_from` is working
    memory: the summed weights of a household's tellers, and of those among them who took up.
    """
    size, start, target = len(index), graph.start, graph.target
    tellers, taking_tellers = heard_from[0], heard_from[1]
    for replicate in range(len(takes)):
        informed, took = informed_in[replicate], takes[replicate]
        # The households' items make the decisions. Those after them say who knows at the start.
        decisions = period_key(stream, replicate, 0)
        for household in range(size):
            knows = initial > 0 and uniform(decisions, size + household) < initial
            informed[household] = 1 if first_told[household] or knows else NEVER
            tellers[household] = taking_tellers[household] = 0.0

        for period in range(1, periods + 1):
            for household in range(size):
                if informed[household] == period:
                    heard = tellers[household]
                    share = taking_tellers[household] / heard if heard else 0.0
                    chance = 1 / (1 + math.exp(-(index[household] + endorsement * share)))
                    took[household] = uniform(decisions, household) < chance

            talk = period_key(stream, replicate, period)
            for teller in range(size):
                if informed[teller] == NEVER or informed[teller] > period:
                    continue
                for edge in range(start[teller], start[teller + 1]):
                    hearer = target[edge]
                    is_news = informed[hearer] == NEVER or informed[hearer] > period
                    if is_news and uniform(talk, edge) < (q_p if took[teller] else q_n):
                        informed[hearer] = period + 1
                        tellers[hearer] += teller_weight[teller]
                        taking_tellers[hearer] += teller_weight[teller] * took[teller]
            for hearer in range(len(outside)):
                item = len(target) + hearer  # After those of the edges.
                if informed[hearer] == NEVER and uniform(talk, item) < outside[hearer]:
                    informed[hearer] = period + 1
