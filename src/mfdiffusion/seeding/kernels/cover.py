"""Many ways of seeding in one pass of talk, and greedy seeding as a problem of cover.

Each group of seeds is a bit. Talk carries all their bits at once, and each taker ends with those
of the groups that would have reached it. The last bit is news from outside.
"""

from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Array, Bools, Floats, Ints
from mfdiffusion.diffusion.kernels.draws import hashed, period_key, uniform
from mfdiffusion.native.jit import helper, i64, kernel, u64
from mfdiffusion.native.lanes import WIDTH, load, store

GROUPS = 8 * WIDTH - 1
LAST_BIT = 128
# Eight counts share a word, so each must fit in a byte.
ROWS_AT_ONCE = 255
LOW_BITS = np.uint64(0x0101010101010101)


class Talk(NamedTuple):
    """The graph's edges, then one to each household from the outside, which is one more node.

    Node i tells if the edge's draw is below `cuts[kind[i]]`. The kinds are 0, 1 for a taker, and
    2 for the outside. The other arrays are scratch.
    """

    source: Array
    target: Array
    cuts: Ints
    kind: Array
    edge_cuts: Ints
    tells: Array
    telling: Array
    now: Array
    before: Array


class Reached(NamedTuple):
    """A row of bits for each taker who needs a seed, and the count of those who need none.

    Replicate r's rows end at `ends[r]`.
    """

    rows: Array
    ends: Ints
    unprompted: Ints


@kernel
def trace_groups(
    talk: Talk,
    told: Array,
    chance: Floats,
    initial: float,
    periods: int,
    stream: np.uint64,
    first: int,
    reached: Reached,
) -> None:
    """On the plain simulator's draws, from replicate `first`. `told` has each node's first bits."""
    size, now, kind, count = len(chance), talk.now, talk.kind, 0
    for replicate in range(len(reached.ends)):
        decisions = period_key(stream, first + replicate, 0)
        for one in range(size):
            kind[one] = uniform(decisions, one) < chance[one]
        for one in range(size + 1):
            store(now, one, load(told, one))
        for one in range(size if initial else 0):
            if uniform(decisions, size + one) < initial:
                now[one, WIDTH - 1] |= LAST_BIT
        for edge in range(len(talk.source)):
            talk.edge_cuts[edge] = talk.cuts[kind[talk.source[edge]]]
        for period in range(1, periods):
            _talk_once(talk, period_key(stream, first + replicate, period))
        for one in range(size):
            needs_seed = now[one, WIDTH - 1] < LAST_BIT
            store(reached.rows, count, load(now, one))
            count += kind[one] if needs_seed else 0
            reached.unprompted[0] += 0 if needs_seed else kind[one]
        reached.ends[replicate] = count


@helper
def _talk_once(talk: Talk, key: np.uint64) -> None:
    """In plain loops without branches, which a processor could not predict."""
    now, before, tells, telling, count = talk.now, talk.before, talk.tells, talk.telling, u64(0)
    source, target, cuts = talk.source, talk.target, talk.edge_cuts
    for edge in range(len(tells)):
        tells[edge] = i64(hashed(key, edge) >> u64(32)) < cuts[edge]
    for edge in range(len(tells)):
        telling[count] = edge
        count += u64(tells[edge])
    for one in range(len(now)):
        store(before, one, load(now, one))
    for edge in telling[:count]:
        store(now, target[edge], load(now, target[edge]) | load(before, source[edge]))


@kernel
def cover_greedily(
    rows: Array, barred: Bools, left: Ints, block: Array, gains: Ints, chosen: Ints, added: Ints
) -> None:
    """Fill `chosen` with bits, each covering the most rows that are left, and `added` with how
    many. `rows` are words, `left` numbers them, and `gains`, one for each bit, start at 0."""
    count = len(left)
    _count(rows, left, 1, block, gains)
    for step in range(len(chosen)):
        best = -1
        for bit in range(len(gains)):
            if not barred[bit] and (best < 0 or gains[bit] > gains[best]):
                best = bit
        chosen[step], added[step], barred[best] = best, gains[best], True
        kept = 0
        for at in range(count):  # The rows that it covers go to the end.
            row = left[at]
            left[at], left[kept] = left[kept], row
            kept += 1 - i64(rows[u64(row), best // 64] >> u64(best % 64) & u64(1))
        _count(rows, left[kept:count], -1, block, gains)
        count = kept


@helper
def _count(rows: Array, listed: Ints, sign: int, block: Array, gains: Ints) -> None:
    for start in range(0, len(listed), ROWS_AT_ONCE):
        some = listed[start : start + ROWS_AT_ONCE]
        for word in range(rows.shape[1]):
            for at in range(len(some)):
                block[at] = rows[u64(some[at]), word]
            for bit in range(8):
                sums = u64(0)
                for at in range(len(some)):
                    sums += block[at] >> u64(bit) & LOW_BITS
                for byte in range(8):
                    gains[64 * word + 8 * byte + bit] += sign * i64(
                        sums >> u64(8 * byte) & u64(255)
                    )
