"""The sums over households from which the kernels make moments."""

from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Array, Bools, Floats, Ints
from mfdiffusion.native.jit import helper
from mfdiffusion.native.lanes import fill, load, store, where
from mfdiffusion.networks.graph import Graph

ABSENT = -1


class Tally(NamedTuple):
    """Numbered sums of take-up y, of three kinds, and the formulas that combine them."""

    sums: int
    # The sum of w_i y_i.
    linear_sum: Ints
    linear_weight: Floats
    # The sum of w_ij y_i y_j. Rows of `pairs` are (i, j, sum); those of i start at `pairs_from[i]`.
    pairs: Ints
    pairs_from: Ints
    pair_weight: Floats
    # Takers with no taking neighbour; the next sum counts all who have none.
    alone_sum: Ints
    alone_averaged: Bools
    alone_counted: Bools
    # Two linear weights that follow the simulated leaders: (the first, overlap, Matlab).
    redrawn: Ints
    leader: Bools
    # A moment is (a - b c) / d, for a row (a, b, c, d) of sums; b, c and d may be ABSENT.
    formulas: Ints


@helper
def redraw_leader_sets(tally: Tally, graph: Graph, takes: Array) -> None:
    size = len(takes)
    for number in range(len(tally.redrawn)):
        first, overlap, matlab = tally.redrawn[number]
        weight = tally.linear_weight
        for kind in range(2):
            leaders = 0
            for household in range(size):
                weight[first + kind, household] = 0.0
            for household in range(size):
                if tally.leader[household] and takes[household] == (kind == 0):
                    leaders += 1
                    for edge in range(graph.start[household], graph.start[household + 1]):
                        weight[first + kind, graph.target[edge]] = 1.0
            if matlab and leaders == 1:
                for household in range(size):
                    weight[first + kind, household] = 1.0
        for household in range(size):
            if not overlap and weight[first, household] + weight[first + 1, household] > 1:
                weight[first, household] = weight[first + 1, household] = 0.0
        for row in range(first, first + 2):
            members = 0.0
            for household in range(size):
                members += weight[row, household]
            share = np.rint(2.0**51 / members) / 2.0**51 if members else 0.0  # Sums exactly.
            for household in range(size):
                weight[row, household] *= share


@helper
def add_moments(formulas: Ints, sums: Floats, position: int, totals: Floats) -> None:
    """Add one draw's moments, a row each, to `totals`, from `sums[:, position]`."""
    zero, step = fill(0.0), sums.shape[1]
    for moment in range(len(formulas)):
        value = load(sums, formulas[moment, 0] * step + position)
        if formulas[moment, 1] != ABSENT:
            factor = load(sums, formulas[moment, 1] * step + position)
            value = value - factor * load(sums, formulas[moment, 2] * step + position)
        if formulas[moment, 3] != ABSENT:
            count = load(sums, formulas[moment, 3] * step + position)
            value = where(count > zero, value / count, zero)
        store(totals, moment, load(totals, moment) + value)
