"""The sampler: times, rates and logit in turn."""

import math

import numpy as np

from mfdiffusion.diffusion.kernels.draws import period_key
from mfdiffusion.likelihood.kernels.joint import move_jointly
from mfdiffusion.likelihood.kernels.logit import redraw_logit, update_chances
from mfdiffusion.likelihood.kernels.rates import redraw_rates, tally_hearing
from mfdiffusion.likelihood.kernels.records import (
    INITIAL,
    OUTSIDE,
    Q_N,
    Q_P,
    Data,
    Kept,
    Reduced,
    State,
    Work,
)
from mfdiffusion.likelihood.kernels.silent import restore_silent, sum_out_silent
from mfdiffusion.likelihood.kernels.times import redraw_times, spared_from_outside
from mfdiffusion.native.jit import helper, i64, kernel, sprawling, u64

# The share of draws that are plain, not mirrored. From a far start, mirroring would only swing.
# The plain sweeps are not exact, and must lie within every chain's warm-up.
FRESH, PLAIN_SWEEPS = 0.1, 20
# The logit's step is dear, and mixes sooner than the rates'.
LOGIT_EVERY = 3
FIRST_JOINT = 10


@kernel
@sprawling
def run_sweeps(
    data: Data, state: State, work: Work, left: Reduced, stream: np.uint64, first: int, kept: Kept
) -> None:
    """One sweep for each row of `kept.draws`, numbered from `first`."""
    for row in range(len(kept.draws)):
        sweep = first + row
        fresh = 1.0 if sweep < PLAIN_SWEEPS else FRESH
        cells = tally_hearing(data, state, work)
        if sweep:  # The first keeps the chain's start, which the times have yet to follow.
            redraw_rates(data, state, work, cells, period_key(stream, sweep, 0), fresh)
        if sweep % LOGIT_EVERY == LOGIT_EVERY - 1:
            redraw_logit(data, state, work, period_key(stream, sweep, 1), fresh)
        if sweep % LOGIT_EVERY == LOGIT_EVERY - 1 or not row:
            update_chances(data, state, work)
        _follow_rates(data, state, work, kept)
        column = 0
        for part in (state.hazards, state.coefficients, state.spread):
            for value in part:
                kept.draws[row, column] = value
                column += 1
        redraw_times(data, state, work, period_key(stream, sweep, 2))
        # These steps leave q_n alone, so it may decide whether they are worth taking.
        if sweep >= FIRST_JOINT and state.hazards[Q_N] < data.quiet:
            sum_out_silent(data, state, work, left, period_key(stream, sweep, 3))
            move_jointly(data, state, work, left, period_key(stream, sweep, 4))
            restore_silent(data, state, work, left, period_key(stream, sweep, 5))


@helper
def _follow_rates(data: Data, state: State, work: Work, kept: Kept) -> None:
    """Renew what depends on the rates, and add the scores: by each rate's logit, and by index."""
    hazards, scores = state.hazards, kept.rate_scores
    for number in range(len(hazards)):
        work.spared[number] = math.exp(-hazards[number])
    for kind in range(2):
        work.powers[kind, 0] = 1.0
        for count in range(1, work.powers.shape[1]):
            work.powers[kind, count] = work.powers[kind, count - 1] * work.spared[kind]
    for village in range(len(scores)):
        for number in range(OUTSIDE + 1):
            scores[village, number] -= work.survived[village, number] * (1 - work.spared[number])
    for one in range(u64(len(state.time))):
        time, village = i64(state.time[one]), data.village[one]
        work.miss[one] = 0.0
        if time > data.periods[one]:
            continue
        kept.residuals[one] += state.takes[one] - work.chance[data.row[one]]
        if time > 1:
            non_takers, takers = work.tellers[one, Q_N], work.tellers[one, Q_P]
            miss = work.powers[Q_N, non_takers] * work.powers[Q_P, takers]
            miss = work.miss[one] = miss * spared_from_outside(data, state, work, one, time - 1)
            odds = miss / (1 - miss)
            scores[village, Q_N] += odds * non_takers * (1 - work.spared[Q_N])
            scores[village, Q_P] += odds * takers * (1 - work.spared[Q_P])
            scores[village, OUTSIDE] += odds * data.exposure[one] * (1 - work.spared[OUTSIDE])
        elif not data.leader[one]:
            scores[village, INITIAL] += work.spared[INITIAL]
