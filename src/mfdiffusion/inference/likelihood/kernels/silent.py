"""Summing out the times of the non-takers who tell nobody, and bringing them back.

Draw, for every link from a non-taker and every round, whether it would pass the news on. Given
those draws, a non-taker with no success affects nobody. If none reaches it either, it is silent:
its term is 1 - chance + chance x never, where `never` is its chance of hearing from no taker and
not from outside. Where q_n is small nearly all are silent, and their times are most of what
slows the chain. One that said whether it heard keeps its time. These steps serve only the model
with one hazard from outside, and the flat prior.
"""

import math

import numpy as np

from mfdiffusion.inference.likelihood.kernels.records import (
    INITIAL,
    OUTSIDE,
    Q_N,
    Q_P,
    Collapsed,
    Data,
    State,
    Work,
)
from mfdiffusion.inference.likelihood.kernels.times import ONE, could_overflow, largest_log_boost
from mfdiffusion.model.kernels.draws import hashed, uniform
from mfdiffusion.native.jit import helper, i64, u64


@helper
def sum_out_silent(
    data: Data, state: State, work: Work, collapsed: Collapsed, key: np.uint64
) -> None:
    """Draw the non-takers' tellings given the times, and fill in `collapsed` from them.

    The silent get the time never, until `restore_silent`. `work.miss` must be up to date.
    """
    time, silent, deadline = state.time, collapsed.silent, collapsed.deadline
    for one in range(u64(len(time))):
        answered = data.must_hear[one] or data.settled[one]
        silent[one] = not (state.takes[one] or data.leader[one] or answered)
        deadline[one] = data.periods[one] + 1
        collapsed.failed_tellings[one] = collapsed.last_tellings[one] = 0
    _draw_unseen_tellings(data, state, collapsed, hashed(key, 0))
    _draw_last_tellings(data, state, work, collapsed, hashed(key, 1), hashed(key, 2))
    for one in range(u64(len(time))):
        silent[one] &= deadline[one] > data.periods[one]
        time[one] = data.periods[one] + 1 if silent[one] else time[one]
    for one in range(u64(len(time))):
        if state.takes[one]:
            never = i64(data.periods[one]) + 1
            _recount_tellings(data, state, collapsed, one, never, i64(time[one]))


@helper
def _draw_unseen_tellings(data: Data, state: State, collapsed: Collapsed, key: np.uint64) -> None:
    """Draw the non-takers' successes about which the times say nothing.

    Those fall before the teller has heard, or after the other has. Each pair of a link and a round
    is a slot. Successes are rare, so the walk skips a geometric number of slots to the next.
    """
    time, hazard = state.time, state.hazards[Q_N]
    successes = 0
    slot = -math.log(uniform(key, successes)) / hazard
    for one in range(u64(len(time))):
        first, rounds = data.first_link[one], data.periods[one] - 1
        slots = 0 if state.takes[one] else (data.first_link[one + ONE] - first) * rounds
        while slot < slots:
            other, talk = data.neighbour[first + i64(slot) // rounds], 1 + i64(slot) % rounds
            if talk < time[one]:
                collapsed.silent[one] = False
            elif talk >= time[other]:
                collapsed.silent[one] = False
                collapsed.deadline[other] = min(collapsed.deadline[other], talk + 1)
            successes += 1
            slot = i64(slot) + 1 - math.log(uniform(key, successes)) / hazard
        slot -= slots


@helper
def _draw_last_tellings(
    data: Data,
    state: State,
    work: Work,
    collapsed: Collapsed,
    hearer_key: np.uint64,
    link_key: np.uint64,
) -> None:
    """Draw which non-takers succeeded with each household in the round in which it heard."""
    time, takes, all_fail = state.time, state.takes, work.silence_powers[Q_N]
    for one in range(u64(len(time))):
        first, end = data.first_link[one], data.first_link[one + ONE]
        # Something succeeded in that round. Some non-taker did if `draw` is below their chance.
        draw = uniform(hearer_key, one) * (1 - work.miss[one])
        if draw >= 1 - all_fail[end - first] or time[one] > data.periods[one]:
            continue  # Not even if every neighbour had been a telling non-taker.
        untried = 0
        for link in range(first, end):
            other = data.neighbour[link]
            untried += not takes[other] and time[other] < time[one]
        if draw >= 1 - all_fail[untried]:
            continue
        collapsed.deadline[one] = time[one]
        # Until one has succeeded, each is drawn given that it or a later one does.
        none_yet = True
        for link in range(first, end):
            other = data.neighbour[link]
            if not takes[other] and time[other] < time[one]:
                given = 1 - all_fail[untried] if none_yet else 1.0
                if uniform(link_key, link) * given < 1 - all_fail[1]:
                    collapsed.silent[other] = none_yet = False
                untried -= 1


@helper
def redraw_takers(
    data: Data, state: State, work: Work, collapsed: Collapsed, key: np.uint64
) -> None:
    """Redraw each taker's time in turn. The non-takers who are not silent keep theirs."""
    weights, taker_silence, takers_at = work.weights, collapsed.taker_silence, work.neighbours_at
    strongest = max(state.hazards[Q_P], state.hazards[OUTSIDE])
    log_boost = largest_log_boost(state.hazards[OUTSIDE])
    for one in range(u64(len(state.time))):
        if not state.takes[one] or data.settled[one] or data.leader[one]:
            continue
        periods, deadline = u64(data.periods[one]), collapsed.deadline[one]
        degree = data.first_link[one + ONE] - data.first_link[one]
        if could_overflow(degree, periods, strongest, log_boost):
            continue  # `redraw_times` moves these, in logs.
        _weigh_by_neighbours(data, state, work, collapsed, one)

        # Multiply in its own term, and cumulate. At its deadline it hears for certain.
        latest = min(periods, u64(deadline))
        total, unaware = 0.0, 1.0
        miss, next_miss = work.silence[INITIAL], collapsed.no_news[one]
        for time in range(ONE, latest + ONE):
            hears = 1.0 if time == deadline else 1 - miss
            total += weights[time - ONE] * unaware * hears
            weights[time - ONE] = total
            next_miss *= taker_silence[takers_at[time, Q_P]]
            unaware, miss = unaware * miss, next_miss
        drawn, mark = 1, uniform(key, one) * total
        for at in range(latest - ONE):
            drawn += weights[at] < mark

        _recount_tellings(data, state, collapsed, one, i64(state.time[one]), drawn)
        state.time[one] = drawn
        failed = tellers = 0
        for earlier in range(1, drawn):
            failed += tellers
            tellers += takers_at[earlier, Q_P]
        collapsed.failed_tellings[one], collapsed.last_tellings[one] = failed, tellers


@helper
def _weigh_by_neighbours(
    data: Data, state: State, work: Work, collapsed: Collapsed, one: int
) -> None:
    """Set `work.weights[t - 1]` to the neighbours' terms if the taker `one` decides at time t.

    They are relative to its never telling them. Its taking neighbours are counted by time too.
    """
    weights, taker_silence, takers_at = work.weights, collapsed.taker_silence, work.neighbours_at
    present_time = i64(state.time[one])
    for at in range(u64(data.periods[one]) + ONE):
        weights[at], takers_at[at + ONE, Q_P] = 1.0, 0
    for link in range(u64(data.first_link[one]), u64(data.first_link[one + ONE])):
        other = data.neighbour[link]
        time = state.time[other]
        takers_at[time, Q_P] += state.takes[other]
        # If `one` tells it k + 1 times, its term is constant + factor x taker_silence[k].
        if collapsed.silent[other]:
            chance = work.chance[data.row[other]]
            by_others = u64(collapsed.failed_tellings[other] - (time - 1 - present_time))
            never_and_would_take = chance * collapsed.no_news[other] * taker_silence[by_others]
            factor = never_and_would_take / (1 - chance + never_and_would_take)
            constant = 1 - factor
        else:
            by_others = u64(collapsed.last_tellings[other] - (present_time < time))
            miss = collapsed.no_news[other] * taker_silence[by_others]
            miss = 0.0 if time == collapsed.deadline[other] else miss
            constant, factor = 0.0, (1 - miss * taker_silence[1]) / (1 - miss)
        for k in range(u64(time - 1)):
            weights[u64(time - 2) - k] *= constant + factor * taker_silence[k]


@helper
def restore_silent(
    data: Data, state: State, work: Work, collapsed: Collapsed, key: np.uint64
) -> None:
    """Draw the silent households' times again. Given the takers', they are independent."""
    takers_at, taker_silence = work.neighbours_at, collapsed.taker_silence
    no_news_in_a_round = math.exp(-state.hazards[OUTSIDE])
    for one in range(u64(len(state.time))):
        if not collapsed.silent[one]:
            continue
        chance = work.chance[data.row[one]]
        never = collapsed.no_news[one] * taker_silence[collapsed.failed_tellings[one]]
        # It hears at the first time at which its chance of being unaware falls to the mark.
        mark = 1 - uniform(key, one) * (1 - chance + chance * never) / (1 - chance)
        if mark <= never:
            continue
        for at in range(u64(data.periods[one] + 2)):
            takers_at[at, Q_P] = 0
        for link in range(u64(data.first_link[one]), u64(data.first_link[one + ONE])):
            other = data.neighbour[link]
            takers_at[state.time[other], Q_P] += state.takes[other]
        time, unaware, miss = 1, work.silence[INITIAL], no_news_in_a_round
        for talk in range(ONE, u64(data.periods[one])):
            time += unaware > mark
            miss *= taker_silence[takers_at[talk, Q_P]]
            unaware *= miss
        state.time[one] = time


@helper
def follow_hazards(data: Data, state: State, collapsed: Collapsed) -> None:
    """Renew `collapsed.taker_silence` and `collapsed.no_news` after the hazards have moved."""
    hazards = state.hazards
    silence, power = math.exp(-hazards[Q_P]), 1.0
    for count in range(len(collapsed.taker_silence)):
        collapsed.taker_silence[count] = power
        power = max(power * silence, 1e-200)  # Subnormal numbers would be slow.
    in_a_round = math.exp(-hazards[OUTSIDE])
    rounds, in_any_period = -1, 0.0
    for one in range(u64(len(state.time))):
        if data.periods[one] - 1 != rounds:  # Only where a village begins.
            rounds = data.periods[one] - 1
            in_any_period = math.exp(-hazards[OUTSIDE] * rounds - hazards[INITIAL])
        collapsed.no_news[one] = in_any_period if collapsed.silent[one] else in_a_round


@helper
def _recount_tellings(
    data: Data, state: State, collapsed: Collapsed, one: int, old: int, new: int
) -> None:
    """Correct the neighbours' counts of tellings when a taker's time goes from `old` to `new`."""
    for link in range(u64(data.first_link[one]), u64(data.first_link[one + ONE])):
        other = data.neighbour[link]
        time = i64(state.time[other])
        collapsed.failed_tellings[other] += max(time - 1 - new, 0) - max(time - 1 - old, 0)
        collapsed.last_tellings[other] += i64(new < time) - i64(old < time)
