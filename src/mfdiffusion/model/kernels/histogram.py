"""The plane kernel's moments, from the level at which each taker is informed in each lane.

Each term of a sum is entered in a histogram, at the level from which it counts. Running totals
along the levels then give the sum at every grid point.
"""

from typing import Any, NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Array, Floats
from mfdiffusion.model.kernels.sums import Tally, add_moment, is_lone_sum, pairs_of
from mfdiffusion.native.jit import helper, i64, u64
from mfdiffusion.native.lanes import (
    WIDTH,
    any_lane,
    convert,
    fill,
    load,
    maximum,
    minimum,
    store,
    zero_rows,
)
from mfdiffusion.villages.graph import Graph

# Lanes are entered in runs of this fixed length, which the compiler unrolls.
RUN = 8
LANE_NUMBERS = np.arange(WIDTH, dtype=np.uint16)


class Histogram(NamedTuple):
    """The histograms of all sums, and working memory."""

    # The number of lanes that are in use, and the level that stands for never, which is never read.
    lanes: int
    never: int
    # A row for each sum, in which level k of lane n is at `k * WIDTH + n`.
    cells: Floats
    # `sums[sum, lane]`, at one level.
    sums: Floats
    # A list of terms, with their weights and, for each lane, their cells. A term is written
    # whether or not it counts, and the next one overwrites it if not. That saves a branch.
    weights: Floats
    places: Array
    lane_numbers: Array
    # Each household's levels for `_enter_alone`.
    alone_until: Array


def make_histogram(graph: Graph, tally: Tally, lanes: int, levels: int) -> Histogram:
    """For a plane that has `lanes` values of q_n, and `levels` values of q_p."""
    return Histogram(
        lanes=lanes,
        never=levels,
        cells=zero_rows((tally.sums, levels + 1), float).reshape(tally.sums, -1),
        sums=zero_rows((tally.sums,), float),
        weights=np.empty(2 * graph.size + 1),
        places=zero_rows((2 * graph.size + 1,), np.uint16),
        lane_numbers=LANE_NUMBERS,
        alone_until=zero_rows((graph.size,), np.uint8),
    )


@helper
def enter_terms(
    histogram: Histogram, tally: Tally, graph: Graph, takes: Array, takers: Array, level: Array
) -> None:
    """Enter one replicate. `takes` marks, and `takers` lists, those who take up if they hear."""
    for number in range(len(tally.linear_sum)):
        terms = u64(0)
        for taker in takers:
            weight = tally.linear_weight[number, taker]
            _write_term(histogram, terms, load(level, taker), weight)
            terms += u64(weight != 0)
        _enter(histogram, tally.linear_sum[number], terms)
    for number in range(len(tally.pair_sum)):
        _enter_pairs(histogram, tally, number, graph, takes, takers, level)
    for number in range(len(tally.alone_sum)):
        _enter_alone(histogram, tally, number, graph, takers, level)


@helper
def add_up_levels(histogram: Histogram, tally: Tally, ends_batch: bool, totals: Floats) -> None:
    """Move what was entered to `totals[level, moment, lane]`, as moments.

    Sums that are only ever added stay in the histogram until a batch of replicates ends. Until
    then they count as 0.
    """
    cells, sums, zero = histogram.cells, histogram.sums, fill(0.0)
    for number in range(tally.sums):
        store(sums, number, zero)
    for level in range(histogram.never):
        for number in range(tally.sums):
            if ends_batch or tally.each_draw[number]:
                # What counts at a level counts at all above it.
                row = number * (histogram.never + 1) + level
                store(sums, number, load(sums, number) + load(cells, row))
                store(cells, row, zero)
        for moment in range(len(tally.formulas)):
            if ends_batch or not is_lone_sum(tally.formulas, moment):
                add_moment(tally.formulas, moment, sums, totals[level])


@helper
def _write_term(histogram: Histogram, position: int, levels: Any, weight: float) -> None:
    """Write a term to the list. It counts in each lane from that lane's level on."""
    first_of_level = convert(levels, np.uint16) * np.uint16(WIDTH)
    store(histogram.places, position, first_of_level + load(histogram.lane_numbers, 0))
    histogram.weights[position] = weight


@helper
def _enter(histogram: Histogram, sum_number: int, terms: int) -> None:
    """Add the first so many terms of the list to one sum."""
    cells = histogram.cells[sum_number]
    for term in range(terms):
        places, weight = histogram.places[term], histogram.weights[term]
        for first in range(u64(0), u64(histogram.lanes), u64(RUN)):
            for lane in range(u64(RUN)):
                cells[places[first + lane]] += weight


@helper
def _enter_pairs(
    histogram: Histogram,
    tally: Tally,
    number: int,
    graph: Graph,
    takes: Array,
    takers: Array,
    level: Array,
) -> None:
    """Enter one sum of pairs. A pair of takers counts once both are informed."""
    pairs = pairs_of(tally, graph, number)
    weights, counted = tally.pair_weight[number], tally.pair_counted[number]
    terms = u64(0)
    for one in takers:
        for edge in range(u64(pairs.start[one]), u64(pairs.start[one + 1])):
            other = u64(pairs.target[edge])
            if other > one:  # One entry serves both orders of a pair.
                break
            if takes[other]:
                weight = weights[one] * counted[other] + weights[other] * counted[one]
                _write_term(histogram, terms, maximum(load(level, one), load(level, other)), weight)
                terms += u64(1)
        if terms > len(takes):  # The list may have no room for the next taker's pairs.
            _enter(histogram, tally.pair_sum[number], terms)
            terms = u64(0)
    _enter(histogram, tally.pair_sum[number], terms)


@helper
def _enter_alone(
    histogram: Histogram, tally: Tally, number: int, graph: Graph, takers: Array, level: Array
) -> None:
    """Enter the counts of households, and of takers, that have no taking neighbour.

    A household is alone up to the level at which its first taking neighbour is informed.
    """
    alone_until, averaged = histogram.alone_until, tally.alone_averaged[number]
    takers_sum, everyone_sum = tally.alone_sum[number], tally.alone_sum[number] + 1
    lowest, never = fill(np.uint8(0)), fill(np.uint8(histogram.never))
    for household in range(len(averaged)):
        store(alone_until, household, never)
    for taker in takers:
        if tally.alone_counted[number, taker]:
            takes_from = load(level, taker)
            for edge in range(u64(graph.start[taker]), u64(graph.start[taker + 1])):
                neighbour = graph.target[edge]
                store(alone_until, neighbour, minimum(load(alone_until, neighbour), takes_from))

    # All count from the lowest level, and each is taken off where it ceases to be alone.
    # Those who are alone at all levels, or at none, need no term.
    households, terms = 0, u64(0)
    for household in range(u64(len(averaged))):
        until = load(alone_until, household)
        counts = averaged[household] & any_lane(until > lowest)
        households += i64(counts)
        _write_term(histogram, terms, until, -1.0)
        terms += u64(counts & any_lane(never > until))
    _write_term(histogram, terms, lowest, float(households))
    _enter(histogram, everyone_sum, terms + u64(1))

    # A taker counts from the level at which it hears, and is taken off in the same way.
    terms = u64(0)
    for taker in takers:
        hears, until = load(level, taker), load(alone_until, taker)
        counts = averaged[taker] & any_lane(until > hears)
        _write_term(histogram, terms, hears, 1.0)
        terms += u64(counts)
        _write_term(histogram, terms, maximum(hears, until), -1.0)
        terms += u64(counts & any_lane(never > until))
    _enter(histogram, takers_sum, terms)
