"""Redrawing the rates and the layers' strengths where links differ in strength.

Hardly any two hearers' last rounds are then alike, so the cells of `tally.py` would save nothing.
Instead each hearer's last round gets a Poisson number of successes, at least one, and each success
a source and a layer. Given those, every hazard and every strength has a gamma distribution.
"""

import math

import numpy as np

from mfdiffusion.core.arrays import Floats
from mfdiffusion.inference.likelihood.kernels.gamma import gamma, next_gamma
from mfdiffusion.inference.likelihood.kernels.records import (
    HIGHEST_HAZARD,
    LOWEST_HAZARD,
    Q_N,
    Q_P,
    Data,
    State,
    Work,
)
from mfdiffusion.inference.likelihood.kernels.tally import (
    background_place,
    clear_failures,
    count_failed_news,
)
from mfdiffusion.model.kernels.draws import hashed, uniform
from mfdiffusion.native.jit import helper, i64, u64

# The shape of the gamma prior that all layers' strengths share. Their shares are then Dirichlet.
CONCENTRATION = 1.0
ONE = u64(1)


@helper
def follow_strengths(data: Data, strengths: Floats, work: Work) -> None:
    """Renew each kind's strength, in units of an average link, under these layers' strengths."""
    average = _summed(data.mean_weights, strengths)
    for kind in range(u64(len(data.kind_weights))):
        work.kinds.strength[kind] = _summed(data.kind_weights[kind], strengths) / average


@helper
def list_tellings(data: Data, state: State, work: Work) -> None:
    """Count the failures, and list the tellings of the round in which each household heard."""
    kinds, listed = work.kinds, u64(0)
    clear_failures(work)
    for kind in range(u64(len(kinds.failed))):
        kinds.failed[kind, Q_N] = kinds.failed[kind, Q_P] = 0
    for one in range(u64(len(state.time))):
        if not data.leader[one]:
            time = i64(state.time[one])
            heard = time <= data.periods[one]
            count_failed_news(data, work, data.village[one], time)
            for link in range(u64(data.first_link[one]), u64(data.first_link[one + ONE])):
                other, kind = data.neighbour[link], data.kind_in[link]
                lead, takes = time - i64(state.time[other]), state.takes[other]
                kinds.failed[kind, takes] += max(lead - 1, 0)
                # Every neighbour is written and only a teller counted, which needs no branch.
                kinds.tellings[listed, 0], kinds.tellings[listed, 1] = kind, takes
                listed += u64(heard & (lead > 0))
        kinds.first_telling[one + ONE] = listed
    _weigh_failures(data, work)


@helper
def redraw_weighted_rates(
    data: Data, state: State, work: Work, key: np.uint64, fresh_share: float
) -> None:
    """Redraw any layers' strengths and then the free hazards, after `list_tellings`."""
    hazards = state.hazards
    _draw_successes(data, state, work, hashed(key, 0))
    if len(state.strengths) > 1:
        # A hazard times its decay is independent of the strengths, and stays while they move.
        # If they mirrored the hazards too, the mirroring below would only undo that.
        non_takers, takers = (
            hazards[Q_N] * _decay(state, work, Q_N),
            hazards[Q_P] * _decay(state, work, Q_P),
        )
        _redraw_strengths(data, state, work, hashed(key, 1), fresh_share)
        follow_strengths(data, state.strengths, work)
        _weigh_failures(data, work)
        _weigh_last_rounds(work)
        hazards[Q_N], hazards[Q_P] = (
            non_takers / _decay(state, work, Q_N),
            takers / _decay(state, work, Q_P),
        )
    for place in range(len(hazards)):
        if data.free[place]:
            shape, decay = 1 + work.kinds.successes[place], _decay(state, work, place)
            drawn = next_gamma(shape, hazards[place] * decay, hashed(key, 2 + place), fresh_share)
            hazards[place] = min(max(drawn / decay, LOWEST_HAZARD), HIGHEST_HAZARD)


@helper
def follow_kinds(data: Data, state: State, work: Work) -> None:
    """Renew each kind's silence, `work.tellers` and `work.miss`, after `list_tellings`."""
    kinds = work.kinds
    for kind in range(u64(len(kinds.strength))):
        for takes in (Q_N, Q_P):
            hazard = min(state.hazards[takes] * kinds.strength[kind], HIGHEST_HAZARD)
            kinds.silence[kind, takes] = math.exp(-hazard)
    for one in range(u64(len(state.time))):
        time, miss, by_all, by_takers = i64(state.time[one]), 0.0, 0.0, 0.0
        if 1 < time <= data.periods[one]:
            miss = work.silence[background_place(data, time)]
        for at in range(kinds.first_telling[one], kinds.first_telling[one + ONE]):
            kind, takes = kinds.tellings[at, 0], kinds.tellings[at, 1]
            miss *= kinds.silence[kind, takes]
            by_all += kinds.strength[kind]
            by_takers += kinds.strength[kind] * takes
        work.miss[one] = miss
        work.tellers[one, Q_N], work.tellers[one, Q_P] = by_all - by_takers, by_takers


@helper
def add_layer_scores(data: Data, state: State, work: Work, scores: Floats) -> None:
    """Add each village's complete-data scores by the layers' shares of the summed strengths."""
    kinds, hazards, by_strength = work.kinds, state.hazards, work.kinds.by_strength
    for kind in range(u64(len(by_strength))):
        by_strength[kind] = -hazards[Q_N] * kinds.failed[kind, Q_N]
        by_strength[kind] -= hazards[Q_P] * kinds.failed[kind, Q_P]
    for one in range(u64(len(state.time))):
        odds = work.miss[one] / (1 - work.miss[one])
        for at in range(kinds.first_telling[one], kinds.first_telling[one + ONE]):
            by_strength[kinds.tellings[at, 0]] += odds * hazards[kinds.tellings[at, 1]]
    per_share = total_of(state.strengths) / _summed(data.mean_weights, state.strengths)
    for kind in range(u64(len(by_strength))):
        village, slope = data.kind_village[kind], by_strength[kind] * per_share
        for layer in range(u64(len(state.strengths))):
            # A stronger layer also raises the average link, against which strength is measured.
            gain = data.kind_weights[kind, layer] - kinds.strength[kind] * data.mean_weights[layer]
            scores[village, layer] += slope * gain


@helper
def total_of(values: Floats) -> float:
    total = 0.0
    for value in values:
        total += value
    return total


@helper
def _weigh_failures(data: Data, work: Work) -> None:
    """Set the failures of talk in `work.failures`, each counted by its strength."""
    kinds, failures = work.kinds, work.failures
    for village in range(len(failures)):
        failures[village, Q_N] = failures[village, Q_P] = 0.0
    for kind in range(u64(len(kinds.strength))):
        village = data.kind_village[kind]
        failures[village, Q_N] += kinds.failed[kind, Q_N] * kinds.strength[kind]
        failures[village, Q_P] += kinds.failed[kind, Q_P] * kinds.strength[kind]


@helper
def _weigh_last_rounds(work: Work) -> None:
    """Set the trials of talk in the hearers' last rounds, each counted by its strength."""
    kinds = work.kinds
    kinds.last_rounds[Q_N] = kinds.last_rounds[Q_P] = 0.0
    for kind in range(u64(len(kinds.tried))):
        kinds.last_rounds[Q_N] += kinds.tried[kind, Q_N] * kinds.strength[kind]
        kinds.last_rounds[Q_P] += kinds.tried[kind, Q_P] * kinds.strength[kind]


@helper
def _decay(state: State, work: Work, place: int) -> float:
    """Return the rate of a hazard's gamma distribution: all its trials, and its prior's decay."""
    decay = float(state.prior_decay[0] + work.kinds.last_rounds[place])
    for village in range(len(work.failures)):
        decay += work.failures[village, place]
    return decay


@helper
def _draw_successes(data: Data, state: State, work: Work, key: np.uint64) -> None:
    """Count the last rounds' successes by hazard and by layer, and those rounds' trials.

    A hearer's hazards lie end to end on a line, and its successes are a Poisson process on it.
    """
    kinds, hazards = work.kinds, state.hazards
    for place in range(len(hazards)):
        kinds.successes[place] = kinds.last_rounds[place] = 0.0
    for layer in range(len(state.strengths)):
        kinds.layer_successes[layer] = 0.0
    for kind in range(u64(len(kinds.tried))):
        kinds.tried[kind, Q_N] = kinds.tried[kind, Q_P] = 0

    for one in range(u64(len(state.time))):
        if data.leader[one] or state.time[one] > data.periods[one]:
            continue
        first, end = kinds.first_telling[one], kinds.first_telling[one + ONE]
        background = background_place(data, i64(state.time[one]))
        kinds.last_rounds[background] += 1
        length = hazards[background]
        for at in range(first, end):
            kind, takes = kinds.tellings[at, 0], kinds.tellings[at, 1]
            length += hazards[takes] * kinds.strength[kind]
            kinds.tried[kind, takes] += 1

        own_key, draws = hashed(key, one), 1
        success = -math.log1p(uniform(own_key, 0) * math.expm1(-length))
        source, passed, at = background, hazards[background], first
        while success < length:
            while passed < success and at < end:
                source = i64(kinds.tellings[at, 1])
                passed += hazards[source] * kinds.strength[kinds.tellings[at, 0]]
                at += ONE
            kinds.successes[source] += 1
            if at > first and len(state.strengths) > 1:
                weights = data.kind_weights[kinds.tellings[at - ONE, 0]]
                layer = _choose_layer(weights, state.strengths, uniform(own_key, draws))
                kinds.layer_successes[layer] += 1
            success -= math.log(uniform(own_key, draws + 1))
            draws += 2
    _weigh_last_rounds(work)


@helper
def _redraw_strengths(
    data: Data, state: State, work: Work, key: np.uint64, fresh_share: float
) -> None:
    """Redraw the strengths, given hazards of talk that are drawn for this step alone.

    Those are held fixed per unit of strength. In such terms, each rate's prior is one success, and
    as many trials as its decay, on an average link.
    """
    kinds, strengths = work.kinds, state.strengths
    # The data says nothing of their sum.
    rescale = gamma(CONCENTRATION * len(strengths), hashed(key, 0)) / total_of(strengths)
    for layer in range(len(strengths)):
        strengths[layer] *= rescale
    average = _summed(data.mean_weights, strengths)
    by_non_taker = (
        gamma(1 + kinds.successes[Q_N], hashed(key, 3)) / _decay(state, work, Q_N) / average
    )
    by_taker = gamma(1 + kinds.successes[Q_P], hashed(key, 4)) / _decay(state, work, Q_P) / average

    decays = kinds.layer_decays
    for takes in (Q_N, Q_P):
        layer = _choose_layer(data.mean_weights, strengths, uniform(key, 1 + takes))
        kinds.layer_successes[layer] += 1
    by_priors = state.prior_decay[0] * (by_non_taker + by_taker)
    for layer in range(len(strengths)):
        decays[layer] = 1 + by_priors * data.mean_weights[layer]
    for kind in range(u64(len(kinds.tried))):
        exposure = by_non_taker * (kinds.failed[kind, Q_N] + kinds.tried[kind, Q_N])
        exposure += by_taker * (kinds.failed[kind, Q_P] + kinds.tried[kind, Q_P])
        for column in range(u64(len(strengths))):
            decays[column] += exposure * data.kind_weights[kind, column]

    for layer in range(len(strengths)):
        shape, decay = CONCENTRATION + kinds.layer_successes[layer], decays[layer]
        drawn = next_gamma(shape, strengths[layer] * decay, hashed(key, 5 + layer), fresh_share)
        strengths[layer] = drawn / decay


@helper
def _choose_layer(weights: Floats, strengths: Floats, draw: float) -> int:
    """Return a layer, chosen by its part in the strength of a link with these weights."""
    mark, so_far, chosen = draw * _summed(weights, strengths), 0.0, 0
    for layer in range(u64(len(strengths) - 1)):
        so_far += weights[layer] * strengths[layer]
        chosen += so_far < mark
    return chosen


@helper
def _summed(weights: Floats, strengths: Floats) -> float:
    total = 0.0
    for layer in range(u64(len(strengths))):
        total += weights[layer] * strengths[layer]
    return total
