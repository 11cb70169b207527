"""Redrawing when each household heard, and its outcome if that is missing.

A household's time enters its own term of the likelihood and its neighbours'. Neighbours are
sorted by their times, so that all candidates together cost O(degree + periods). The loops over
them look factors up by time, because a branch there would be a coin toss to the processor.
"""

import math

import numpy as np

from mfdiffusion.core.arrays import Floats
from mfdiffusion.inference.likelihood.kernels.records import (
    INITIAL,
    NOT_TELLING,
    OUTSIDE,
    Q_N,
    Q_P,
    Data,
    State,
    Work,
)
from mfdiffusion.inference.likelihood.kernels.tally import outside_place
from mfdiffusion.model.kernels.draws import uniform
from mfdiffusion.native.jit import helper, i64, u64

# Columns of `work.by_time`, for the household in hand:
# - RESCALE multiplies `miss` of the neighbours who decide at that time. It first takes this
#   household's present talk out of their last round, and then puts its new talk in.
# - BOOST is how much likelier those neighbours' hearing is if it tells them in their last round.
# - OWN_MISS is its own chance of missing the news that would make it decide at that time.
# Where links differ in strength, two chances take the place of counts of those neighbours:
# - OUT_FAILS is the chance that its tellings to them all fail in a round.
# - IN_FAILS is the chance that theirs to it do.
RESCALE, BOOST, OWN_MISS, OUT_FAILS, IN_FAILS = range(5)
# The exponential of more than this is close to the largest float.
LARGEST_EXPONENT = 600.0
ONE = u64(1)


@helper
def redraw_times(data: Data, state: State, work: Work, key: np.uint64, mirrored: bool) -> None:
    """Redraw each household's time in turn, given all the others, and keep `work.miss` true.

    The candidates lie in `work.weights`: taking up in each period, declining in each period, and
    last never hearing. A known outcome leaves only its own part of them. If `mirrored`, a
    household that stood at some quantile of its candidates goes to the opposite one.
    """
    hazards, weights = state.hazards, work.weights
    weakest, strongest = 1.0, max(hazards[Q_N], hazards[Q_P])
    strongest_link = 1.0
    for strength in work.kinds.strength:
        strongest_link = max(strongest_link, strength)
    strongest *= strongest_link
    for place in range(OUTSIDE, len(hazards)):
        weakest, strongest = min(weakest, hazards[place]), max(strongest, hazards[place])
    log_boost = largest_log_boost(weakest)

    for one in range(u64(len(state.time))):
        if data.settled[one]:
            continue
        outcome, periods = data.outcome[one], u64(data.periods[one])
        degree = data.first_link[one + ONE] - data.first_link[one]
        in_logs = could_overflow(degree, periods, strongest, log_boost)
        may_take, may_decline = outcome != 0, outcome != 1
        for takes in range(0 if may_decline else 1, 2 if may_take else 1):
            candidates = weights[u64(0) if takes else periods :]
            # With `in_logs` a constant in each call, its tests are compiled out of the loops.
            if in_logs:
                _weigh_times(data, state, work, one, u64(takes), True, candidates)
            else:
                _weigh_times(data, state, work, one, u64(takes), False, candidates)

        first = u64(0) if may_take else periods
        end = periods + periods + u64(not data.must_hear[one]) if may_decline else periods
        total, draw = _accumulate(weights, first, end, in_logs), uniform(key, one)
        mark = draw * total
        if mirrored:
            present = u64(state.time[one]) - ONE + (u64(0) if state.takes[one] else periods)
            below = weights[present - ONE] if present > first else 0.0
            # Rounding must not bring the mark to 0, where a candidate may have no weight.
            mark = max(total - below - draw * (weights[present] - below), 1e-16 * total)
        chosen = first
        for at in range(first, end - ONE):
            chosen += u64(weights[at] < mark)
        takes = i64(chosen < periods)
        time = i64(chosen if takes else chosen - periods) + 1
        _set_time(data, state, work, one, time, takes)


@helper
def largest_log_boost(weakest_hazard: float) -> float:
    """Bound the log of the factor by which one more teller makes a household's hearing likelier.

    It could have heard from outside, so the factor is at most about 1 over that hazard.
    """
    return 3 - math.log(min(weakest_hazard, 1.0))


@helper
def could_overflow(degree: int, periods: int, strongest_hazard: float, log_boost: float) -> bool:
    """Say whether a household's weights could leave the range of floats, as they can at a hub."""
    return (degree + 1) * (periods * strongest_hazard + log_boost) > LARGEST_EXPONENT


@helper
def _weigh_times(
    data: Data, state: State, work: Work, one: int, takes: int, in_logs: bool, weights: Floats
) -> None:
    """Set `weights[t - 1]` in proportion to the chance that `one` decides `takes` at time t.

    For a non-taker, `weights[periods]` is that of never hearing.
    """
    by_time, neighbours_at, powers = work.by_time, work.neighbours_at, work.silence_powers
    weighted = data.weighted
    periods, neutral = u64(data.periods[one]), 0.0 if in_logs else 1.0
    if weighted:
        _sort_weighted_neighbours(data, state, work, one, takes, in_logs)
    else:
        _sort_neighbours(data, state, work, one, takes, in_logs)

    # The neighbours' terms, relative to its never telling them. Each period earlier helps those
    # who hear in the added round, and fails once more with all who hear later or never.
    neighbours_terms, all_fail, hear_later = neutral, neutral, u64(0)
    for back in range(periods):
        time = periods - back
        weights[time - ONE] = neighbours_terms
        if weighted:
            all_fail = _times(all_fail, by_time[time + ONE, OUT_FAILS], in_logs)
        else:
            hear_later += neighbours_at[time + ONE, Q_N] + neighbours_at[time + ONE, Q_P]
            all_fail = hear_later * -state.hazards[takes] if in_logs else powers[takes, hear_later]
        in_this_round = _times(by_time[time, BOOST], all_fail, in_logs)
        neighbours_terms = _times(neighbours_terms, in_this_round, in_logs)

    # Its own term: it misses the news until that time, then hears, and decides as it does.
    decision = work.chance[data.row[one]] if takes else 1 - work.chance[data.row[one]]
    so_far = math.log(decision) if in_logs else decision
    miss = 0.0 if data.leader[one] else work.silence[INITIAL]
    next_miss = work.silence[OUTSIDE]
    for time in range(ONE, periods + ONE):
        by_time[time, OWN_MISS] = miss
        if in_logs:
            weights[time - ONE] += so_far + math.log(1 - miss)
            so_far += math.log(miss)
        else:
            weights[time - ONE] *= so_far * (1 - miss)
            so_far *= miss
        if weighted:
            next_miss *= by_time[time, IN_FAILS]
        else:
            non_takers, takers = neighbours_at[time, Q_N], neighbours_at[time, Q_P]
            next_miss *= powers[Q_N, non_takers] * powers[Q_P, takers]
        if data.by_period and ONE < time < periods:
            place = outside_place(data, time)
            next_miss *= work.silence[place] / work.silence[place - 1]
        miss = next_miss
    if not takes:  # One who never hears makes no decision.
        weights[periods] = so_far - math.log(decision) if in_logs else so_far / decision


@helper
def _times(one: float, other: float, in_logs: bool) -> float:
    """Multiply two factors, which may both be held as logs."""
    return one + other if in_logs else one * other


@helper
def _sort_neighbours(
    data: Data, state: State, work: Work, one: int, takes: int, in_logs: bool
) -> None:
    """Count the neighbours by time and outcome, and find what the talk of `one` does for them."""
    by_time, neighbours_at, powers = work.by_time, work.neighbours_at, work.silence_powers
    present_time, undo_talk = state.time[one], 1 / powers[state.takes[one], 1]
    silence = powers[takes, 1]
    for time in range(ONE, u64(data.periods[one]) + ONE + ONE):
        neighbours_at[time, Q_N] = neighbours_at[time, Q_P] = 0
        by_time[time, RESCALE] = 1 + (undo_talk - 1) * (present_time < time)
        by_time[time, BOOST] = 0.0 if in_logs else 1.0
    for link in range(u64(data.first_link[one]), u64(data.first_link[one + ONE])):
        other = data.neighbour[link]
        time = state.time[other]
        miss_untold = min(work.miss[other] * by_time[time, RESCALE], 1 - 1e-15)
        boost = (1 - miss_untold * silence) / (1 - miss_untold)
        neighbours_at[time, state.takes[other]] += 1
        if in_logs:
            by_time[time, BOOST] += math.log(boost)
        else:
            by_time[time, BOOST] *= boost


@helper
def _sort_weighted_neighbours(
    data: Data, state: State, work: Work, one: int, takes: int, in_logs: bool
) -> None:
    """Do the same where each link has its own chances of silence, one for each way."""
    by_time, silence = work.by_time, work.kinds.silence
    present_time, present_takes = state.time[one], state.takes[one]
    for time in range(ONE, u64(data.periods[one]) + ONE + ONE):
        by_time[time, BOOST] = by_time[time, OUT_FAILS] = 0.0 if in_logs else 1.0
        by_time[time, IN_FAILS] = 1.0
    for link in range(u64(data.first_link[one]), u64(data.first_link[one + ONE])):
        other, out = data.neighbour[link], data.kind_out[link]
        time = state.time[other]
        # The neighbour's chance of missing the news without this household is miss / present.
        present = silence[out, _talk(present_time, present_takes, time)]
        miss = min(work.miss[other], present * (1 - 1e-15))
        boost = (present - miss * silence[out, takes]) / (present - miss)
        by_time[time, IN_FAILS] *= silence[data.kind_in[link], state.takes[other]]
        if in_logs:
            by_time[time, BOOST] += math.log(boost)
            by_time[time, OUT_FAILS] -= state.hazards[takes] * work.kinds.strength[out]
        else:
            by_time[time, BOOST] *= boost
            by_time[time, OUT_FAILS] *= silence[out, takes]


@helper
def _talk(time: int, takes: int, hearer_time: int) -> int:
    """Return the column of `work.kinds.silence` for a teller, in its hearer's last round."""
    return u64(NOT_TELLING + (i64(takes) - NOT_TELLING) * (time < hearer_time))


@helper
def _accumulate(weights: Floats, first: int, end: int, in_logs: bool) -> float:
    """Replace the weights from `first` to before `end` by their running sums. Return the last."""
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
    return total


@helper
def _set_time(data: Data, state: State, work: Work, one: int, time: int, takes: int) -> None:
    """Give the household just weighed its new time and outcome, and renew `work.miss`."""
    by_time, periods = work.by_time, data.periods[one]
    first, end = u64(data.first_link[one]), u64(data.first_link[one + ONE])
    if data.weighted:
        silence, old_time, old_takes = work.kinds.silence, state.time[one], state.takes[one]
        if time == old_time and takes == old_takes:
            return
        for link in range(first, end):
            other, out = data.neighbour[link], data.kind_out[link]
            old = silence[out, _talk(old_time, old_takes, state.time[other])]
            work.miss[other] *= silence[out, _talk(time, takes, state.time[other])] / old
    else:
        for later in range(u64(time) + ONE, u64(periods) + ONE):
            by_time[later, RESCALE] *= work.silence_powers[takes, 1]
        for link in range(first, end):
            other = data.neighbour[link]
            work.miss[other] *= by_time[state.time[other], RESCALE]
    heard_in_a_round = (time > 1) & (time <= periods)
    work.miss[one] = by_time[u64(time), OWN_MISS] * heard_in_a_round
    state.time[one], state.takes[one] = time, takes
