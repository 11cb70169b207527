"""The endorsement model, 32 grid points at a time, on edge draws that all points share.

A household's state is a byte a lane, its voice: 0 while uninformed, then 1 + the position of its
q among the sorted values. It tells a neighbour where its voice exceeds the rank of the draw.
"""

import math

import numpy as np

from mfdiffusion.core.arrays import Array, Bools, Floats, Ints
from mfdiffusion.diffusion.kernels.draws import Ranker, draw_all, period_key, rank, uniform
from mfdiffusion.diffusion.kernels.jit import helper, kernel
from mfdiffusion.diffusion.kernels.lanes import (
    WIDTH,
    any_lane,
    but_not,
    fill,
    load,
    maximum,
    store,
    where,
)
from mfdiffusion.diffusion.kernels.sums import Tally, add_moments, redraw_leader_sets
from mfdiffusion.networks.graph import Graph

MAX_VOICES = 255


@kernel
def simulate_endorsement(
    graph: Graph,
    reverse_edge: Ints,
    first_told: Bools,
    index: Floats,
    teller_weight: Floats,
    q_values: Ranker,
    voices: Array,
    endorsement: Floats,
    periods: int,
    stream: np.uint64,
    replicates: int,
    tally: Tally,
    totals: Floats,
) -> None:
    """Add each replicate's moments to `totals[block, moment, lane]`.

    `voices[block]` has a row for q_n and a row for q_p; `endorsement[block]` holds lambda.
    """
    size, edges = len(index), len(graph.target)
    hurdle, takes_unswayed = np.empty(size), np.empty(size, np.bool_)
    draws, ranks = np.empty(edges, np.uint32), np.empty((periods, edges), np.uint8)
    voice, heard = np.empty((size, WIDTH), np.uint8), np.empty((size, WIDTH), np.uint8)
    takes, sums = np.empty((size, WIDTH), np.uint8), np.empty((tally.sums, WIDTH))

    for replicate in range(replicates):
        decisions = period_key(stream, replicate, 0)
        for household in range(size):
            # A household takes up where lambda x F clears this hurdle.
            draw = uniform(decisions, household)
            hurdle[household] = math.log(draw / (1 - draw)) - index[household]
            takes_unswayed[household] = hurdle[household] < 0
        for period in range(1, periods):
            draw_all(period_key(stream, replicate, period), draws)
            for edge in range(edges):
                ranks[period, edge] = rank(q_values, draws[reverse_edge[edge]])
        redraw_leader_sets(tally, graph, takes_unswayed)

        for block in range(len(totals)):
            for household in range(size):
                took = np.uint8(takes_unswayed[household] and first_told[household])
                own = load(voices[block], took) if first_told[household] else fill(np.uint8(0))
                store(takes, household, fill(took))
                store(voice, household, own)
                store(heard, household, own)
            for period in range(1, periods):  # Those told in the last period never decide.
                _listen(
                    graph,
                    ranks[period],
                    hurdle,
                    teller_weight,
                    voices[block],
                    endorsement[block],
                    voice,
                    heard,
                    takes,
                )
            _sum_up(tally, graph, takes, sums)
            add_moments(tally.formulas, sums, totals[block])


@helper
def _listen(
    graph: Graph,
    ranks: Array,
    hurdle: Floats,
    teller_weight: Floats,
    voices: Array,
    endorsement: Floats,
    voice: Array,
    heard: Array,
    takes: Array,
) -> None:
    no, yes, zero = fill(np.uint8(0)), fill(np.uint8(1)), fill(0.0)
    strength = load(endorsement, 0)
    for hearer in range(len(hurdle)):
        uninformed = yes > load(voice, hearer)
        if not any_lane(uninformed):
            continue
        edges = range(np.uint64(graph.start[hearer]), np.uint64(graph.start[hearer + 1]))
        told = no > no
        for edge in edges:
            told = told | (load(voice, graph.target[edge]) > fill(ranks[edge]))
        told = told & uninformed
        if not any_lane(told):
            continue
        # F lies between 0 and 1, so it matters only where those two decide differently.
        needed = fill(hurdle[hearer])
        adopts, if_all_take = zero > needed, strength > needed
        if any_lane(told & (but_not(adopts, if_all_take) | but_not(if_all_take, adopts))):
            tellers, taking_tellers = zero, zero
            for edge in edges:
                teller = np.uint64(graph.target[edge])
                tells = load(voice, teller) > fill(ranks[edge])
                weight = where(tells, fill(teller_weight[teller]), zero)
                tellers = tellers + weight
                taking_tellers = taking_tellers + where(load(takes, teller) > no, weight, zero)
            adopts = strength * taking_tellers > needed * tellers
        own = where(adopts, load(voices, 1), load(voices, 0))
        store(heard, hearer, where(told, own, load(heard, hearer)))
        store(takes, hearer, where(told & adopts, yes, load(takes, hearer)))
    for household in range(len(hurdle)):
        store(voice, household, load(heard, household))


@helper
def _sum_up(tally: Tally, graph: Graph, takes: Array, sums: Floats) -> None:
    no, zero, one = fill(np.uint8(0)), fill(0.0), fill(1.0)
    for row in range(tally.sums):
        store(sums, row, zero)
    for number in range(len(tally.linear_sum)):
        total = zero
        for household in range(len(takes)):
            weight = fill(tally.linear_weight[number, household])
            total = total + where(load(takes, household) > no, weight, zero)
        store(sums, tally.linear_sum[number], total)
    for pair in range(len(tally.pairs)):
        both = (load(takes, tally.pairs[pair, 0]) & load(takes, tally.pairs[pair, 1])) > no
        row = tally.pairs[pair, 2]
        store(sums, row, load(sums, row) + where(both, fill(tally.pair_weight[pair]), zero))
    for number in range(len(tally.alone_sum)):
        takers, everyone = zero, zero
        for household in range(len(takes)):
            if not tally.alone_averaged[number, household]:
                continue
            company = no
            for edge in range(graph.start[household], graph.start[household + 1]):
                other = np.uint64(graph.target[np.uint64(edge)])
                if tally.alone_counted[number, other]:
                    company = maximum(company, load(takes, other))
            everyone = everyone + where(company > no, zero, one)
            takers = takers + where(load(takes, household) > company, one, zero)
        store(sums, tally.alone_sum[number], takers)
        store(sums, tally.alone_sum[number] + 1, everyone)
