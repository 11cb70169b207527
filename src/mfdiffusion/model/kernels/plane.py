"""The whole q_n x q_p plane in one pass, for models without endorsement.

Decisions are drawn ahead, so being informed is monotone in q_p. A household's state is then one
byte for each q_n, its level: the position of the lowest q_p at which it is informed. The values of
q_n are the lanes of a vector. One level past the last q_p means that it is never informed.

Most draws are too high to tell their hearer anything new, and are sifted out 32 at a time.
`histogram.py` turns the levels into moments.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Array, Bools, Floats
from mfdiffusion.model.kernels.draws import (
    BUCKETS,
    SPLIT,
    Ranker,
    buckets_below,
    buckets_of,
    exact_rank,
    make_ranker,
    period_key,
    uniform,
    weighted_rank,
)
from mfdiffusion.model.kernels.histogram import Histogram, add_up_levels, enter_terms
from mfdiffusion.model.kernels.layouts import SHRINK_BITS, Telling
from mfdiffusion.model.kernels.sums import BATCH, Tally, redraw_leader_sets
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
from mfdiffusion.villages.graph import Graph

# The ranks on both axes must be below SPLIT, and each axis has one more rank than values.
MAX_LEVELS = SPLIT - WIDTH - 2


class Axes(NamedTuple):
    """What the kernel looks up about the values of q_n and q_p."""

    # Its first axis is q_p, for the draws of takers, and its second is q_n.
    ranker: Ranker
    # `lowest_telling[rank]` is, in each lane, the lowest level at which a teller tells
    # along an edge whose draw has that rank.
    lowest_telling: Array
    # Only draws in buckets below `limit[k]` tell in any of the first k lanes. That includes all
    # of takers, unless k is 0.
    limit: Array


@lru_cache(maxsize=16)
def make_axes(q_n: tuple[float, ...], q_p: tuple[float, ...]) -> Axes:
    """For two sorted axes, of at most WIDTH and MAX_LEVELS values. Spare lanes repeat the last."""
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
    return Axes(ranker, lowest_telling, limit)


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
    # If the edges differ in strength: the draws' own buckets, before those above were shrunk.
    drawn: Array


def make_plane(graph: Graph) -> Plane:
    slots = len(graph.target) + WIDTH  # Lanes may reach past the last one.
    level, next_level = zero_rows((2, graph.size), np.uint8)
    return Plane(
        takes=np.empty(graph.size, np.uint8),
        takers=np.empty(graph.size + 1, np.uint32),
        everyone=np.ones(graph.size, np.uint8),
        level=level,
        next_level=next_level,
        teller_declines=np.zeros(slots, np.uint8),
        buckets=np.zeros(slots, np.uint16),
        limit=np.zeros(slots, np.uint16),
        drawn=np.zeros(slots, np.uint16),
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
    histogram: Histogram,
    totals: Floats,
) -> None:
    """Add each replicate's moments to `totals[q_p, moment, q_n]`.

    `chance` is each household's of taking up. The moments are measured on `graph`, and the news
    passes along `first` and `later`.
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
            key = period_key(stream, replicate, period)
            # With `weighted` a constant in each call, its tests are compiled out of the loops.
            if len(edges.weakness):
                _talk(edges, True, key, axes, plane, level, next_level)
            else:
                _talk(edges, False, key, axes, plane, level, next_level)
            level, next_level = next_level, level

        redraw_leader_sets(tally, graph, takes)
        enter_terms(histogram, tally, graph, takes, plane.takers[:taker_count], level)
        ends_batch = (replicate + 1) % BATCH == 0 or replicate + 1 == replicates
        add_up_levels(histogram, tally, ends_batch, totals)


@helper
def _set_limits(edges: Telling, axes: Axes, plane: Plane, level: Array, hearers: Array) -> None:
    """Give each slot the limit of the lanes in which its hearer has more to hear.

    Those are the first few, since levels fall as q_n rises. The slots of a household that is
    not marked in `hearers` get 0.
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
    edges: Telling,
    weighted: bool,
    key: np.uint64,
    axes: Axes,
    plane: Plane,
    level: Array,
    next_level: Array,
) -> None:
    """One period of talk. A household hears at the levels where a neighbour knows and tells."""
    ranker, declines, rows = axes.ranker, plane.teller_declines, len(edges.offset) // WIDTH
    for household in range(len(plane.takes)):
        store(next_level, household, load(level, household))
    for row in range(rows):
        if any_lane(load(plane.limit, row) > np.uint16(0)):
            buckets = buckets_of(key, edges.offset, row)
            if weighted:
                store(plane.drawn, row, buckets)
                shrunk = convert(buckets, np.uint32) * load(edges.shrink, row)
                buckets = convert(shrunk >> np.uint32(SHRINK_BITS), np.uint16)
            axis_start = convert(load(declines, row), np.uint16) * np.uint16(BUCKETS)
            store(plane.buckets, row, axis_start + buckets)
    for row in range(u64(rows)):
        may_tell = lane_bits(load(plane.limit, row) > load(plane.buckets, row))
        while may_tell:
            slot = row * u64(WIDTH) + lowest_bit(may_tell)
            may_tell &= may_tell - u64(1)  # Clears that bit.
            if weighted:
                bucket, weakness = plane.drawn[slot], edges.weakness[slot]
                rank = weighted_rank(
                    ranker, key, edges.offset[slot], declines[slot], bucket, weakness
                )
            else:
                rank = ranker.ranks[plane.buckets[slot]]
                if rank == SPLIT:
                    rank = exact_rank(ranker, key, edges.offset[slot], declines[slot])
            told_from = maximum(load(level, edges.teller[slot]), load(axes.lowest_telling, rank))
            hearer = edges.hearer[slot]
            store(next_level, hearer, minimum(load(next_level, hearer), told_from))
