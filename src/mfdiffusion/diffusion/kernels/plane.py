"""The whole q_n x q_p plane in one pass, for models without endorsement.

Decisions are drawn ahead, so being informed is monotone in q_p. A household's state is then one
byte for each q_n, its level: the position of the lowest q_p at which it is informed.
"""

from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Array, Bools, Floats
from mfdiffusion.diffusion.kernels.draws import (
    SPLIT,
    Ranker,
    exact_rank,
    fill_buckets,
    period_key,
    uniform,
)
from mfdiffusion.diffusion.kernels.listening import Listening
from mfdiffusion.diffusion.kernels.sums import Tally, add_moments, redraw_leader_sets
from mfdiffusion.native.jit import helper, i64, kernel, u64
from mfdiffusion.native.lanes import WIDTH, fill, load, maximum, minimum, store
from mfdiffusion.networks.graph import Graph

MAX_LEVELS = SPLIT - 1


class Plane(NamedTuple):
    """The kernel's memory. `bars[takes, rank]` is the lowest level that such a teller passes on."""

    bars: Array
    takes: Array
    takers: Array
    level: Array
    offered: Array
    buckets: Array
    ends: Array
    histogram: Floats
    # The histogram's own memory, with each sum's levels and lanes as one row.
    cells: Floats


def make_plane(graph: Graph, tally: Tally, levels: int) -> Plane:
    rank = np.arange(256)[:, None]
    # A non-taker stays silent at the q_n below its draw; a taker, at the q_p below it.
    bars = np.array([np.where(np.arange(WIDTH) < rank, levels, 0), rank.repeat(WIDTH, 1)], np.uint8)
    level, offered, ends = np.empty((3, graph.size + 1, WIDTH), np.uint8)
    takes, takers = np.empty(graph.size, np.uint8), np.empty(graph.size + 1, np.uint32)
    buckets, histogram = (
        np.empty(len(graph.target), np.uint16),
        np.empty((tally.sums, levels + 1, WIDTH)),
    )
    cells = histogram.reshape(tally.sums, -1)
    return Plane(bars, takes, takers, level, offered, buckets, ends, histogram, cells)


@kernel
def simulate_plane(
    graph: Graph,
    first: Listening,
    later: Listening,
    first_told: Bools,
    chance: Floats,
    ranker: Ranker,
    lanes: int,
    periods: int,
    stream: np.uint64,
    replicates: int,
    tally: Tally,
    plane: Plane,
    totals: Floats,
) -> None:
    """Add each replicate's moments to `totals[q_p, moment, q_n]`. The ranker has q_n, then q_p."""
    never, takes, histogram = len(totals), plane.takes, plane.histogram
    for replicate in range(replicates):
        decisions, count = period_key(stream, replicate, 0), 0
        level, offered = plane.level, plane.offered
        for household in range(len(chance)):
            takes[household] = uniform(decisions, household) < chance[household]
            plane.takers[count] = household
            count += i64(takes[household])
            start = fill(np.uint8(0 if first_told[household] else never))
            store(level, household, start)
            store(offered, household, start)
        for period in range(1, periods):  # Those told in the last period never decide.
            key = period_key(stream, replicate, period)
            _talk(first if period == 1 else later, key, ranker, plane, level, offered)
            level, offered = offered, level

        redraw_leader_sets(tally, graph, takes)
        for row in range(histogram.size // WIDTH):
            store(histogram, row, fill(0.0))
        _count(tally, plane, plane.takers[:count], level, lanes)
        _count_alone(tally, graph, plane, plane.takers[:count], level, lanes)
        for position in range(never):  # Running sums along q_p give the sums at each grid point.
            add_moments(tally.formulas, histogram, position, totals[position])
            for row in range(position, tally.sums * (never + 1), never + 1):
                store(histogram, row + 1, load(histogram, row + 1) + load(histogram, row))


@helper
def _talk(
    slots: Listening, key: np.uint64, ranker: Ranker, plane: Plane, level: Array, offered: Array
) -> None:
    fill_buckets(key, slots.offset, plane.buckets)
    for number in range(len(slots.hearer)):
        lowest = load(level, slots.hearer[number])
        for slot in range(u64(slots.start[number]), u64(slots.start[number + 1])):
            teller = slots.teller[slot]
            took = plane.takes[teller]
            rank = ranker.ranks[took, plane.buckets[slot]]
            if rank == SPLIT:
                rank = exact_rank(ranker.cuts, took, key, slots.offset[slot])
            bar = load(plane.bars, u64(took) << u64(8) | u64(rank))
            lowest = minimum(lowest, maximum(load(level, teller), bar))
        store(offered, slots.hearer[number], lowest)


@helper
def _enter(all_cells: Floats, row: int, levels: Array, at: int, lanes: int, weight: float) -> None:
    """Add a term to one sum, in each lane at the level from which it counts.

    Cells are numbered through from the first level, which saves a multiplication for each.
    """
    cells, own = all_cells[row], levels[at]
    if lanes > WIDTH // 2:  # A fixed count is unrolled.
        for lane in range(u64(WIDTH)):
            cells[u64(own[lane]) * u64(WIDTH) + lane] += weight
    else:
        for lane in range(u64(lanes)):
            cells[u64(own[lane]) * u64(WIDTH) + lane] += weight


@helper
def _count(tally: Tally, plane: Plane, takers: Array, level: Array, lanes: int) -> None:
    for number in range(len(tally.linear_sum)):
        for household in takers:
            weight = tally.linear_weight[number, household]
            if weight != 0:
                _enter(plane.cells, tally.linear_sum[number], level, household, lanes, weight)
    spare = len(plane.takes)
    for first in takers:
        for pair in range(tally.pairs_from[first], tally.pairs_from[first + 1]):
            second = u64(tally.pairs[u64(pair), 1])
            if plane.takes[second]:
                store(plane.ends, spare, maximum(load(level, first), load(level, second)))
                row, weight = tally.pairs[pair, 2], tally.pair_weight[pair]
                _enter(plane.cells, row, plane.ends, spare, lanes, weight)


@helper
def _count_alone(
    tally: Tally, graph: Graph, plane: Plane, takers: Array, level: Array, lanes: int
) -> None:
    """A household is alone up to the level at which its first taking neighbour is informed."""
    histogram, ends, size = plane.histogram, plane.ends, len(plane.takes)
    never = histogram.shape[1] - 1
    for number in range(len(tally.alone_sum)):
        taking, everyone = tally.alone_sum[number], tally.alone_sum[number] + 1
        averaged, households = tally.alone_averaged[number], 0.0
        for household in range(size):
            store(ends, household, fill(np.uint8(never)))
        for taker in takers:
            if tally.alone_counted[number, taker]:
                own = load(level, taker)
                for edge in range(u64(graph.start[taker]), u64(graph.start[taker + 1])):
                    store(ends, graph.target[edge], minimum(load(ends, graph.target[edge]), own))
        for household in range(size):
            if averaged[household]:
                households += 1
                _enter(plane.cells, everyone, ends, household, lanes, -1.0)
        for taker in takers:
            if averaged[taker]:
                store(ends, size, maximum(load(level, taker), load(ends, taker)))
                _enter(plane.cells, taking, level, taker, lanes, 1.0)
                _enter(plane.cells, taking, ends, size, lanes, -1.0)
        lowest = everyone * (never + 1)
        store(histogram, lowest, load(histogram, lowest) + fill(households))
