"""Averaging numbers over the network, which turns independent noise into a shared taste."""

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
    """Villages laid out for `smooth`, and its memory. Each household has a place in the layout.

    A village's households are in order of degree, so that the sums of a group are about equally
    long. Each group has its rows of `neighbours`, from `first_row[group]` on, with a column for
    each member. A blank place, whose value is always 0, fills up the shorter columns.
    `weights` has the links' weights in the same layout, and no rows if links are all alike.
    """

    place: Array
    # Village v's groups are those from `first_group[v]` to before the next's.
    first_group: Ints
    first_row: Ints
    neighbours: Array
    weights: Floats
    # By place: those of whole groups, and then the blank. A degree is a sum of weights.
    root_degree: Floats
    inverse_degree: Floats
    old: Floats
    new: Floats


def make_smoothing(
    first_link: Ints, neighbour: Array, village: Array, weights: Floats | None = None
) -> Smoothing:
    """Lay out villages that lie end to end. Household i's links begin at `first_link[i]`."""
    degree, sizes = np.diff(first_link), np.bincount(village)
    first_group = np.append(0, np.ceil(sizes / GROUP).astype(int).cumsum())
    first_household = sizes.cumsum() - sizes
    place_in_village = np.lexsort((degree, village)).argsort() - first_household[village]
    place = GROUP * first_group[village] + place_in_village

    blank = GROUP * first_group[-1]
    degree_at = np.zeros(blank + 1, int)
    degree_at[place] = degree
    first_row = np.append(0, degree_at[:blank].reshape(-1, GROUP).max(axis=1).cumsum())
    neighbours = np.full((first_row[-1], GROUP), blank, np.uint32)
    group, column = np.divmod(place.repeat(degree), GROUP)
    row_in_group = np.arange(len(neighbour)) - first_link[:-1].repeat(degree)
    neighbours[first_row[group] + row_in_group, column] = place[neighbour]

    laid_weights = np.zeros((0 if weights is None else len(neighbours), GROUP))
    summed = degree_at.astype(float)
    if weights is not None:
        laid_weights[first_row[group] + row_in_group, column] = weights
        summed = np.bincount(place.repeat(degree), weights, blank + 1).astype(float)
    divisor = np.where(summed > 0, summed, 1.0)
    return Smoothing(
        place=place.astype(np.uint32),
        first_group=first_group,
        first_row=first_row,
        neighbours=neighbours,
        weights=laid_weights,
        root_degree=np.sqrt(divisor),
        inverse_degree=1 / divisor,
        old=np.zeros(blank + 1),
        new=np.zeros(blank + 1),
    )


@helper
def smooth(smoothing: Smoothing, values: Floats) -> None:
    """Multiply `values` AVERAGINGS times by (I + N) / 2, where N is D^-1/2 A D^-1/2.

    A holds the links' weights. A household without links has a row of zeros in N.
    """
    root_degree, inverse_degree = smoothing.root_degree, smoothing.inverse_degree
    # Between these two scalings, N acts as the weighted mean over neighbours.
    for one in range(u64(len(values))):
        place = smoothing.place[one]
        smoothing.old[place] = values[one] * root_degree[place] * inverse_degree[place]
    # One village at a time, while it is in the processor's nearest cache.
    for village in range(len(smoothing.first_group) - 1):
        old, new = smoothing.old, smoothing.new
        for _averaging in range(AVERAGINGS):
            _average(smoothing, village, old, new)
            old, new = new, old
    averaged = smoothing.new if AVERAGINGS % 2 else smoothing.old
    for one in range(u64(len(values))):
        place = smoothing.place[one]
        values[one] = averaged[place] * root_degree[place]


@helper
def _average(smoothing: Smoothing, village: int, old: Floats, new: Floats) -> None:
    """Set each household's new value halfway between its old one and its neighbours' mean."""
    first_row, neighbours, weights = smoothing.first_row, smoothing.neighbours, smoothing.weights
    begin, end = u64(smoothing.first_group[village]), u64(smoothing.first_group[village + 1])
    for group in range(begin, end):
        first = second = third = fourth = 0.0
        rows = range(u64(first_row[group]), u64(first_row[group + u64(1)]))
        if len(weights):
            for row in rows:
                first += old[neighbours[row, 0]] * weights[row, 0]
                second += old[neighbours[row, 1]] * weights[row, 1]
                third += old[neighbours[row, 2]] * weights[row, 2]
                fourth += old[neighbours[row, 3]] * weights[row, 3]
        else:
            for row in rows:
                first += old[neighbours[row, 0]]
                second += old[neighbours[row, 1]]
                third += old[neighbours[row, 2]]
                fourth += old[neighbours[row, 3]]
        place = group * u64(GROUP)
        _go_halfway(smoothing, place, first, old, new)
        _go_halfway(smoothing, place + u64(1), second, old, new)
        _go_halfway(smoothing, place + u64(2), third, old, new)
        _go_halfway(smoothing, place + u64(3), fourth, old, new)


@helper
def _go_halfway(smoothing: Smoothing, place: int, total: float, old: Floats, new: Floats) -> None:
    new[place] = (old[place] + total * smoothing.inverse_degree[place]) / 2


@kernel
def smooth_rows(smoothing: Smoothing, rows: Floats) -> None:
    """Smooth each row of `rows`, in place."""
    for row in range(len(rows)):
        smooth(smoothing, rows[row])
