"""Greedy seeding as a problem of cover, which is quick enough to solve under many parameters.

Each candidate is a bit. One pass of talk carries all their bits at once, and each taker ends with
those of the candidates who would have reached it. The last bit is news from outside.
"""

from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Array, Floats, Ints
from mfdiffusion.diffusion.kernels.draws import period_key, uniform
from mfdiffusion.diffusion.kernels.jit import helper, kernel, u64
from mfdiffusion.diffusion.kernels.reach import Search, list_hearers
from mfdiffusion.networks.graph import Graph

BITS = 64
LAST_BIT = np.uint64(1 << 63)


class Rates(NamedTuple):
    q_n: float
    q_p: float
    outside: float
    initial: float


class Reached(NamedTuple):
    """A row of bits for each taker who needs a seed. Replicate r's rows end at `ends[r]`."""

    rows: Array
    ends: Ints


@kernel
def trace_candidates(
    graph: Graph,
    chance: Floats,
    rates: Rates,
    periods: int,
    stream: np.uint64,
    candidates: Ints,
    search: Search,
    bits: Array,
    reached: Reached,
) -> None:
    """On the plain simulator's draws. `bits[2, household, word]` is scratch."""
    size, words, count = len(chance), bits.shape[2], 0
    now, then, first, hearers = bits[0], bits[1], search.first_hearer[0], search.hearers[0]
    for replicate in range(len(reached.ends)):
        decisions = period_key(stream, replicate, 0)
        for one in range(size):
            search.takes[one] = uniform(decisions, one) < chance[one]
            for word in range(words):
                now[one, word] = 0
            if uniform(decisions, size + one) < rates.initial:
                now[one, words - 1] = LAST_BIT
        for number in range(len(candidates)):
            now[candidates[number], number // BITS] |= u64(1) << u64(number % BITS)
        for period in range(1, periods):
            key = period_key(stream, replicate, period)
            list_hearers(graph, search.takes, rates.q_n, rates.q_p, key, first, hearers)
            for one in range(size):
                for word in range(words):
                    then[one, word] = now[one, word]
                if rates.outside and uniform(key, len(graph.target) + one) < rates.outside:
                    now[one, words - 1] |= LAST_BIT
            for teller in range(size):
                for at in range(u64(first[teller]), u64(first[teller + 1])):
                    for word in range(words):
                        now[u64(hearers[at]), word] |= then[teller, word]
        for one in range(size):
            if search.takes[one] and not now[one, words - 1] & LAST_BIT:
                for word in range(words):
                    reached.rows[count, word] = now[one, word]
                count += 1
        reached.ends[replicate] = count


@kernel
def cover_greedily(
    rows: Array, candidates: int, covered: Array, gains: Ints, chosen: Ints, added: Ints
) -> None:
    """Fill `chosen` with candidates, each covering the most rows that are left, and `added` with
    how many. `covered` and `gains`, one for each row and each bit, start at 0."""
    for row in range(len(rows)):
        _count(rows[row], 1, gains)
    for step in range(len(chosen)):
        best = 0
        for number in range(candidates):
            best = number if gains[number] > gains[best] else best
        chosen[step], added[step] = best, gains[best]
        for row in range(len(rows) if step + 1 < len(chosen) else 0):
            if rows[row, best // BITS] >> u64(best % BITS) & u64(1) and not covered[row]:
                covered[row] = 1
                _count(rows[row], -1, gains)
        gains[best] = -1


@helper
def _count(row: Array, sign: int, gains: Ints) -> None:
    for word in range(len(row)):
        own, value = gains[word * BITS :], row[word]
        for bit in range(u64(BITS)):
            own[bit] += sign if value >> bit & u64(1) else 0
