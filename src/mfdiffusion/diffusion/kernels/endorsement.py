"""The endorsement model, 32 grid points at a time, on edge draws that all points share.

A household's state is a byte a lane, its voice: 0 while uninformed, then 1 + the position of its
q among the sorted values. It tells a neighbour where its voice exceeds the rank of the draw.
"""

import math
from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Array, Bools, Floats
from mfdiffusion.diffusion.kernels.draws import (
    SPLIT,
    Ranker,
    exact_rank,
    fill_buckets,
    period_key,
    uniform,
)
from mfdiffusion.diffusion.kernels.listening import Listening
from mfdiffusion.diffusion.kernels.sums import Tally, add_moments, redraw_leader_sets
from mfdiffusion.native.jit import helper, kernel, u64
from mfdiffusion.native.lanes import (
    WIDTH,
    any_lane,
    but_not,
    excess,
    fill,
    load,
    maximum,
    store,
    where,
)
from mfdiffusion.networks.graph import Graph

MAX_VOICES = SPLIT - 1


class Blocks(NamedTuple):
    """`voices[block]` has a row for q_n and a row for q_p; `strength[block]` holds lambda."""

    voices: Array
    strength: Floats


class Talk(NamedTuple):
    """The kernel's memory. A household takes up where lambda x F clears its `hurdle`."""

    hurdle: Floats
    takes_unswayed: Array
    buckets: Array
    ranks: Array
    waiting: Array
    news: Array
    told: Array
    voice: Array
    takes: Array
    company: Array
    takers: Array
    sums: Floats


def make_talk(graph: Graph, tally: Tally, periods: int) -> Talk:
    size, edges = graph.size, len(graph.target)
    waiting, news, takers = np.empty((3, size + 1), np.uint32)
    told, voice, takes, company = np.empty((4, size + 1, WIDTH), np.uint8)
    draws = np.empty(edges, np.uint16), np.empty((periods, edges), np.uint8)
    sums = np.empty((tally.sums, 1, WIDTH))
    return Talk(
        np.empty(size),
        np.empty(size, np.uint8),
        *draws,
        waiting,
        news,
        told,
        voice,
        takes,
        company,
        takers,
        sums,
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
            _rank_draws(
                first if period == 1 else later, key, ranker, talk.buckets, talk.ranks[period]
            )
        redraw_leader_sets(tally, graph, talk.takes_unswayed)

        for block in range(len(totals)):
            voices, strength = blocks.voices[block], blocks.strength[block]
            for household in range(len(index)):
                took = talk.takes_unswayed[household] & np.uint8(first_told[household])
                store(talk.takes, household, fill(np.uint8(took)))
                store(
                    talk.voice,
                    household,
                    load(voices, took) if first_told[household] else fill(np.uint8(0)),
                )
            waiting = 0
            for period in range(1, periods):  # Those told in the last period never decide.
                slots, ranks = first if period == 1 else later, talk.ranks[period]
                if period <= 2:
                    waiting = len(slots.hearer)
                    for number in range(waiting):
                        talk.waiting[number] = number
                waiting, news = _listen(slots, ranks, talk, waiting)
                _decide(slots, ranks, teller_weight, voices, strength, talk, news)
            _sum_up(tally, graph, talk)
            add_moments(tally.formulas, talk.sums, 0, totals[block])


@helper
def _rank_draws(
    slots: Listening, key: np.uint64, ranker: Ranker, buckets: Array, ranks: Array
) -> None:
    fill_buckets(key, slots.offset, buckets)
    for slot in range(len(slots.offset)):
        ranks[slot] = ranker.ranks[0, buckets[slot]]
        if ranks[slot] == SPLIT:
            ranks[slot] = exact_rank(ranker.cuts, 0, key, slots.offset[slot])


@helper
def _listen(slots: Listening, ranks: Array, talk: Talk, waiting: int) -> tuple[int, int]:
    """List who hears in some lane, and keep waiting who has yet to hear in one. Counts both."""
    no, yes = fill(np.uint8(0)), fill(np.uint8(1))
    kept = news = 0
    for position in range(waiting):
        number, heard = u64(talk.waiting[position]), no
        for slot in range(u64(slots.start[number]), u64(slots.start[number + u64(1)])):
            heard = heard | excess(load(talk.voice, slots.teller[slot]), fill(ranks[slot]))
        own = load(talk.voice, slots.hearer[number])
        told = where(own > no, no, heard)
        store(talk.told, news, told)
        talk.news[u64(news)] = talk.waiting[u64(kept)] = number
        news += any_lane(told > no)
        kept += any_lane(yes > (own | heard))
    return kept, news


@helper
def _decide(
    slots: Listening,
    ranks: Array,
    weights: Floats,
    voices: Array,
    strength: Floats,
    talk: Talk,
    news: int,
) -> None:
    no, yes, zero = fill(np.uint8(0)), fill(np.uint8(1)), fill(0.0)
    lowest = highest = 0.0
    for value in strength:
        lowest, highest = min(lowest, value), max(highest, value)
    for position in range(news):
        number = u64(talk.news[position])
        hearer, told = slots.hearer[number], load(talk.told, position) > no
        hurdle = talk.hurdle[hearer]
        adopts = fill(talk.takes_unswayed[hearer]) > no
        if lowest <= hurdle < highest:  # F lies between 0 and 1, so others decide without it.
            own = range(u64(slots.start[number]), u64(slots.start[number + u64(1)]))
            by_takers = by_others = no
            for slot in own:
                tells = excess(load(talk.voice, slots.teller[slot]), fill(ranks[slot]))
                took = load(talk.takes, slots.teller[slot]) > no
                by_takers, by_others = (
                    by_takers | where(took, tells, no),
                    by_others | where(took, no, tells),
                )
            if_all_take = load(strength, 0) > fill(hurdle)
            swayed = (
                told
                & (by_takers > no)
                & (but_not(adopts, if_all_take) | but_not(if_all_take, adopts))
            )
            adopts = where(swayed, if_all_take, adopts)
            if any_lane(swayed & (by_others > no)):
                tellers = taking = zero
                for slot in own:
                    teller = slots.teller[slot]
                    tells = load(talk.voice, teller) > fill(ranks[slot])
                    if any_lane(tells & swayed):
                        weight = where(tells, fill(weights[teller]), zero)
                        tellers = tellers + weight
                        taking = taking + where(load(talk.takes, teller) > no, weight, zero)
                adopts = where(swayed, load(strength, 0) * taking > fill(hurdle) * tellers, adopts)
        store(talk.takes, hearer, where(told & adopts, yes, load(talk.takes, hearer)))
        store(talk.told, position, where(told, where(adopts, load(voices, 1), load(voices, 0)), no))
    for position in range(news):  # Only now, so that nobody talks in the period that they hear.
        hearer = slots.hearer[talk.news[position]]
        store(talk.voice, hearer, load(talk.voice, hearer) | load(talk.told, position))


@helper
def _sum_up(tally: Tally, graph: Graph, talk: Talk) -> None:
    no, zero = fill(np.uint8(0)), fill(0.0)
    takes, sums, count = talk.takes, talk.sums, 0
    for household in range(len(talk.hurdle)):
        talk.takers[u64(count)] = household
        count += any_lane(load(takes, household) > no)
    takers = talk.takers[:count]
    for row in range(tally.sums):
        store(sums, row, zero)
    for number in range(len(tally.linear_sum)):
        total = zero
        for taker in takers:
            total = total + where(
                load(takes, taker) > no, fill(tally.linear_weight[number, taker]), zero
            )
        store(sums, tally.linear_sum[number], total)
    for first in takers:
        for pair in range(u64(tally.pairs_from[first]), u64(tally.pairs_from[first + 1])):
            both = (load(takes, first) & load(takes, tally.pairs[pair, 1])) > no
            if any_lane(both):
                row = tally.pairs[pair, 2]
                store(sums, row, load(sums, row) + where(both, fill(tally.pair_weight[pair]), zero))
    for number in range(len(tally.alone_sum)):
        _count_alone(tally, number, graph, talk, takers)


@helper
def _count_alone(tally: Tally, number: int, graph: Graph, talk: Talk, takers: Array) -> None:
    no, zero, one = fill(np.uint8(0)), fill(0.0), fill(1.0)
    company, averaged = talk.company, tally.alone_averaged[number]
    for household in range(len(averaged)):
        store(company, household, fill(np.uint8(not averaged[household])))
    for taker in takers:
        if tally.alone_counted[number, taker]:
            own = load(talk.takes, taker)
            for edge in range(u64(graph.start[taker]), u64(graph.start[taker + 1])):
                store(company, graph.target[edge], maximum(load(company, graph.target[edge]), own))
    taking = everyone = zero
    for taker in takers:
        taking = taking + where(load(talk.takes, taker) > load(company, taker), one, zero)
    for household in range(len(averaged)):
        everyone = everyone + where(load(company, household) > no, zero, one)
    store(talk.sums, tally.alone_sum[number], taking)
    store(talk.sums, tally.alone_sum[number] + 1, everyone)
