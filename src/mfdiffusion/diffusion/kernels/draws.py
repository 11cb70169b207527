"""Common random numbers: a draw is a hash of its stream, replicate, period and edge.

Period 0 holds the households' decisions. The hash is the output function of SplitMix64.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Array, Floats, Ints
from mfdiffusion.native.jit import helper, kernel

DRAW_VALUES = 2.0**32
STEP = np.uint64(0x9E3779B97F4A7C15)
BUCKET_BITS = 13
BUCKETS = 1 << BUCKET_BITS
# A bucket of draws that a value of the axis falls inside.
SPLIT = 255


@helper
def _mix(state: np.uint64) -> np.uint64:
    """All but the hash's last step, which leaves its top 31 bits as they are."""
    state = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    return (state ^ (state >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)


@helper
def _finish(state: np.uint64) -> np.uint64:
    mixed = _mix(state)
    return mixed ^ (mixed >> np.uint64(31))


@helper
def hashed(key: np.uint64, counter: int) -> np.uint64:
    return _finish(key + (np.uint64(counter) + np.uint64(1)) * STEP)


@helper
def period_key(stream: np.uint64, replicate: int, period: int) -> np.uint64:
    return hashed(hashed(stream, replicate), period)


@helper
def uniform(key: np.uint64, item: int) -> float:
    """Strictly between 0 and 1."""
    return (float(np.int64(hashed(key, item) >> np.uint64(32))) + 0.5) / DRAW_VALUES


@kernel
def fill_uniforms(stream: np.uint64, replicate: int, period: int, out: Floats) -> None:
    """A period's draws, for Python to see."""
    key = period_key(stream, replicate, period)
    for item in range(len(out)):
        out[item] = uniform(key, item)


def offsets(items: Ints) -> Array:
    """What the hash adds to its key for each item, worked out once for all periods."""
    return (items.astype(np.uint64) + np.uint64(1)) * STEP


@helper
def fill_buckets(key: np.uint64, offset: Array, buckets: Array) -> None:
    for slot in range(len(offset)):
        buckets[slot] = _mix(key + offset[slot]) >> np.uint64(64 - BUCKET_BITS)


class Ranker(NamedTuple):
    """For each of some sorted axes, counts the values that a draw is not below.

    The draw's top bits are its bucket, and that mostly tells: `ranks[axis, bucket]`, or SPLIT.
    """

    cuts: Ints
    ranks: Array


@lru_cache(maxsize=16)
def make_ranker(*axes: tuple[float, ...]) -> Ranker:
    cuts = np.full((len(axes), SPLIT), 2**32)
    ranks = np.empty((len(axes), BUCKETS), np.uint8)
    for row, values in enumerate(axes):
        own = cuts[row, : len(values)] = np.ceil(np.array(values) * DRAW_VALUES - 0.5).astype(
            np.int64
        )
        bucket, within = np.divmod(own, 2**32 // BUCKETS)
        ranks[row] = np.arange(len(own) + 1).repeat(np.diff(bucket, prepend=0, append=BUCKETS))
        ranks[row, bucket[within > 0]] = SPLIT
    return Ranker(cuts, ranks)


@helper
def exact_rank(cuts: Ints, axis: int, key: np.uint64, offset: np.uint64) -> np.uint8:
    draw, count = np.int64(_finish(key + offset) >> np.uint64(32)), 0
    while draw >= cuts[axis, count]:
        count += 1
    return np.uint8(count)
