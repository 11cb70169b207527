"""The whole q_n x q_p plane in one pass, for models without endorsement.

Decisions are drawn ahead, so being informed is monotone in q_p. A household's state is then one
byte for each q_n, its level: the position of the lowest q_p at which it is informed. The values of
q_n are the lanes of a vector. One level past the last q_p means that it is never informed.

Each term of a sum is entered in a histogram, at the level from which it counts. Running totals
along the levels then give the sum at every grid point.
"""

from functools import lru_cache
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
from mfdiffusion.diffusion.kernels.layouts import Telling
from mfdiffusion.diffusion.kernels.sums import Tally, add_moments, redraw_leader_sets
from mfdiffusion.native.jit import helper, i64, kernel, u64
from mfdiffusion.native.lanes import WIDTH, any_lane, fill, load, maximum, minimum, store, zero_rows
from mfdiffusion.networks.graph import Graph

# The ranks on both axes must be below SPLIT, and each axis has one more rank than values.
MAX_LEVELS = SPLIT - WIDTH - 2


class Plane(NamedTuple):
    """The kernel's working memory."""

    # `lowest_telling[rank]` is, in each lane, the lowest level at which a teller tells
    # along an edge whose draw has that rank.
    lowest_telling: Array
    # By household, whether it takes up if it hears. Then a list of those who do.
    takes: Array
    takers: Array
    # Each household's levels, in this period and the next.
    level: Array
    next_level: Array
    # By slot: whether its teller takes up, and the bucket of this period's draw.
    teller_takes: Array
    buckets: Array
    # Levels that are worked out for the sums: a row for each household, and a spare one.
    term_level: Array
    # A list of the households that cease to be alone: see `_enter_alone`.
    ceasing: Array
    # `histogram[sum, level, lane]`, whose last level is never read, and its running totals.
    histogram: Floats
    sums: Floats
    # The histogram's own memory, with each sum's levels and lanes as one row.
    cells: Floats


def make_plane(graph: Graph, tally: Tally, lanes: int, levels: int) -> Plane:
    """The memory for a plane that has `lanes` values of q_n, and `levels` values of q_p."""
    level, next_level, term_level = zero_rows((3, graph.size + 1), np.uint8)
    histogram = zero_rows((tally.sums, levels + 1), float)
    return Plane(
        lowest_telling=_lowest_telling(lanes, levels),
        takes=np.empty(graph.size, np.uint8),
        takers=np.empty(graph.size + 1, np.uint32),
        level=level,
        next_level=next_level,
        teller_takes=np.empty(len(graph.target), np.uint8),
        buckets=np.empty(len(graph.target), np.uint16),
        term_level=term_level,
        ceasing=np.empty(graph.size + 1, np.uint32),
        histogram=histogram,
        sums=zero_rows((tally.sums,), float),
        cells=histogram.reshape(tally.sums, -1),
    )


@lru_cache(maxsize=16)
def _lowest_telling(lanes: int, levels: int) -> Array:
    # A non-taker is silent in the lanes whose q_n is below its draw, and tells at all levels in
    # the others. A taker tells in all lanes, from the first q_p that is above its draw.
    by_rank = zero_rows((lanes + 1 + levels + 1,), np.uint8)
    by_rank[: lanes + 1] = np.where(np.arange(WIDTH) < np.arange(lanes + 1)[:, None], levels, 0)
    by_rank[lanes + 1 :] = np.arange(levels + 1)[:, None]
    return by_rank


@kernel
def simulate_plane(
    graph: Graph,
    first: Telling,
    later: Telling,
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
    """Add each replicate's moments to `totals[q_p, moment, q_n]`.

    `chance` is each household's of taking up. The ranker's axes are q_n and q_p, and `lanes` is
    the number of values of q_n.
    """
    never, takes = len(totals), plane.takes
    for replicate in range(replicates):
        decisions = period_key(stream, replicate, 0)
        level, next_level = plane.level, plane.next_level
        taker_count = 0
        for household in range(len(chance)):
            takes[household] = uniform(decisions, household) < chance[household]
            # Every household is written. The next one overwrites it unless it is counted.
            plane.takers[taker_count] = household
            taker_count += i64(takes[household])
            store(level, household, fill(np.uint8(0 if first_told[household] else never)))
        for period in range(1, periods):  # Those told in the last period never decide.
            edges = first if period == 1 else later
            if period <= 2:  # Each layout has its own slots.
                for slot in range(u64(len(edges.teller))):
                    plane.teller_takes[slot] = takes[edges.teller[slot]]
            _talk(edges, period_key(stream, replicate, period), ranker, plane, level, next_level)
            level, next_level = next_level, level

        redraw_leader_sets(tally, graph, takes)
        _enter_takers(tally, plane, plane.takers[:taker_count], level, lanes)
        _enter_alone(tally, graph, plane, plane.takers[:taker_count], level, lanes)
        _add_up_levels(tally, plane, totals)


@helper
def _talk(
    edges: Telling, key: np.uint64, ranker: Ranker, plane: Plane, level: Array, next_level: Array
) -> None:
    """One period of talk. A household hears at the levels where a neighbour knows and tells."""
    for household in range(len(plane.takes)):
        store(next_level, household, load(level, household))
    fill_buckets(key, edges.offset, plane.teller_takes, plane.buckets)
    for slot in range(u64(len(edges.teller))):
        rank = ranker.ranks[plane.buckets[slot]]
        if rank == SPLIT:
            rank = exact_rank(ranker.cuts, key, edges.offset[slot], plane.teller_takes[slot])
        told_from = maximum(load(level, edges.teller[slot]), load(plane.lowest_telling, rank))
        hearer = edges.hearer[slot]
        store(next_level, hearer, minimum(load(next_level, hearer), told_from))


@helper
def _add_up_levels(tally: Tally, plane: Plane, totals: Floats) -> None:
    """Add the moments at each level to `totals`, and empty the histogram for the next replicate."""
    histogram, sums, levels = plane.histogram, plane.sums, plane.histogram.shape[1]
    for number in range(tally.sums):
        store(sums, number, fill(0.0))
    for level in range(len(totals)):
        # What counts at a level counts at all above it.
        for number in range(tally.sums):
            store(sums, number, load(sums, number) + load(histogram, number * levels + level))
            store(histogram, number * levels + level, fill(0.0))
        add_moments(tally.formulas, sums, totals[level])


@helper
def _enter(
    all_cells: Floats, sum_number: int, levels: Array, row: int, lanes: int, weight: float
) -> None:
    """Add a term to one sum of the histogram, in each lane at the level in `levels[row]`.

    Cells are numbered through from the first level, which saves a multiplication for each.
    """
    cells, level = all_cells[sum_number], levels[row]
    if lanes > WIDTH // 2:  # The compiler unrolls a loop of fixed length.
        for lane in range(u64(WIDTH)):
            cells[u64(level[lane]) * u64(WIDTH) + lane] += weight
    else:
        for lane in range(u64(lanes)):
            cells[u64(level[lane]) * u64(WIDTH) + lane] += weight


@helper
def _enter_takers(tally: Tally, plane: Plane, takers: Array, level: Array, lanes: int) -> None:
    """Enter the linear sums and those of pairs. A pair counts once both are informed."""
    for number in range(len(tally.linear_sum)):
        for household in takers:
            weight = tally.linear_weight[number, household]
            if weight != 0:
                _enter(plane.cells, tally.linear_sum[number], level, household, lanes, weight)
    spare = len(plane.takes)
    for first in takers:
        for pair in range(u64(tally.pairs_from[first]), u64(tally.pairs_from[first + 1])):
            second = u64(tally.pairs[pair, 1])
            if plane.takes[second]:
                store(plane.term_level, spare, maximum(load(level, first), load(level, second)))
                sum_number, weight = tally.pairs[pair, 2], tally.pair_weight[pair]
                _enter(plane.cells, sum_number, plane.term_level, spare, lanes, weight)


@helper
def _enter_alone(
    tally: Tally, graph: Graph, plane: Plane, takers: Array, level: Array, lanes: int
) -> None:
    """Enter the counts of households, and of takers, that have no taking neighbour.

    A household is alone up to the level at which its first taking neighbour is informed.
    """
    histogram, alone_until = plane.histogram, plane.term_level
    size, never = len(plane.takes), histogram.shape[1] - 1
    spare = size
    for number in range(len(tally.alone_sum)):
        takers_sum, everyone_sum = tally.alone_sum[number], tally.alone_sum[number] + 1
        averaged = tally.alone_averaged[number]
        for household in range(size):
            store(alone_until, household, fill(np.uint8(never)))
        for taker in takers:
            if tally.alone_counted[number, taker]:
                takes_from = load(level, taker)
                for edge in range(u64(graph.start[taker]), u64(graph.start[taker + 1])):
                    neighbour = graph.target[edge]
                    store(alone_until, neighbour, minimum(load(alone_until, neighbour), takes_from))

        # All count from the lowest level, and each is taken off where it ceases to be alone.
        # Many are alone at all levels, or at none. The rest are listed, without a branch.
        households, listed = 0, u64(0)
        for household in range(u64(size)):
            until = load(alone_until, household)
            counts = averaged[household] & any_lane(until > fill(np.uint8(0)))
            households += i64(counts)
            plane.ceasing[listed] = household
            listed += u64(counts & any_lane(fill(np.uint8(never)) > until))
        for household in plane.ceasing[:listed]:
            _enter(plane.cells, everyone_sum, alone_until, household, lanes, -1.0)
        # A taker counts from the level at which it hears, and is taken off in the same way.
        for taker in takers:
            if averaged[taker]:
                store(alone_until, spare, maximum(load(level, taker), load(alone_until, taker)))
                _enter(plane.cells, takers_sum, level, taker, lanes, 1.0)
                _enter(plane.cells, takers_sum, alone_until, spare, lanes, -1.0)
        lowest = everyone_sum * (never + 1)
        store(histogram, lowest, load(histogram, lowest) + fill(float(households)))
