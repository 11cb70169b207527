"""Many ways of seeding in one pass of talk.

Each group of seeds is a bit, and each household holds a row of 256 bits. Talk carries all the bits
at once, so a taker ends with those of the groups that would have reached it. The last bit is news
from outside. The random draws are those of the plain simulator.
"""

from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Array, Floats, Ints
from mfdiffusion.model.kernels.draws import draws_of, period_key, uniform
from mfdiffusion.native.jit import helper, i64, kernel, u64
from mfdiffusion.native.lanes import WIDTH, lane_bits, load, lowest_bit, store

GROUPS = 8 * WIDTH - 1
# The last bit of a row's last byte.
OUTSIDE_BIT = 128
# Eight counts share a word, so each must fit in a byte.
ROWS_AT_ONCE = 255
LOWEST_BIT_OF_EACH_BYTE = np.uint64(0x0101010101010101)


class Talk(NamedTuple):
    """Who can tell whom, and the kernel's working memory."""

    # The graph's edges, then any edges to each household from the outside, which is the last node.
    source: Array
    target: Array
    # A node tells along an edge if the edge's draw is below `cuts[kind[node], edge]`. Its kind is 1
    # if it takes up, and 0 otherwise.
    cuts: Ints
    kind: Array
    # By edge, in rows of lanes: the offset of its draws, and that cut.
    offset: Array
    edge_cuts: Array
    # For each row, a bit for each edge that tells in this period.
    telling: Array
    # By node: its row of bits, and the same at the start of this period.
    bits: Array
    earlier_bits: Array


class Reached(NamedTuple):
    """The households that would take up if they heard, replicate after replicate."""

    # A row of bits for each of them that news from outside does not reach.
    rows: Array
    # Where each replicate's rows end.
    ends: Ints
    # One number: how many of them, in all replicates, hear from outside and so need no seed.
    unprompted: Ints


@kernel
def trace_groups(
    talk: Talk,
    first_bits: Array,
    chance: Floats,
    initial: float,
    periods: int,
    stream: np.uint64,
    first_replicate: int,
    reached: Reached,
) -> None:
    """Fill `reached` for a run of replicates. `chance` is each household's of taking up."""
    size, bits, kind = len(chance), talk.bits, talk.kind
    rows = 0
    for number in range(len(reached.ends)):
        replicate = first_replicate + number
        decisions = period_key(stream, replicate, 0)
        for household in range(size):
            kind[household] = uniform(decisions, household) < chance[household]
        for node in range(size + 1):
            store(bits, node, load(first_bits, node))
        if initial > 0:
            for household in range(size):
                if uniform(decisions, size + household) < initial:
                    bits[household, WIDTH - 1] |= OUTSIDE_BIT
        for edge in range(u64(len(talk.source))):
            talk.edge_cuts[edge] = talk.cuts[kind[talk.source[edge]], edge]

        for period in range(1, periods):  # Those told in the last period never decide.
            _talk_once(talk, period_key(stream, replicate, period))

        for household in range(size):
            # Every row is written. The next one overwrites it unless it is counted.
            needs_seed = bits[household, WIDTH - 1] < OUTSIDE_BIT
            store(reached.rows, rows, load(bits, household))
            rows += kind[household] if needs_seed else 0
            reached.unprompted[0] += 0 if needs_seed else kind[household]
        reached.ends[number] = rows


@helper
def _talk_once(talk: Talk, key: np.uint64) -> None:
    """Pass each node's bits along the edges that tell in one period."""
    source, target, bits, earlier_bits = talk.source, talk.target, talk.bits, talk.earlier_bits
    rows = u64(len(talk.telling))
    for node in range(len(bits)):
        store(earlier_bits, node, load(bits, node))
    for row in range(rows):
        talk.telling[row] = lane_bits(load(talk.edge_cuts, row) > draws_of(key, talk.offset, row))
    for row in range(rows):
        telling = talk.telling[row]
        while telling:
            edge = row * u64(WIDTH) + lowest_bit(telling)
            telling &= telling - u64(1)  # Clears that bit.
            store(bits, target[edge], load(bits, target[edge]) | load(earlier_bits, source[edge]))


@kernel
def add_bit_counts(rows: Array, listed: Ints, words: Array, counts: Ints) -> None:
    """Add to `counts[bit]` the number of the listed rows that have that bit.

    The rows are of 64-bit words, and `words` is working memory for ROWS_AT_ONCE of them. One
    addition counts eight bits, one in each byte of a word.
    """
    for start in range(0, len(listed), ROWS_AT_ONCE):
        block = listed[start : start + ROWS_AT_ONCE]
        for column in range(rows.shape[1]):
            for number in range(len(block)):
                words[number] = rows[u64(block[number]), column]
            for bit in range(8):
                sums = u64(0)
                for number in range(len(block)):
                    sums += (words[number] >> u64(bit)) & LOWEST_BIT_OF_EACH_BYTE
                for byte in range(8):
                    counts[64 * column + 8 * byte + bit] += i64((sums >> u64(8 * byte)) & u64(255))
