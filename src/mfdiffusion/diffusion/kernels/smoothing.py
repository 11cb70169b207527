"""Averaging numbers over the network, which turns independent noise into a shared taste."""

import math
from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Array, Floats, Ints
from mfdiffusion.native.jit import helper, kernel, u64

# How often the noise is averaged. Were this free, a taste that is not shared would be a second
# error in the logit, and its size would not be identified.
AVERAGINGS = 5
# So many households in a row sum their neighbours in one loop, as the processor can add to
# several sums at once. `_average` is written out for this number.
GROUP = 4


class Smoothing(NamedTuple):
    """A graph laid out for `smooth`, and its memory. `prepare_smoothing` fills it in.

    Each group of households has its rows of `neighbours`, from `first_row[group]` on, with a column
    for each member. A blank household, whose value is always 0, fills up the shorter columns.
    """

    first_row: Ints
    neighbours: Array
    # These have a place for each household of each group, and a last one for the blank.
    root_degree: Floats
    inverse_degree: Floats
    old: Floats
    new: Floats


def make_smoothing(first_link: Ints) -> Smoothing:
    """Allocate the layout of a graph in which household i's links begin at `first_link[i]`."""
    degree = np.diff(first_link)
    rows = np.maximum.reduceat(degree, np.arange(0, len(degree), GROUP))
    blank = GROUP * len(rows)
    neighbours = np.full((rows.sum(), GROUP), blank, np.uint32)
    return Smoothing(np.append(0, rows.cumsum()), neighbours, *np.zeros((4, blank + 1)))


@helper
def prepare_smoothing(first_link: Ints, neighbour: Array, smoothing: Smoothing) -> None:
    """Fill in all that depends on the graph alone."""
    for one in range(len(first_link) - 1):
        links = neighbour[first_link[one] : first_link[one + 1]]
        for number in range(len(links)):
            row = smoothing.first_row[one // GROUP] + number
            smoothing.neighbours[row, one % GROUP] = links[number]
        degree = max(len(links), 1)
        smoothing.root_degree[one], smoothing.inverse_degree[one] = math.sqrt(degree), 1 / degree


@helper
def smooth(smoothing: Smoothing, values: Floats) -> None:
    """Multiply `values` AVERAGINGS times by (I + N) / 2, where N is D^-1/2 A D^-1/2.

    A household without links has a row of zeros in N.
    """
    old, new = smoothing.old, smoothing.new
    # Between these two scalings, N acts as the plain mean over neighbours.
    for one in range(u64(len(values))):
        old[one] = values[one] * smoothing.root_degree[one] * smoothing.inverse_degree[one]
    for _averaging in range(AVERAGINGS):
        _average(smoothing, old, new)
        old, new = new, old
    for one in range(u64(len(values))):
        values[one] = old[one] * smoothing.root_degree[one]


@helper
def _average(smoothing: Smoothing, old: Floats, new: Floats) -> None:
    """Set each household's new value halfway between its old one and its neighbours' mean."""
    first_row, neighbours = smoothing.first_row, smoothing.neighbours
    one = u64(0)
    for group in range(u64(len(first_row) - 1)):
        first = second = third = fourth = 0.0
        for row in range(u64(first_row[group]), u64(first_row[group + u64(1)])):
            first += old[neighbours[row, 0]]
            second += old[neighbours[row, 1]]
            third += old[neighbours[row, 2]]
            fourth += old[neighbours[row, 3]]
        for total in (first, second, third, fourth):
            new[one] = (old[one] + total * smoothing.inverse_degree[one]) / 2
            one += u64(1)


@kernel
def smooth_rows(first_link: Ints, neighbour: Array, smoothing: Smoothing, rows: Floats) -> None:
    """Smooth each row of `rows`, in place."""
    prepare_smoothing(first_link, neighbour, smoothing)
    for row in range(len(rows)):
        smooth(smoothing, rows[row])
