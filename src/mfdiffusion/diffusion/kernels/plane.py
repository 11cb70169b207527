"""The whole q_n x q_p plane in one pass, for models without endorsement.

Decisions are drawn ahead, so being informed is monotone in q_p. A household's state is then one
byte for each q_n, its level: the position of the lowest q_p at which it is informed.
"""

import numpy as np

from mfdiffusion.core.arrays import Array, Bools, Floats
from mfdiffusion.diffusion.kernels.draws import Ranker, draw_all, period_key, rank, uniform
from mfdiffusion.diffusion.kernels.jit import helper, kernel
from mfdiffusion.diffusion.kernels.lanes import WIDTH, fill, load, maximum, minimum, store
from mfdiffusion.diffusion.kernels.sums import Tally, add_moments, redraw_leader_sets
from mfdiffusion.networks.graph import Graph

MAX_LEVELS = 255


@kernel
def simulate_plane(
    graph: Graph,
    first_told: Bools,
    chance: Floats,
    q_n: Ranker,
    q_p: Ranker,
    periods: int,
    stream: np.uint64,
    replicates: int,
    tally: Tally,
    totals: Floats,
) -> None:
    """Add each replicate's moments to `totals[q_p, moment, q_n]`."""
    size, lanes, never = len(chance), len(q_n.cuts) - 1, len(totals)
    takes = np.empty(size, np.bool_)
    level, offered = np.empty((size, WIDTH), np.uint8), np.empty((size, WIDTH), np.uint8)
    draws = np.empty(len(graph.target), np.uint32)
    histogram = np.empty((never + 1, tally.sums, WIDTH))
    scratch = np.empty((1, WIDTH), np.uint8)
    # Row r bars the r lowest q_n: those at which a non-taker with that draw stays silent.
    silent = np.empty((WIDTH + 1, WIDTH), np.uint8)
    for row in range(WIDTH + 1):
        for lane in range(WIDTH):
            silent[row, lane] = never if lane < row else 0

    for replicate in range(replicates):
        decisions = period_key(stream, replicate, 0)
        for household in range(size):
            takes[household] = uniform(decisions, household) < chance[household]
            start = fill(np.uint8(0 if first_told[household] else never))
            store(level, household, start)
            store(offered, household, start)
        for period in range(1, periods):  # Those told in the last period never decide.
            draw_all(period_key(stream, replicate, period), draws)
            _talk(graph, takes, draws, q_n, q_p, silent, level, offered)

        redraw_leader_sets(tally, graph, takes)
        for row in range((never + 1) * tally.sums):
            store(histogram, row, fill(0.0))
        _count(tally, takes, level, lanes, histogram)
        _count_alone(tally, graph, takes, level, lanes, scratch, histogram)
        _accumulate(tally, histogram, totals)


@helper
def _talk(
    graph: Graph,
    takes: Bools,
    draws: Array,
    q_n: Ranker,
    q_p: Ranker,
    silent: Array,
    level: Array,
    offered: Array,
) -> None:
    for teller in range(len(takes)):
        own = load(level, teller)
        edges = range(np.uint64(graph.start[teller]), np.uint64(graph.start[teller + 1]))
        if takes[teller]:
            for edge in edges:
                offer = maximum(own, fill(np.uint8(rank(q_p, draws[edge]))))
                hearer = graph.target[edge]
                store(offered, hearer, minimum(load(offered, hearer), offer))
        else:
            for edge in edges:
                offer = maximum(own, load(silent, rank(q_n, draws[edge])))
                hearer = graph.target[edge]
                store(offered, hearer, minimum(load(offered, hearer), offer))
    for household in range(len(takes)):
        store(level, household, load(offered, household))


@helper
def _count(tally: Tally, takes: Bools, level: Array, lanes: int, histogram: Floats) -> None:
    """Enter each term of the linear and pair sums at the level from which it counts."""
    for household in range(np.uint64(len(takes))):
        if takes[household]:
            for number in range(len(tally.linear_sum)):
                weight = tally.linear_weight[number, household]
                if weight != 0:
                    row = np.uint64(tally.linear_sum[number])
                    for lane in range(np.uint64(lanes)):
                        histogram[level[household, lane], row, lane] += weight
    for pair in range(len(tally.pairs)):
        first, second = np.uint64(tally.pairs[pair, 0]), np.uint64(tally.pairs[pair, 1])
        if takes[first] & takes[second]:
            row, weight = np.uint64(tally.pairs[pair, 2]), tally.pair_weight[pair]
            for lane in range(np.uint64(lanes)):
                histogram[max(level[first, lane], level[second, lane]), row, lane] += weight


@helper
def _count_alone(
    tally: Tally,
    graph: Graph,
    takes: Bools,
    level: Array,
    lanes: int,
    ends: Array,
    histogram: Floats,
) -> None:
    """A household is alone up to the level at which its first taking neighbour is informed."""
    never = len(histogram) - 1
    for number in range(len(tally.alone_sum)):
        takers, everyone = tally.alone_sum[number], tally.alone_sum[number] + 1
        averaged, counted = tally.alone_averaged[number], tally.alone_counted[number]
        households = 0.0
        for household in range(np.uint64(len(takes))):
            if not averaged[household]:
                continue
            households += 1
            end = fill(np.uint8(never))
            for edge in range(graph.start[household], graph.start[household + np.uint64(1)]):
                other = np.uint64(graph.target[np.uint64(edge)])
                barred = np.uint8(np.uint8(takes[other] & counted[other]) - np.uint8(1))
                end = minimum(end, load(level, other) | fill(barred))
            store(ends, 0, end)
            for lane in range(np.uint64(lanes)):
                histogram[ends[0, lane], np.uint64(everyone), lane] -= 1
            if takes[household]:
                for lane in range(np.uint64(lanes)):
                    begins = level[household, lane]
                    histogram[begins, np.uint64(takers), lane] += 1
                    histogram[max(begins, ends[0, lane]), np.uint64(takers), lane] -= 1
        store(histogram, everyone, load(histogram, everyone) + fill(households))


@helper
def _accumulate(tally: Tally, histogram: Floats, totals: Floats) -> None:
    """Running sums along q_p turn the histograms into the sums at each grid point."""
    for position in range(len(totals)):
        here, above = histogram[position], histogram[position + 1]
        add_moments(tally.formulas, here, totals[position])
        for row in range(tally.sums):
            store(above, row, load(above, row) + load(here, row))
