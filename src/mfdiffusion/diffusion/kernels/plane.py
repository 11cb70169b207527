"""The whole q_n x q_p plane in one pass, for models without endorsement.

Decisions are drawn ahead, so being informed is monotone in q_p. A household's state is then one
byte for each q_n, its level: the position of the lowest q_p at which it is informed. The values of
q_n are the lanes of a vector. One level past the last q_p means that it is never informed.

Most draws are too high to tell their hearer anything new. Those are sifted out 32 at a time.

Each term of a sum is entered in a histogram, at the level from which it counts. Running totals
along the levels then give the sum at every grid point.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Array, Bools, Floats
from mfdiffusion.diffusion.kernels.draws import (
    BUCKETS,
    SPLIT,
    Ranker,
    buckets_below,
    buckets_of,
    exact_rank,
    make_ranker,
    period_key,
    uniform,
)
from mfdiffusion.diffusion.kernels.layouts import Telling
from mfdiffusion.diffusion.kernels.sums import Tally, add_moments, pairs_of, redraw_leader_sets
from mfdiffusion.native.jit import helper, i64, kernel, u64
from mfdiffusion.native.lanes import (
    WIDTH,
    any_lane,
    convert,
    fill,
    lane_bits,
    load,
    lowest_bit,
    maximum,
    minimum,
    store,
    store_at,
    zero_rows,
)
from mfdiffusion.networks.graph import Graph

# The ranks on both axes must be below SPLIT, and each axis has one more rank than values.
MAX_LEVELS = SPLIT - WIDTH - 2


class Axes(NamedTuple):
    """What the kernel looks up about the values of q_n and q_p."""

    # The number of values of q_n. Any further lanes repeat the last.
    lanes: int
    # Its first axis is q_p, for the draws of takers, and its second is q_n.
    ranker: Ranker
    # `lowest_telling[rank]` is, in each lane, the lowest level at which a teller tells
    # along an edge whose draw has that rank.
    lowest_telling: Array
    # Only draws in buckets below `limit[k]` tell in any of the first k lanes.
    limit: Array


@lru_cache(maxsize=16)
def make_axes(q_n: tuple[float, ...], q_p: tuple[float, ...]) -> Axes:
    """For two sorted axes, of at most WIDTH and MAX_LEVELS values."""
    lanes, never, ranker = len(q_n), len(q_p), make_ranker(q_p, q_n)
    place_on_q_n = np.minimum(np.arange(WIDTH), lanes - 1)
    # A taker tells in all lanes, from the first q_p that is above its draw. A non-taker is silent
    # in the lanes whose q_n is below its draw, and tells at all levels in the others.
    lowest_telling = zero_rows((len(ranker.cuts),), np.uint8)
    by_takers, by_others = lowest_telling[: never + 1], lowest_telling[never + 1 :]
    by_takers[:] = np.arange(never + 1)[:, None]
    by_others[place_on_q_n < np.arange(lanes + 1)[:, None]] = never
    limit = np.zeros(WIDTH + 1, np.uint16)
    limit[1:] = buckets_below(ranker.cuts[never + 1 + place_on_q_n])
    return Axes(lanes, ranker, lowest_telling, limit)


class Plane(NamedTuple):
    """The kernel's working memory."""

    # By household, whether it takes up if it hears. Then a list of those who do.
    takes: Array
    takers: Array
    # 1 for each household.
    everyone: Array
    # Each household's levels, in this period and the next.
    level: Array
    next_level: Array
    # By slot: whether its teller declines, the bucket of this period's draw, and the limit that
    # the bucket must be below to bring the hearer any news.
    teller_declines: Array
    buckets: Array
    limit: Array
    # Levels that are worked out for the sums: a row for each household, and a spare one.
    term_level: Array
    # A list of the households that cease to be alone: see `_enter_alone`.
    ceasing: Array
    # `histogram[sum, level, lane]`, whose last level is never read, and its running totals.
    histogram: Floats
    sums: Floats
    # The histogram's own memory, with each sum's levels and lanes as one row.
    cells: Floats


def make_plane(graph: Graph, tally: Tally, levels: int) -> Plane:
    """The memory for a plane that has `levels` values of q_p."""
    slots = len(graph.target) + WIDTH  # Lanes may reach past the last one.
    level, next_level, term_level = zero_rows((3, graph.size + 1), np.uint8)
    histogram = zero_rows((tally.sums, levels + 1), float)
    return Plane(
        takes=np.empty(graph.size, np.uint8),
        takers=np.empty(graph.size + 1, np.uint32),
        everyone=np.ones(graph.size, np.uint8),
        level=level,
        next_level=next_level,
        teller_declines=np.zeros(slots, np.uint8),
        buckets=np.zeros(slots, np.uint16),
        limit=np.zeros(slots, np.uint16),
        term_level=term_level,
        ceasing=np.empty(graph.size + 1, np.uint32),
        histogram=histogram,
        sums=zero_rows((tally.sums,), float),
        cells=histogram.reshape(tally.sums, -1),
    )


@kernel
def simulate_plane(
    graph: Graph,
    first: Telling,
    later: Telling,
    first_told: Bools,
    chance: Floats,
    axes: Axes,
    periods: int,
    stream: np.uint64,
    replicates: int,
    tally: Tally,
    plane: Plane,
    totals: Floats,
) -> None:
    """Add each replicate's moments to `totals[q_p, moment, q_n]`.

    `chance` is each household's of taking up.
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
                    plane.teller_declines[slot] = not takes[edges.teller[slot]]
            # A non-taker who hears in the last round changes no sum.
            hearers = takes if period == periods - 1 else plane.everyone
            _set_limits(edges, axes, plane, level, hearers)
            _talk(edges, period_key(stream, replicate, period), axes, plane, level, next_level)
            level, next_level = next_level, level

        redraw_leader_sets(tally, graph, takes)
        _enter_takers(tally, graph, plane, plane.takers[:taker_count], level, axes.lanes)
        _enter_alone(tally, graph, plane, plane.takers[:taker_count], level, axes.lanes)
        _add_up_levels(tally, plane, totals)


@helper
def _set_limits(edges: Telling, axes: Axes, plane: Plane, level: Array, hearers: Array) -> None:
    """Give each slot the limit of the lanes in which its hearer has more to hear.

    Those are the first few, since levels fall as q_n rises. Slots of other hearers get 0.
    """
    for hearer in range(u64(len(hearers))):
        open_lanes = lowest_bit(~lane_bits(load(level, hearer) > np.uint8(0)))
        limit = fill(axes.limit[open_lanes * hearers[hearer]])
        # What spills past its own slots is overwritten by the next hearer.
        slot = edges.start[hearer]
        store_at(plane.limit, slot, limit)
        while slot + WIDTH < edges.start[hearer + u64(1)]:
            slot += WIDTH
            store_at(plane.limit, slot, limit)
    store_at(plane.limit, len(edges.teller), fill(np.uint16(0)))


@helper
def _talk(
    edges: Telling, key: np.uint64, axes: Axes, plane: Plane, level: Array, next_level: Array
) -> None:
    """One period of talk. A household hears at the levels where a neighbour knows and tells."""
    ranker, declines, rows = axes.ranker, plane.teller_declines, len(edges.offset) // WIDTH
    for household in range(len(plane.takes)):
        store(next_level, household, load(level, household))
    for row in range(rows):
        axis_start = convert(load(declines, row), np.uint16) * np.uint16(BUCKETS)
        store(plane.buckets, row, axis_start + buckets_of(key, edges.offset, row))
    for row in range(u64(rows)):
        may_tell = lane_bits(load(plane.limit, row) > load(plane.buckets, row))
        while may_tell:
            slot = row * u64(WIDTH) + lowest_bit(may_tell)
            may_tell &= may_tell - u64(1)  # Clears that bit.
            rank = ranker.ranks[plane.buckets[slot]]
            if rank == SPLIT:
                rank = exact_rank(ranker.cuts, key, edges.offset[slot], declines[slot])
            told_from = maximum(load(level, edges.teller[slot]), load(axes.lowest_telling, rank))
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
def _enter_takers(
    tally: Tally, graph: Graph, plane: Plane, takers: Array, level: Array, lanes: int
) -> None:
    """Enter the linear sums and those of pairs. A pair counts once both are informed."""
    for number in range(len(tally.linear_sum)):
        for household in takers:
            weight = tally.linear_weight[number, household]
            if weight != 0:
                _enter(plane.cells, tally.linear_sum[number], level, household, lanes, weight)
    spare = len(plane.takes)
    for number in range(len(tally.pair_sum)):
        pairs = pairs_of(tally, graph, number)
        weights, counted = tally.pair_weight[number], tally.pair_counted[number]
        for one in takers:
            for edge in range(u64(pairs.start[one]), u64(pairs.start[one + 1])):
                other = u64(pairs.target[edge])
                if other > one:  # One entry serves both orders of a pair.
                    break
                if plane.takes[other]:
                    weight = weights[one] * counted[other] + weights[other] * counted[one]
                    store(plane.term_level, spare, maximum(load(level, one), load(level, other)))
                    _enter(
                        plane.cells, tally.pair_sum[number], plane.term_level, spare, lanes, weight
                    )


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
