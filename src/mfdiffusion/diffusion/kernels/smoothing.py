"""Averaging numbers over the network, which turns independent noise into a shared taste."""

import math

from mfdiffusion.core.arrays import Array, Floats, Ints
from mfdiffusion.native.jit import helper, kernel, u64

# How often the noise is averaged. Were this free, a taste that is not shared would be a second
# error in the logit, and its size would not be identified.
AVERAGINGS = 5


@helper
def smooth(first_link: Ints, neighbour: Array, values: Floats, memory: Floats) -> None:
    """Multiply `values` AVERAGINGS times by (I + N) / 2, where N is D^-1/2 A D^-1/2.

    A household without links has a row of zeros in N. `memory` has four rows like `values`, of
    which `prepare_smoothing` has filled the first two.
    """
    root_degree, inverse_degree = memory[0], memory[1]
    old, new = memory[2], memory[3]
    # Between these two scalings, N acts as the plain mean over neighbours.
    for one in range(u64(len(values))):
        old[one] = values[one] * root_degree[one] * inverse_degree[one]
    for _averaging in range(AVERAGINGS):
        for one in range(u64(len(values))):
            total = 0.0
            for link in range(u64(first_link[one]), u64(first_link[one + u64(1)])):
                total += old[neighbour[link]]
            new[one] = (old[one] + total * inverse_degree[one]) / 2
        old, new = new, old
    for one in range(u64(len(values))):
        values[one] = old[one] * root_degree[one]


@helper
def prepare_smoothing(first_link: Ints, memory: Floats) -> None:
    """Fill in the rows of `smooth`'s memory that depend on the graph alone."""
    for one in range(len(first_link) - 1):
        degree = max(first_link[one + 1] - first_link[one], 1)
        memory[0, one], memory[1, one] = math.sqrt(degree), 1 / degree


@kernel
def smooth_rows(first_link: Ints, neighbour: Array, rows: Floats, memory: Floats) -> None:
    """Smooth each row of `rows`, in place."""
    prepare_smoothing(first_link, memory)
    for row in range(len(rows)):
        smooth(first_link, neighbour, rows[row], memory)
