"""Common random numbers: a draw is a hash of its stream, replicate, period and edge.

Period 0 holds the households' decisions. The hash is the output function of SplitMix64.
"""

from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Array, Floats, Ints
from mfdiffusion.diffusion.kernels.jit import helper, kernel

DRAW_VALUES = 2.0**32
BUCKET_SHIFT = 20


@helper
def _hash(key: np.uint64, counter: int) -> np.uint64:
    state = key + (np.uint64(counter) + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
    state = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    state = (state ^ (state >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return state ^ (state >> np.uint64(31))


@helper
def period_key(stream: np.uint64, replicate: int, period: int) -> np.uint64:
    return _hash(_hash(stream, replicate), period)


@helper
def uniform(key: np.uint64, item: int) -> float:
    """Strictly between 0 and 1."""
    return (float(np.int64(_hash(key, item) >> np.uint64(32))) + 0.5) / DRAW_VALUES


@helper
def draw_all(key: np.uint64, draws: Array) -> None:
    """The whole numbers behind `uniform`, for items 0, 1, ..."""
    for item in range(len(draws)):
        draws[item] = _hash(key, item) >> np.uint64(32)


@kernel
def fill_uniforms(stream: np.uint64, replicate: int, period: int, out: Floats) -> None:
    """A period's draws, for Python to see."""
    key = period_key(stream, replicate, period)
    for item in range(len(out)):
        out[item] = uniform(key, item)


class Ranker(NamedTuple):
    """Counts the values of a sorted axis that a draw is not below, mostly by one look-up."""

    cuts: Ints
    at_least: Array


def make_ranker(values: Floats) -> Ranker:
    cuts = np.ceil(values * DRAW_VALUES - 0.5).astype(np.int64)
    buckets = np.arange(0, 2**32, 1 << BUCKET_SHIFT)
    at_least = np.searchsorted(cuts, buckets, side="right").astype(np.uint8)
    return Ranker(np.append(cuts, 2**32), at_least)


@helper
def rank(ranker: Ranker, draw: np.uint32) -> np.uint64:
    count = np.uint64(ranker.at_least[draw >> np.uint32(BUCKET_SHIFT)])
    while draw >= ranker.cuts[count]:
        count += np.uint64(1)
    return count
