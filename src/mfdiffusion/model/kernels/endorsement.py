"""The endorsement model, 32 grid points at a time, on edge draws that all points share.

A household's state is a byte a lane, its voice: 0 while uninformed, then 1 + the position of its
q among the sorted values. It tells a neighbour where its voice exceeds the rank of the draw.

F is the weighted share of takers among those who tell a household when it first hears. The
household takes up where lambda F exceeds its hurdle, which is the log odds of its random draw less
its logit index.
"""

import math
from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Array, Bools, Floats
from mfdiffusion.model.kernels.draws import (
    SPLIT,
    Ranker,
    buckets_of,
    exact_rank,
    period_key,
    uniform,
    weighted_rank,
)
from mfdiffusion.model.kernels.layouts import Listening
from mfdiffusion.model.kernels.sums import Tally, add_moment, pairs_of, redraw_leader_sets
from mfdiffusion.native.jit import helper, kernel, u64
from mfdiffusion.native.lanes import (
    WIDTH,
    any_lane,
    but_not,
    convert,
    excess,
    fill,
    load,
    store,
    where,
    zero_rows,
)
from mfdiffusion.villages.graph import Graph

MAX_VOICES = SPLIT - 1
# Counting is quickest in bytes, so it is done in runs of at most so many.
BYTE = 255


class Blocks(NamedTuple):
    """The grid points, in blocks of one for each lane."""

    # `voices[block]` has a row for q_n and a row for q_p.
    voices: Array
    # `strength[block]` is the row of lambda.
    strength: Floats


class Talk(NamedTuple):
    """The kernel's working memory."""

    # By household: its hurdle, and whether it takes up if F is 0.
    hurdle: Floats
    takes_unswayed: Array
    # By slot, the bucket of one period's draw. By period and slot, the draw's rank.
    buckets: Array
    ranks: Array
    # Two lists of hearers: those who have yet to hear in some lane, and those who hear now in some.
    waiting: Array
    hearing: Array
    # For each of the latter: the lanes in which it hears now, and then its new voice in them.
    heard: Array
    # By household and lane.
    voice: Array
    takes: Array
    alone: Array
    # A list of the households that take up in some lane, and their rows of `takes` as floats.
    takers: Array
    taken: Floats
    # `sums[sum, lane]`.
    sums: Floats


def make_talk(graph: Graph, tally: Tally, periods: int) -> Talk:
    size, edges = graph.size, len(graph.target)
    waiting, hearing, takers = np.empty((3, size + 1), np.uint32)
    heard, voice, takes, alone = zero_rows((4, size + 1), np.uint8)
    return Talk(
        hurdle=np.empty(size),
        takes_unswayed=np.empty(size, np.uint8),
        buckets=np.empty(edges + WIDTH, np.uint16),
        ranks=np.empty((periods, edges), np.uint8),
        waiting=waiting,
        hearing=hearing,
        heard=heard,
        voice=voice,
        takes=takes,
        alone=alone,
        takers=takers,
        taken=zero_rows((size,), float),
        sums=zero_rows((tally.sums,), float),
    )


@kernel
def simulate_endorsement(
    graph: Graph,
    first: Listening,
    later: Listening,
    first_told: Bools,
    index: Floats,
    teller_weight: Floats,
    ranker: Ranker,
    blocks: Blocks,
    periods: int,
    stream: np.uint64,
    replicates: int,
    tally: Tally,
    talk: Talk,
    totals: Floats,
) -> None:
    """Add each replicate's moments to `totals[block, moment, lane]`."""
    for replicate in range(replicates):
        decisions = period_key(stream, replicate, 0)
        for household in range(len(index)):
            draw = uniform(decisions, household)
            talk.hurdle[household] = math.log(draw / (1 - draw)) - index[household]
            talk.takes_unswayed[household] = talk.hurdle[household] < 0
        for period in range(1, periods):
            key = period_key(stream, replicate, period)
            slots = first if period == 1 else later
            _rank_draws(slots, key, ranker, talk, talk.ranks[period])
        redraw_leader_sets(tally, graph, talk.takes_unswayed)

        for block in range(len(totals)):
            voices, strength = blocks.voices[block], blocks.strength[block]
            for household in range(len(index)):
                took = talk.takes_unswayed[household] & np.uint8(first_told[household])
                voice = load(voices, took) if first_told[household] else fill(np.uint8(0))
                store(talk.takes, household, fill(np.uint8(took)))
                store(talk.voice, household, voice)
            waiting = 0
            for period in range(1, periods):  # Those told in the last period never decide.
                slots = first if period == 1 else later
                ranks = talk.ranks[period]
                if period <= 2:  # Each layout numbers the hearers in its own way.
                    waiting = len(slots.hearer)
                    for number in range(waiting):
                        talk.waiting[number] = number
                waiting, hearing = _listen(slots, ranks, talk, waiting)
                _decide(slots, ranks, teller_weight, voices, strength, talk, hearing)
            _sum_up(tally, graph, talk)
            for moment in range(len(tally.formulas)):
                add_moment(tally.formulas, moment, talk.sums, totals[block])


@helper
def _rank_draws(slots: Listening, key: np.uint64, ranker: Ranker, talk: Talk, ranks: Array) -> None:
    """Fill `ranks` with the rank of each slot's draw in one period."""
    for row in range(len(slots.offset) // WIDTH):
        store(talk.buckets, row, buckets_of(key, slots.offset, row))
    if len(slots.weakness):
        for slot in range(u64(len(slots.teller))):
            bucket, weakness = talk.buckets[slot], slots.weakness[slot]
            ranks[slot] = weighted_rank(ranker, key, slots.offset[slot], 0, bucket, weakness)
        return
    for slot in range(u64(len(slots.teller))):
        ranks[slot] = ranker.ranks[talk.buckets[slot]]
        if ranks[slot] == SPLIT:
            ranks[slot] = exact_rank(ranker, key, slots.offset[slot], 0)


@helper
def _listen(slots: Listening, ranks: Array, talk: Talk, waiting: int) -> tuple[int, int]:
    """Find who hears in this period. Gives the new lengths of the lists `waiting` and `hearing`."""
    no, yes = fill(np.uint8(0)), fill(np.uint8(1))
    still_waiting = hearing = 0
    for position in range(waiting):
        number, is_told = u64(talk.waiting[position]), no
        for slot in range(u64(slots.start[number]), u64(slots.start[number + u64(1)])):
            is_told = is_told | excess(load(talk.voice, slots.teller[slot]), fill(ranks[slot]))
        voice = load(talk.voice, slots.hearer[number])
        is_news = where(voice > no, no, is_told)
        # The hearer is written to both lists. The next one overwrites it unless it is counted.
        store(talk.heard, hearing, is_news)
        talk.hearing[u64(hearing)] = talk.waiting[u64(still_waiting)] = number
        hearing += any_lane(is_news > no)
        still_waiting += any_lane(yes > (voice | is_told))
    return still_waiting, hearing


@helper
def _decide(
    slots: Listening,
    ranks: Array,
    teller_weight: Floats,
    voices: Array,
    strength: Floats,
    talk: Talk,
    hearing: int,
) -> None:
    """Let those who have just heard decide, and give each the voice of its decision.

    F is slow to work out, so that is done only where it can change a decision.
    """
    no, yes, zero = fill(np.uint8(0)), fill(np.uint8(1)), fill(0.0)
    # F lies between 0 and 1, so in every lane lambda F lies between these.
    lowest = highest = 0.0
    for value in strength:
        lowest, highest = min(lowest, value), max(highest, value)
    for position in range(hearing):
        number = u64(talk.hearing[position])
        hearer = slots.hearer[number]
        hears_now = load(talk.heard, position) > no
        hurdle = talk.hurdle[hearer]
        adopts = fill(talk.takes_unswayed[hearer]) > no
        if lowest <= hurdle < highest:
            own_slots = range(u64(slots.start[number]), u64(slots.start[number + u64(1)]))
            by_takers = by_others = no
            for slot in own_slots:
                tells = excess(load(talk.voice, slots.teller[slot]), fill(ranks[slot]))
                took = load(talk.takes, slots.teller[slot]) > no
                by_takers = by_takers | where(took, tells, no)
                by_others = by_others | where(took, no, tells)
            # Where only takers told it, F is 1.
            if_only_takers = load(strength, 0) > fill(hurdle)
            f_matters = but_not(adopts, if_only_takers) | but_not(if_only_takers, adopts)
            swayed = hears_now & (by_takers > no) & f_matters
            adopts = where(swayed, if_only_takers, adopts)
            # Where others told it too, F takes the weights.
            if any_lane(swayed & (by_others > no)):
                of_all = of_takers = zero
                for slot in own_slots:
                    teller = slots.teller[slot]
                    tells = load(talk.voice, teller) > fill(ranks[slot])
                    if any_lane(tells & swayed):
                        weight = where(tells, fill(teller_weight[teller]), zero)
                        of_all = of_all + weight
                        of_takers = of_takers + where(load(talk.takes, teller) > no, weight, zero)
                clears_hurdle = load(strength, 0) * of_takers > fill(hurdle) * of_all
                adopts = where(swayed, clears_hurdle, adopts)
        store(talk.takes, hearer, where(hears_now & adopts, yes, load(talk.takes, hearer)))
        new_voice = where(adopts, load(voices, 1), load(voices, 0))
        store(talk.heard, position, where(hears_now, new_voice, no))
    # Only now, so that nobody talks in the period in which they hear.
    for position in range(hearing):
        hearer = slots.hearer[talk.hearing[position]]
        store(talk.voice, hearer, load(talk.voice, hearer) | load(talk.heard, position))


@helper
def _sum_up(tally: Tally, graph: Graph, talk: Talk) -> None:
    """Fill `talk.sums` with the tally's sums, from who has taken up in each lane."""
    no, zero = fill(np.uint8(0)), fill(0.0)
    takes, sums, count = talk.takes, talk.sums, 0
    for household in range(len(talk.hurdle)):
        talk.takers[u64(count)] = household
        count += any_lane(load(takes, household) > no)
    takers = talk.takers[:count]
    for position in range(count):
        store(talk.taken, position, convert(load(takes, takers[position]), np.float64))
    for number in range(len(tally.linear_sum)):
        total = zero
        for position in range(count):
            weight = tally.linear_weight[number, takers[position]]
            total = total + load(talk.taken, position) * fill(weight)
        store(sums, tally.linear_sum[number], total)
    for number in range(len(tally.pair_sum)):
        _sum_pairs(tally, number, graph, talk, takers)
    for number in range(len(tally.alone_sum)):
        _count_alone(tally, number, graph, talk, takers)


@helper
def _sum_pairs(tally: Tally, number: int, graph: Graph, talk: Talk, takers: Array) -> None:
    """Sum each taker's weight times the number of takers with whom it makes a pair."""
    no, total = fill(np.uint8(0)), fill(0.0)
    pairs, counted = pairs_of(tally, graph, number), tally.pair_counted[number]
    for one in takers:
        takes, weight = load(talk.takes, one) > no, fill(tally.pair_weight[number, one])
        end = pairs.start[one + 1]
        for begin in range(pairs.start[one], end, BYTE):
            partners = no
            for edge in range(u64(begin), u64(min(begin + BYTE, end))):
                other = u64(pairs.target[edge])
                partners = partners + (load(talk.takes, other) & fill(np.uint8(counted[other])))
            total = total + convert(where(takes, partners, no), np.float64) * weight
    store(talk.sums, tally.pair_sum[number], total)


@helper
def _count_alone(tally: Tally, number: int, graph: Graph, talk: Talk, takers: Array) -> None:
    """Count the takers, and all households, that have no taking neighbour."""
    no, alone, averaged = fill(np.uint8(0)), talk.alone, tally.alone_averaged[number]
    for household in range(len(averaged)):
        store(alone, household, fill(np.uint8(averaged[household])))
    for taker in takers:
        if tally.alone_counted[number, taker]:
            takes = load(talk.takes, taker)
            for edge in range(u64(graph.start[taker]), u64(graph.start[taker + 1])):
                neighbour = graph.target[edge]
                store(alone, neighbour, but_not(load(alone, neighbour), takes))
    taking = everyone = fill(0.0)
    for begin in range(0, len(averaged), BYTE):
        some_taking = some = no
        for household in range(begin, min(begin + BYTE, len(averaged))):
            some_taking = some_taking + (load(alone, household) & load(talk.takes, household))
            some = some + load(alone, household)
        taking = taking + convert(some_taking, np.float64)
        everyone = everyone + convert(some, np.float64)
    store(talk.sums, tally.alone_sum[number], taking)
    store(talk.sums, tally.alone_sum[number] + 1, everyone)
