"""The sums over households from which the kernels make moments."""

from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Array, Bools, Floats, Ints
from mfdiffusion.native.jit import helper
from mfdiffusion.native.lanes import fill, load, store, where
from mfdiffusion.villages.graph import Graph

ABSENT = -1
# Weights are rounded to so many bits of their largest sum. Sums over a batch of replicates are then
# exact, and so the same in any order, for any grid or chunk.
WEIGHT_BITS = 49
BATCH = 2 ** (52 - WEIGHT_BITS)


class Tally(NamedTuple):
    """Numbered sums of take-up y, of three kinds, and the formulas that make moments of them.

    Each field that ends in `_sum` holds the numbers of the sums of one kind.
    """

    # How many sums there are.
    sums: int
    # Marks those that are multiplied or divided, and so are needed in each replicate. A moment
    # that is just one sum never uses these, so that it is added up alike in any company.
    each_draw: Bools
    # Sums of w_i y_i, with a row of weights for each.
    linear_sum: Ints
    linear_weight: Floats
    # Sums of w_i y_i y_j, over all households i and the counted j who are 1 or 2 steps from i.
    # `two_steps` links second neighbours, if any sum needs them.
    pair_sum: Ints
    pair_steps: Ints
    pair_weight: Floats
    pair_counted: Bools
    two_steps: Graph
    # Counts of takers who have no taking neighbour. The sum after each counts all who have none.
    # The masks say who is averaged over, and who counts as a neighbour.
    alone_sum: Ints
    alone_averaged: Bools
    alone_counted: Bools
    # The leaders' sets that follow the simulated decisions. A row gives the first of their two rows
    # of `linear_weight`, and the switches `overlapping_leader_sets` and `matlab_single_leader`.
    redrawn: Ints
    leader: Bools
    # A moment is (a - b c) / d, for a row (a, b, c, d) of sums' numbers. b, c and d may be ABSENT.
    formulas: Ints


@helper
def pairs_of(tally: Tally, graph: Graph, number: int) -> Graph:
    """The graph whose edges are the terms of one sum of pairs."""
    return graph if tally.pair_steps[number] == 1 else tally.two_steps


@helper
def redraw_leader_sets(tally: Tally, graph: Graph, takes: Array) -> None:
    """Set the weights of the leaders' sets from one draw's decisions, as `leader_sets` has them."""
    size, weight, scale = len(takes), tally.linear_weight, 2.0 ** (WEIGHT_BITS - 1)
    for number in range(len(tally.redrawn)):
        near_taking, overlapping, matlab_single_leader = tally.redrawn[number]
        near_other = near_taking + 1
        for row in range(near_taking, near_other + 1):
            leaders = 0
            for household in range(size):
                weight[row, household] = 0.0
            for household in range(size):
                if tally.leader[household] and takes[household] == (row == near_taking):
                    leaders += 1
                    for edge in range(graph.start[household], graph.start[household + 1]):
                        weight[row, graph.target[edge]] = 1.0
            if matlab_single_leader and leaders == 1:
                for household in range(size):
                    weight[row, household] = 1.0
        if not overlapping:
            for household in range(size):
                if weight[near_taking, household] + weight[near_other, household] > 1:
                    weight[near_taking, household] = weight[near_other, household] = 0.0
        for row in range(near_taking, near_other + 1):
            members = 0.0
            for household in range(size):
                members += weight[row, household]
            # One over the members, rounded so that any sum of such shares is exact.
            share = np.rint(scale / members) / scale if members else 0.0
            for household in range(size):
                weight[row, household] *= share


@helper
def is_lone_sum(formulas: Ints, moment: int) -> bool:
    """Whether a moment is just one of the sums."""
    return bool(formulas[moment, 1] == ABSENT and formulas[moment, 3] == ABSENT)


@helper
def add_moment(formulas: Ints, moment: int, sums: Floats, totals: Floats) -> None:
    """Add one moment to `totals[moment, lane]`, from `sums[sum, lane]`."""
    value, zero = load(sums, formulas[moment, 0]), fill(0.0)
    if formulas[moment, 1] != ABSENT:
        value = value - load(sums, formulas[moment, 1]) * load(sums, formulas[moment, 2])
    if formulas[moment, 3] != ABSENT:
        divisor = load(sums, formulas[moment, 3])
        value = where(divisor > zero, value / divisor, zero)
    store(totals, moment, load(totals, moment) + value)
