"""Tests that redraw the lots. Each statistic is a sum over the told, so villages' parts add up."""

import numpy as np

from mfdiffusion.core.arrays import Bools, Floats, Ints
from mfdiffusion.inference.lottery.clustered import ROUNDING
from mfdiffusion.inference.lottery.design import Lottery
from mfdiffusion.model.kernels.draws import period_key, uniform
from mfdiffusion.native.jit import kernel


def pick_focal(lottery: Lottery, draws: int, rng: np.random.Generator) -> Bools:
    """A random half of each block's studied households, picked without a look at the lots.

    Those that were not eligible have no lot to hold fixed, so all of them are focal.
    """
    in_draw = lottery.eligible & lottery.studied
    halves = Lottery(lottery.village, lottery.block, lottery.block_names, in_draw, in_draw)
    counts = (halves.block_sizes + rng.integers(2, size=len(lottery.block_names))) // 2
    return halves.draw(counts, draws, rng) | (lottery.studied & ~lottery.eligible)


def exact_test_sums(
    lottery: Lottery, told: Bools, took: Bools, focal: Bools, redraws: int, rng: np.random.Generator
) -> Floats:
    """`[draw, 1 + redraw]`: this village's part in the exact test of `neighbour`.

    The statistic sums, over the focal households not told, their number of told neighbours times
    their take-up less its block's mean. The focal lots are held fixed, and the others redrawn.
    """
    of_hearers = lottery.centred(took, focal & ~told) @ lottery.tells.T
    return redrawn_sums(lottery, of_hearers[:, :, None], told, ~focal, redraws, rng)[:, :, 0]


def redrawn_sums(
    lottery: Lottery,
    values: Floats,
    told: Bools,
    free: Bools,
    redraws: int,
    rng: np.random.Generator,
) -> Floats:
    """`[draw, 1 + redraw, column]`: sums of `values[draw, household, column]` over the told.

    The first is under the lots as given. Each other redraws the lots of the `free` households, and
    keeps each block's number told. All are less their expectation under such redraws.
    """
    sums = np.zeros((len(told), 1 + redraws, values.shape[2]))
    _add_redrawn_sums(
        np.ascontiguousarray(values),
        np.ascontiguousarray(told),
        np.ascontiguousarray(free),
        lottery.entrants,
        np.concatenate([[0], lottery.block_sizes.cumsum()]),
        rng.integers(2**64, dtype=np.uint64),
        np.empty(len(lottery.entrants), np.int64),
        np.empty(values.shape[2]),
        sums,
    )
    return sums


def two_sided_p(sums: Floats) -> Floats:
    """The share of each row that lies as far from 0 as its first entry, which counts too."""
    distance = abs(sums)
    return np.asarray((distance >= distance[:, :1] * (1 - ROUNDING) - ROUNDING).mean(axis=1))


@kernel
def _add_redrawn_sums(
    values: Floats,
    told: Bools,
    free: Bools,
    entrants: Ints,
    block_start: Ints,
    stream: np.uint64,
    urn: Ints,
    mean: Floats,
    sums: Floats,
) -> None:
    """`urn` and `mean` are working memory."""
    columns = len(mean)
    for draw in range(len(told)):
        for block in range(len(block_start) - 1):
            # The urn has the block's free households, with the winners first.
            size = winners = 0
            for place in range(block_start[block], block_start[block + 1]):
                household = entrants[place]
                if free[draw, household]:
                    urn[size] = household
                    if told[draw, household]:
                        urn[size], urn[winners] = urn[winners], household
                        winners += 1
                    size += 1
            if winners == 0 or winners == size:
                continue
            for column in range(columns):
                total = 0.0
                for place in range(size):
                    total += values[draw, urn[place], column]
                mean[column] = total / size

            key = period_key(stream, draw, block)
            for redraw in range(sums.shape[1]):
                if redraw > 0:  # The first steps of a Fisher-Yates shuffle.
                    for place in range(winners):
                        other = place + int(uniform(key, redraw * winners + place) * (size - place))
                        urn[place], urn[other] = urn[other], urn[place]
                for column in range(columns):
                    total = 0.0
                    for place in range(winners):
                        total += values[draw, urn[place], column]
                    sums[draw, redraw, column] += total - winners * mean[column]
