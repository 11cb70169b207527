"""Redrawing when each household heard, and its outcome if that is missing.

The loops over neighbours look their factors up by time: a branch there would be a coin toss.
"""

import math

import numpy as np

from mfdiffusion.core.arrays import Floats
from mfdiffusion.diffusion.kernels.draws import uniform
from mfdiffusion.likelihood.kernels.records import INITIAL, OUTSIDE, Q_N, Q_P, Data, State, Work
from mfdiffusion.native.jit import helper, i64, u64

# Columns of `by_time`. For the neighbours who decide at that time: the factor that takes this
# household's talk out of their last round, and how much likelier its talk makes their hearing.
# Then its own chance of missing the round before that time.
UNDO, HELP, MISS = range(3)
LARGEST_EXPONENT = 600.0
ONE = u64(1)


@helper
def redraw_times(data: Data, state: State, work: Work, key: np.uint64) -> None:
    """Each household in turn, given all the others."""
    hazards, weights = state.hazards, work.weights
    weakest, strongest = 1.0, max(hazards[Q_N], hazards[Q_P])
    for number in range(OUTSIDE, len(hazards)):
        weakest, strongest = min(weakest, hazards[number]), max(strongest, hazards[number])
    surprise = 3 - math.log(weakest)
    for one in range(u64(len(state.time))):
        outcome, periods = data.outcome[one], u64(data.periods[one])
        if data.settled[one]:
            continue
        degree = data.start[one + ONE] - data.start[one]
        # Products would leave the range of floats at a hub, or over many periods.
        in_logs = (degree + 1) * (periods * strongest + surprise) > LARGEST_EXPONENT
        # The candidates: a taker's periods, then a non-taker's, then never.
        first = periods if outcome == 0 else u64(0)
        end = periods if outcome == 1 else periods + periods + ONE
        for takes in range(i64(outcome == 1), 2 - (outcome == 0)):
            own = weights[(1 - takes) * i64(periods) :]
            if in_logs:
                _weigh(data, state, work, one, u64(takes), True, own)
            else:
                _weigh(data, state, work, one, u64(takes), False, own)
        chosen = _choose(weights, first, end, in_logs, uniform(key, one))
        takes = i64(chosen < periods)
        _move(data, state, work, one, i64(chosen) + 1 - (1 - takes) * i64(periods), takes)


@helper
def _weigh(
    data: Data, state: State, work: Work, one: int, takes: int, in_logs: bool, weights: Floats
) -> None:
    """`weights[t - 1]`: its own term and its neighbours', for each time t, in O(degree + T)."""
    by_time, counts, powers = work.by_time, work.counts, work.powers
    periods, now, silence = u64(data.periods[one]), state.time[one], powers[takes, 1]
    undo = 1 / powers[state.takes[one], 1]
    for time in range(ONE, periods + ONE + ONE):
        counts[time, Q_N] = counts[time, Q_P] = 0
        by_time[time, UNDO] = 1 + (undo - 1) * (now < time)
        by_time[time, HELP] = 0.0 if in_logs else 1.0
    for edge in range(u64(data.start[one]), u64(data.start[one + ONE])):
        other = data.neighbour[edge]
        time = state.time[other]
        without = min(work.miss[other] * by_time[time, UNDO], 1 - 1e-15)
        ratio = (1 - without * silence) / (1 - without)
        counts[time, state.takes[other]] += 1
        if in_logs:
            by_time[time, HELP] += math.log(ratio)
        else:
            by_time[time, HELP] *= ratio

    # From the last period backwards: the neighbours' terms, relative to its never telling them.
    others, later = 0.0 if in_logs else 1.0, u64(0)
    for back in range(periods):
        time = periods - back
        weights[time - ONE] = others
        later += counts[time + ONE, Q_N] + counts[time + ONE, Q_P]
        if in_logs:
            others += by_time[time, HELP] - later * state.hazards[takes]
        else:
            others *= by_time[time, HELP] * powers[takes, later]

    chance = work.chance[data.row[one]] if takes else 1 - work.chance[data.row[one]]
    miss = 0.0 if data.leader[one] else work.spared[INITIAL]
    unaware, silent = (
        math.log(chance) if in_logs else chance,
        spared_from_outside(data, state, work, one, 1),
    )
    for time in range(ONE, periods + ONE):
        by_time[time, MISS] = miss
        if in_logs:
            weights[time - ONE] += unaware + math.log(1 - miss)
            unaware += math.log(miss)
        else:
            weights[time - ONE] *= unaware * (1 - miss)
            unaware *= miss
        silent *= powers[Q_N, counts[time, Q_N]] * powers[Q_P, counts[time, Q_P]]
        if data.by_period and ONE < time < periods:
            number = data.outside[one] + time
            silent *= work.spared[number] / work.spared[number - ONE]
        miss = silent
    if not takes:
        weights[periods] = unaware - math.log(chance) if in_logs else unaware / chance


@helper
def _choose(weights: Floats, first: int, end: int, in_logs: bool, draw: float) -> int:
    if in_logs:
        highest = -np.inf
        for at in range(first, end):
            highest = max(highest, weights[at])
        for at in range(first, end):
            weights[at] = math.exp(weights[at] - highest)
    total = 0.0
    for at in range(first, end):
        total += weights[at]
        weights[at] = total
    chosen = first
    for at in range(first, end - ONE):
        chosen += u64(weights[at] < draw * total)
    return chosen


@helper
def _move(data: Data, state: State, work: Work, one: int, time: int, takes: int) -> None:
    by_time, periods, silence = work.by_time, data.periods[one], work.powers[takes, 1]
    for later in range(u64(time) + ONE, u64(periods) + ONE):
        by_time[later, UNDO] *= silence
    for edge in range(u64(data.start[one]), u64(data.start[one + ONE])):
        other = data.neighbour[edge]
        work.miss[other] *= by_time[state.time[other], UNDO]
    work.miss[one] = by_time[u64(time), MISS] * (time > 1) * (time <= periods)
    state.time[one], state.takes[one] = time, takes


@helper
def spared_from_outside(data: Data, state: State, work: Work, one: int, talk: int) -> float:
    """The chance of hearing nothing from outside in that round of talk."""
    number = u64(data.outside[one] + talk * data.by_period)
    if data.exposure[one] == 1:
        return work.spared[number]
    return math.exp(-data.exposure[one] * state.hazards[number])
