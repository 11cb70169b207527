"""Common random numbers: a draw is a hash of its stream, replicate, period and item.

In period 0 the items are the households, and the draws make their decisions. In later periods the
items are the edges, and the draws say who tells whom. A draw is the top 32 bits of the output
function of SplitMix64.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Array, Floats, Ints
from mfdiffusion.native.jit import helper, i64, u64
from mfdiffusion.native.lanes import WIDTH, convert, load

DRAW_VALUES = 2.0**32
STEP = np.uint64(0x9E3779B97F4A7C15)
# A draw's bucket is its top bits.
BUCKET_BITS = 12
BUCKETS = 1 << BUCKET_BITS
# In place of a rank, for a bucket that holds draws on both sides of a value of the axis.
SPLIT = 255
# Hazards are looked up in so many cells of this width. The last cell has all that are higher.
HAZARD_CELLS, CELL_WIDTH = 8192, 2.0**-11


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
    """The output of SplitMix64 at that position, when it is seeded with the key."""
    return _finish(key + (np.uint64(counter) + np.uint64(1)) * STEP)


@helper
def period_key(stream: np.uint64, replicate: int, period: int) -> np.uint64:
    """The key of all draws in one period of one replicate."""
    return hashed(hashed(stream, replicate), period)


def moved_on(stream: np.uint64, replicates: int) -> np.uint64:
    """The stream that has this one's replicates, without the first so many."""
    return np.uint64((int(stream) + replicates * int(STEP)) % 2**64)


@helper
def uniform(key: np.uint64, item: int) -> float:
    """The item's draw, as a number strictly between 0 and 1."""
    return (float(np.int64(hashed(key, item) >> np.uint64(32))) + 0.5) / DRAW_VALUES


def offsets(items: Ints) -> Array:
    """What the hash adds to its key for each item. Zeros fill up the last row of lanes."""
    added = np.zeros(math.ceil(len(items) / WIDTH) * WIDTH, np.uint64)
    added[: len(items)] = items + 1
    return added * STEP


def cuts_of(chances: Sequence[float] | Floats) -> Ints:
    """Whole numbers such that a 32-bit draw is below a cut if `uniform` is below the chance."""
    return np.ceil(np.array(chances) * DRAW_VALUES - 0.5).astype(np.int64)


class Ranker(NamedTuple):
    """Finds a draw's rank on a sorted axis of chances: the number of values that it is not below.

    A teller with that draw is silent at those values, and tells at the rest. Several axes lie end
    to end: the draws and `cuts` of each are 2^32 higher, and its ranks go on after the last one's.
    A draw's bucket mostly settles its rank, which is then `ranks[bucket]`. Where that is SPLIT, the
    whole draw is compared with the cuts, from `lowest_ranks[bucket]` on.

    On an edge of strength m, a draw u tells at the rate q if its hazard, -log(1 - u), divided by m
    is below the hazard of q. The last three fields serve that comparison.
    """

    cuts: Ints
    ranks: Array
    lowest_ranks: Array
    # The hazard of each cut, and that at which each bucket of one axis begins.
    hazards: Floats
    bucket_hazards: Floats
    # By axis and cell, the rank at the cell's start.
    cell_ranks: Array


@lru_cache(maxsize=16)
def make_ranker(*axes: tuple[float, ...]) -> Ranker:
    # Each axis ends in a cut that none of its draws reaches, so a search always ends.
    cuts = np.concatenate([cuts_of([*axis, 1.0]) + (n << 32) for n, axis in enumerate(axes)])
    bucket, within_bucket = np.divmod(cuts, 2**32 // BUCKETS)
    ranks = np.arange(len(cuts), dtype=np.uint8).repeat(np.diff(bucket, prepend=0))
    ranks[bucket[within_bucket > 0]] = SPLIT
    lowest_ranks = cuts.searchsorted(np.arange(len(ranks)) * (2**32 // BUCKETS), side="right")
    with np.errstate(divide="ignore"):
        hazards = [-np.log1p(-np.array([*axis, 1.0])) for axis in axes]
        bucket_hazards = -np.log1p(-np.arange(BUCKETS + 1) / BUCKETS)
    first_ranks = np.cumsum([0, *map(len, hazards)])[:-1, None]
    cell_starts = np.arange(HAZARD_CELLS) * CELL_WIDTH
    cell_ranks = first_ranks + [axis.searchsorted(cell_starts, side="right") for axis in hazards]
    return Ranker(
        cuts,
        ranks,
        lowest_ranks.astype(np.uint8),
        np.concatenate(hazards),
        bucket_hazards,
        cell_ranks.astype(np.uint8),
    )


def buckets_below(cuts: Ints) -> Ints:
    """For each cut of a ranker, the number of buckets that hold any draw below it."""
    return np.ceil(cuts / DRAW_VALUES * BUCKETS).astype(np.int64)


@helper
def draws_of(key: np.uint64, offset: Array, row: int) -> Any:
    """Lanes with the 32-bit draws at one row of the offsets."""
    return _finish(load(offset, row) + key) >> u64(32)


@helper
def buckets_of(key: np.uint64, offset: Array, row: int) -> Any:
    """Lanes with the buckets, on the first axis, of the draws at one row of the offsets."""
    return convert(_mix(load(offset, row) + key) >> u64(64 - BUCKET_BITS), np.uint16)


@helper
def exact_rank(ranker: Ranker, key: np.uint64, offset: np.uint64, axis: int) -> np.uint8:
    """The rank of one item's draw, from all its 32 bits."""
    draw = i64(axis) << 32 | i64(_finish(key + offset) >> u64(32))
    rank = i64(ranker.lowest_ranks[draw >> (32 - BUCKET_BITS)])
    while draw >= ranker.cuts[rank]:
        rank += 1
    return np.uint8(rank)


@helper
def weighted_rank(
    ranker: Ranker, key: np.uint64, offset: np.uint64, axis: int, bucket: int, weakness: float
) -> np.uint8:
    """The rank of one item's draw, on an edge whose strength is 1 / `weakness`.

    `bucket` is the draw's on the first axis. Its two ends mostly have the same rank.
    """
    lowest = ranker.bucket_hazards[u64(bucket)] * weakness
    highest = ranker.bucket_hazards[u64(bucket) + u64(1)] * weakness
    cell = u64(i64(min(lowest / CELL_WIDTH, HAZARD_CELLS - 1.0)))
    rank = u64(ranker.cell_ranks[u64(axis), cell])
    if highest > ranker.hazards[rank]:
        draw = (float(i64(_finish(key + offset) >> u64(32))) + 0.5) / DRAW_VALUES
        hazard = -math.log1p(-draw) * weakness
        while hazard >= ranker.hazards[rank]:
            rank += u64(1)
    return np.uint8(rank)
