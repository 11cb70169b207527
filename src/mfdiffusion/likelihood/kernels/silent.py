"""Summing out the times of the non-takers who tell nobody, and bringing them back.

Draw, for every link from a non-taker and every round, whether it would pass the news on. Given
those draws, a non-taker with no success affects nobody. If none reaches it either, it is silent:
its term is 1 - p + p S, with S its chance of never hearing from a taker or from outside. Where q_n
is small nearly all are silent, and their times are most of what slows the chain.
"""

import math

import numpy as np

from mfdiffusion.diffusion.kernels.draws import hashed, uniform
from mfdiffusion.likelihood.kernels.records import (
    INITIAL,
    OUTSIDE,
    Q_N,
    Q_P,
    Data,
    Reduced,
    State,
    Work,
)
from mfdiffusion.likelihood.kernels.times import LARGEST_EXPONENT, ONE
from mfdiffusion.native.jit import helper, i64, u64


@helper
def sum_out_silent(data: Data, state: State, work: Work, left: Reduced, key: np.uint64) -> None:
    """Needs `work.miss` as it now stands. The silent get the time never."""
    time, takes, deadline, silent = state.time, state.takes, left.deadline, left.silent
    for one in range(u64(len(time))):
        deadline[one], silent[one] = data.periods[one] + 1, not (takes[one] or data.leader[one])
        left.rounds[one] = left.tellers[one] = 0
    by_gap, by_hearer, by_edge = hashed(key, 0), hashed(key, 1), hashed(key, 2)
    gaps, hazard, spared = 0, state.hazards[Q_N], work.powers[Q_N]
    slot = -math.log(uniform(by_gap, gaps)) / hazard
    for one in range(u64(len(time))):
        first, end, talks = data.start[one], data.start[one + ONE], data.periods[one] - 1
        # Tellings that the times say nothing about are rare events: skip from one to the next.
        slots = 0 if takes[one] else (end - first) * talks
        while slot < slots:
            other, talk = data.neighbour[first + i64(slot) // talks], 1 + i64(slot) % talks
            if talk < time[one] or talk >= time[other]:
                silent[one] = False
                if talk >= time[one]:
                    deadline[other] = min(deadline[other], talk + 1)
            gaps += 1
            slot = i64(slot) + 1 - math.log(uniform(by_gap, gaps)) / hazard
        slot -= slots
        # In the round in which it heard, some telling succeeded: perhaps a non-taker's.
        draw = uniform(by_hearer, one) * (1 - work.miss[one])
        if draw >= 1 - spared[end - first] or time[one] > data.periods[one]:
            continue
        untried = 0
        for edge in range(first, end):
            other = data.neighbour[edge]
            untried += not takes[other] and time[other] < time[one]
        if draw < 1 - spared[untried]:
            deadline[one], needed = time[one], True
            for edge in range(first, end):
                other = data.neighbour[edge]
                if not takes[other] and time[other] < time[one]:
                    if uniform(by_edge, edge) * (1 - needed * spared[untried]) < 1 - spared[1]:
                        silent[other] = needed = False
                    untried -= 1
    for one in range(u64(len(time))):
        silent[one] &= deadline[one] > data.periods[one]
        time[one] = data.periods[one] + 1 if silent[one] else time[one]
    for one in range(u64(len(time))):
        if takes[one]:
            _shift(data, state, left, one, i64(data.periods[one]) + 1, i64(time[one]))


@helper
def redraw_takers(data: Data, state: State, work: Work, left: Reduced, key: np.uint64) -> None:
    """Each taker's time in turn. Other non-takers than the silent keep theirs."""
    hazards, weights, powers, counts = state.hazards, work.weights, left.powers, work.counts
    for one in range(u64(len(state.time))):
        if not state.takes[one] or data.settled[one] or data.leader[one]:
            continue
        first, end = u64(data.start[one]), u64(data.start[one + ONE])
        periods, now = u64(data.periods[one]), i64(state.time[one])
        # The products could leave the range of floats. The full sweep, in logs, moves these.
        strongest = max(hazards[Q_P], data.exposure[one] * hazards[data.outside[one]])
        if (end - first + 1) * (periods * strongest + left.surprise[0]) > LARGEST_EXPONENT:
            continue
        for at in range(periods + ONE):
            weights[at], counts[at + ONE, Q_P] = 1.0, 0
        for edge in range(first, end):
            other = data.neighbour[edge]
            time = state.time[other]
            counts[time, Q_P] += state.takes[other]
            # Its term is (flat + steep x the chance of missing this taker's talk until then).
            if left.silent[other]:
                chance = work.chance[data.row[other]]
                rounds = u64(left.rounds[other] - (time - 1 - now))
                steep = chance * left.spared[other] * powers[rounds]
                steep /= 1 - chance + steep
                flat = 1 - steep
            else:
                miss = left.spared[other] * powers[u64(left.tellers[other] - (now < time))]
                miss *= time != left.deadline[other]
                flat, steep = 0.0, (1 - miss * powers[1]) / (1 - miss)
            for back in range(u64(time - 1)):
                weights[u64(time - 2) - back] *= flat + steep * powers[back]

        last = min(periods, u64(left.deadline[one]))
        total, unaware, miss, talk = 0.0, 1.0, work.spared[INITIAL], left.spared[one]
        for at in range(last):
            total += weights[at] * unaware * (1 - miss * (at + ONE != left.deadline[one]))
            weights[at] = total
            talk *= powers[counts[at + ONE, Q_P]]
            unaware, miss = unaware * miss, talk
        drawn, mark = 1, uniform(key, one) * total
        for at in range(last - ONE):
            drawn += weights[at] < mark
        state.time[one] = drawn
        _shift(data, state, left, one, now, drawn)
        rounds_missed = tellers = 0
        for at in range(1, drawn):
            rounds_missed += tellers
            tellers += counts[at, Q_P]
        left.rounds[one], left.tellers[one] = rounds_missed, tellers


@helper
def restore_silent(data: Data, state: State, work: Work, left: Reduced, key: np.uint64) -> None:
    """Draw their times again. Given the takers', they are independent."""
    counts, powers, hazard, talk = work.counts, left.powers, -1.0, 0.0
    for one in range(u64(len(state.time))):
        if not left.silent[one]:
            continue
        never, chance = left.spared[one] * powers[left.rounds[one]], work.chance[data.row[one]]
        mark = 1 - uniform(key, one) * (1 - chance + chance * never) / (1 - chance)
        if mark <= never:
            continue
        for at in range(u64(data.periods[one] + 2)):
            counts[at, Q_P] = 0
        for edge in range(u64(data.start[one]), u64(data.start[one + ONE])):
            other = data.neighbour[edge]
            counts[state.time[other], Q_P] += state.takes[other]
        if hazard != data.exposure[one] * state.hazards[data.outside[one]]:
            hazard = data.exposure[one] * state.hazards[data.outside[one]]
            talk = math.exp(-hazard)
        time, unaware, miss = 1, work.spared[INITIAL], talk
        for at in range(ONE, u64(data.periods[one])):
            time += unaware > mark
            miss *= powers[counts[at, Q_P]]
            unaware *= miss
        state.time[one] = time


@helper
def follow_hazards(data: Data, state: State, work: Work, left: Reduced) -> None:
    """Renew `left.powers`, `left.spared` and `left.surprise`."""
    hazards, silence, power = state.hazards, math.exp(-state.hazards[Q_P]), 1.0
    for count in range(len(left.powers)):
        left.powers[count], power = power, max(power * silence, 1e-200)
    hazard, talks, once, always, weakest = -1.0, 0, 0.0, 0.0, hazards[OUTSIDE]
    for one in range(u64(len(state.time))):
        own = data.exposure[one] * hazards[data.outside[one]]
        if own != hazard or data.periods[one] - 1 != talks:
            hazard, talks = own, data.periods[one] - 1
            once, always = math.exp(-own), math.exp(-own * talks - hazards[INITIAL])
            weakest = min(weakest, own) if own else weakest
        left.spared[one] = always if left.silent[one] else once
    left.surprise[0] = 3 - math.log(min(weakest, 1.0))


@helper
def _shift(data: Data, state: State, left: Reduced, one: int, old: int, new: int) -> None:
    """Tell the neighbours' counts that a taker's time has changed."""
    for edge in range(u64(data.start[one]), u64(data.start[one + ONE])):
        other = data.neighbour[edge]
        time = i64(state.time[other])
        left.rounds[other] += max(time - 1 - new, 0) - max(time - 1 - old, 0)
        left.tellers[other] += i64(new < time) - i64(old < time)
