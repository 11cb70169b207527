"""Moving the rates and the times together, by replaying the spread on the same random numbers.

Each household has a unit exponential `threshold`, and hears once the hazards that have acted on
it add up to that (Sellke, 1983). Given the thresholds, the rates fix the times. Hearing in the last
period affects nobody else, so it is summed out. Only the households that are still waiting then,
those with dates, and those who say that they never heard, enter the likelihood. Where nearly all
hear early, the steps can be long.
"""

import math

import numpy as np

from mfdiffusion.core.arrays import Floats
from mfdiffusion.inference.likelihood.kernels.normal import normal
from mfdiffusion.inference.likelihood.kernels.proposals import choose_kind, draw_jump, propose
from mfdiffusion.inference.likelihood.kernels.records import (
    UNKNOWN,
    Data,
    Replay,
    State,
    Work,
)
from mfdiffusion.inference.likelihood.kernels.tally import background_place
from mfdiffusion.inference.likelihood.kernels.times import ONE
from mfdiffusion.inference.likelihood.kernels.weighted import CONCENTRATION, follow_strengths
from mfdiffusion.model.kernels.draws import hashed, uniform
from mfdiffusion.native.jit import helper, i64, u64

# So many moves of the rates are tried, and then so many of any layers' strengths.
PROPOSALS, LAYER_PROPOSALS = 4, 3


@helper
def move_by_replay(data: Data, state: State, work: Work, replay: Replay, key: np.uint64) -> None:
    """Draw the thresholds given the times, try moves of the parameters, and set the times."""
    hazards, proposal = state.hazards, replay.proposal
    _draw_thresholds(data, state, work, replay, hashed(key, 0))
    height, accepted = _replay(data, state, work, replay, hazards), False
    for number in range(PROPOSALS):
        own_key = hashed(key, 2 + number)
        kind = choose_kind(replay, uniform(own_key, 2))
        log_prior_ratio, gain = propose(data, hazards, proposal, kind, hashed(own_key, 0))
        replay.tries[kind] += 1
        proposed_height = _replay(data, state, work, replay, proposal)
        accepted = math.log(uniform(own_key, 1)) < proposed_height - height + log_prior_ratio
        if accepted:
            replay.gains[kind] += gain
            height = proposed_height
            for place in range(len(hazards)):
                hazards[place] = proposal[place]
    if len(state.strengths) > 1:
        _move_strengths(data, state, work, replay, height, hashed(key, 2 + PROPOSALS))
    if len(state.strengths) > 1 or not accepted:  # The last try left its own times.
        _replay(data, state, work, replay, hazards)
    _draw_last_period(data, state, work, replay, hashed(key, 1))


@helper
def _move_strengths(
    data: Data, state: State, work: Work, replay: Replay, height: float, key: np.uint64
) -> None:
    """Try random steps in the strengths' logs. `height` is the present log likelihood."""
    strengths, proposal = state.strengths, replay.proposed_strengths
    for number in range(LAYER_PROPOSALS):
        own_key = hashed(key, number)
        jump, log_prior_ratio = draw_jump(own_key), 0.0
        for layer in range(len(strengths)):
            move = jump * normal(hashed(own_key, 1), layer)
            proposal[layer] = strengths[layer] * math.exp(move)
            log_prior_ratio += CONCENTRATION * move - (proposal[layer] - strengths[layer])
        follow_strengths(data, proposal, work)
        proposed_height = _replay(data, state, work, replay, state.hazards)
        if math.log(uniform(own_key, 2)) < proposed_height - height + log_prior_ratio:
            height = proposed_height
            for layer in range(len(strengths)):
                strengths[layer] = proposal[layer]
    follow_strengths(data, strengths, work)


@helper
def start_times(data: Data, state: State, work: Work, replay: Replay, key: np.uint64) -> None:
    """Set the times by simulating the spread at the chain's rates. Takers hear by the end."""
    for one in range(len(state.time)):
        replay.threshold[one] = -math.log(uniform(hashed(key, 0), one))
    _replay(data, state, work, replay, state.hazards)
    _draw_last_period(data, state, work, replay, hashed(key, 1))


@helper
def _background(data: Data, hazards: Floats, time: int) -> float:
    """Return the hazard of the news, other than talk, that makes a household decide at `time`."""
    return hazards[background_place(data, time)]


@helper
def _draw_thresholds(data: Data, state: State, work: Work, replay: Replay, key: np.uint64) -> None:
    """Draw each household's threshold given the times.

    An unheard household whose outcome is missing also gets the decision that it would make.
    """
    hazards = state.hazards
    for one in range(u64(len(state.time))):
        if data.leader[one] or data.settled[one]:
            continue
        periods = i64(data.periods[one])
        if data.outcome[one] == UNKNOWN and state.time[one] > periods:
            state.takes[one] = uniform(hashed(key, 0), one) < work.chance[one]
        time = min(i64(state.time[one]), periods)
        survived, last = 0.0, _background(data, hazards, time)
        for earlier in range(1, time):
            survived += _background(data, hazards, earlier)
        for link in range(u64(data.first_link[one]), u64(data.first_link[one + ONE])):
            other = data.neighbour[link]
            lead, hazard = time - i64(state.time[other]), hazards[state.takes[other]]
            if data.weighted:
                hazard *= work.kinds.strength[data.kind_in[link]]
            survived += max(lead - 1, 0) * hazard
            last += (lead > 0) * hazard
        # Of one that was waiting in the last period, we keep only that it was.
        hears = 1.0 if time == periods else -math.expm1(-last)
        replay.threshold[one] = survived - math.log1p(-uniform(hashed(key, 1), one) * hears)


@helper
def _replay(data: Data, state: State, work: Work, replay: Replay, hazards: Floats) -> float:
    """Set the times that follow from these hazards, and return the log likelihood.

    Those who are still waiting in the last period get that period as their time. The likelihood
    is relative to everyone's having heard before it.
    """
    waiting, hearers = replay.waiting, replay.hearers
    remaining, talk, strength = replay.remaining, replay.talk, work.kinds.strength
    height, product = 0.0, 1.0  # A logarithm for each waiting household would be dear.
    for village in range(len(replay.first_household) - 1):
        first, end = replay.first_household[village], replay.first_household[village + 1]
        periods = i64(data.periods[first])
        still_waiting = just_heard = u64(0)
        for one in range(u64(first), u64(end)):
            remaining[one], talk[one] = replay.threshold[one], 0.0
            waiting[still_waiting] = hearers[just_heard] = one
            still_waiting += u64(not data.leader[one])
            just_heard += u64(data.leader[one])

        for time in range(1, periods):
            background, were_waiting = _background(data, hazards, time), still_waiting
            still_waiting = u64(0)
            for at in range(were_waiting):
                one = waiting[at]
                hazard = background + talk[one]
                if data.settled[one]:
                    hears = data.starting_time[one] == time
                    height += math.log(-math.expm1(-hazard)) if hears else -hazard
                else:
                    remaining[one] -= hazard
                    hears = remaining[one] < 0
                # It is written to both lists and counted in one, which needs no branch.
                waiting[still_waiting] = hearers[just_heard] = one
                still_waiting += u64(not hears)
                just_heard += u64(hears)
            for at in range(just_heard):
                one = hearers[at]
                state.time[one], hazard = time, hazards[state.takes[one]]
                links = range(u64(data.first_link[one]), u64(data.first_link[one + ONE]))
                if data.weighted:
                    for link in links:
                        talk[data.neighbour[link]] += hazard * strength[data.kind_out[link]]
                else:
                    for link in links:
                        talk[data.neighbour[link]] += hazard
            just_heard = u64(0)

        background = _background(data, hazards, periods)
        for at in range(still_waiting):
            one = waiting[at]
            state.time[one] = periods
            hazard, chance = background + talk[one], work.chance[one]
            if data.must_hear[one]:
                product *= -math.expm1(-hazard)
            elif data.settled[one]:  # It says that it never heard.
                height -= hazard
            elif data.outcome[one] == 0:
                product *= 1 + math.exp(-hazard) * chance / (1 - chance)
            if not 1e-200 < product < 1e200:
                height, product = height + math.log(product), 1.0
    return height + math.log(product)


@helper
def _draw_last_period(data: Data, state: State, work: Work, replay: Replay, key: np.uint64) -> None:
    """Draw which of those who were waiting in the last period never heard, given their outcomes."""
    for one in range(u64(len(state.time))):
        periods = i64(data.periods[one])
        if data.leader[one] or data.must_hear[one] or state.time[one] < periods:
            continue
        never = math.exp(-_background(data, state.hazards, periods) - replay.talk[one])
        if data.outcome[one] == 0:
            never /= never + (1 - never) * (1 - work.chance[one])
        if data.settled[one] or uniform(key, one) < never:
            state.time[one], state.takes[one] = periods + 1, 0
