"""One sweep of the sampler: the rates, the logit and the times in turn, then the joint steps."""

import math

import numpy as np

from mfdiffusion.inference.likelihood.kernels.joint import move_jointly
from mfdiffusion.inference.likelihood.kernels.logit import redraw_logit, update_chances
from mfdiffusion.inference.likelihood.kernels.rates import redraw_rates
from mfdiffusion.inference.likelihood.kernels.records import (
    INITIAL,
    OUTSIDE,
    Q_N,
    Q_P,
    Collapsed,
    Data,
    Kept,
    State,
    Unseen,
    Work,
)
from mfdiffusion.inference.likelihood.kernels.silent import restore_silent, sum_out_silent
from mfdiffusion.inference.likelihood.kernels.tally import outside_place, tally_hearing
from mfdiffusion.inference.likelihood.kernels.times import redraw_times
from mfdiffusion.inference.likelihood.kernels.unseen import lay_links, redraw_links
from mfdiffusion.inference.likelihood.kernels.weighted import (
    add_layer_scores,
    follow_kinds,
    follow_strengths,
    list_tellings,
    redraw_weighted_rates,
    total_of,
)
from mfdiffusion.model.kernels.draws import hashed
from mfdiffusion.native.jit import helper, i64, kernel, sprawling, u64

# The share of the parameters' draws that are fresh, and not mirrored.
FRESH_SHARE = 0.1
# From a far start mirroring would only swing, so in these first sweeps every draw is fresh and the
# logit jumps to its mode. They are not exact, and must lie within every chain's warm-up.
SETTLING_SWEEPS = 20
# The logit's step is dear, and mixes sooner than the rates'.
LOGIT_EVERY = 3
# So is that of the unseen links, whose candidates far outnumber the links that are there.
LINKS_EVERY = 3
FIRST_JOINT_SWEEP = 10
# Each step of a sweep has random numbers of its own.
RATES, LOGIT, TIMES, SUM_OUT, JOINT, RESTORE, LINKS = range(7)


@kernel
@sprawling
def run_sweeps(
    data: Data,
    state: State,
    work: Work,
    unseen: Unseen,
    collapsed: Collapsed,
    stream: np.uint64,
    first_sweep: int,
    kept: Kept,
) -> None:
    """Run one sweep for each row of `kept.draws`. They are numbered from `first_sweep`."""
    if first_sweep == 0:
        follow_start(data, state, work, unseen)
    for row in range(len(kept.draws)):
        sweep = first_sweep + row
        key = hashed(stream, sweep)
        fresh_share = 1.0 if sweep < SETTLING_SWEEPS else FRESH_SHARE

        cells = tally(data, state, work)
        if sweep > 0:  # The first keeps the chain's start, which the times have yet to follow.
            redraw_talk(data, state, work, cells, hashed(key, RATES), fresh_share)
        logit_is_due = sweep % LOGIT_EVERY == LOGIT_EVERY - 1
        if logit_is_due:
            redraw_logit(data, state, work, hashed(hashed(key, LOGIT), 0), fresh_share)
        if logit_is_due or row == 0:
            update_chances(data, state, work)
        follow_rates(data, state, work)
        keep_draw(data, state, work, kept, row)

        redraw_times(data, state, work, hashed(key, TIMES), False)
        if len(unseen.chance) and sweep % LINKS_EVERY == LINKS_EVERY - 1:
            redraw_links(data, state, work, unseen, hashed(key, LINKS))
        # These steps leave q_n alone, so it may decide whether they are worth taking.
        if sweep >= FIRST_JOINT_SWEEP and state.hazards[Q_N] < data.joint_below:
            sum_out_silent(data, state, work, collapsed, hashed(key, SUM_OUT))
            move_jointly(data, state, work, collapsed, hashed(key, JOINT))
            restore_silent(data, state, work, collapsed, hashed(key, RESTORE))


@helper
def follow_start(data: Data, state: State, work: Work, unseen: Unseen) -> None:
    """Make the graph and the links' strengths those of the chain's start."""
    follow_strengths(data, state.strengths, work)
    if len(unseen.chance):
        lay_links(data, state, unseen)


@helper
def tally(data: Data, state: State, work: Work) -> int:
    """Count what `redraw_talk` needs. Return the number of cells, which weighted links lack."""
    if not data.weighted:
        return tally_hearing(data, state, work)
    list_tellings(data, state, work)
    return 0


@helper
def redraw_talk(
    data: Data, state: State, work: Work, cells: int, key: np.uint64, fresh_share: float
) -> None:
    """Redraw the rates, and any layers' strengths, given the times."""
    if data.weighted:
        redraw_weighted_rates(data, state, work, key, fresh_share)
    else:
        redraw_rates(data, state, work, cells, key, fresh_share)


@helper
def follow_rates(data: Data, state: State, work: Work) -> None:
    """Renew `work.silence`, its powers and `work.miss`. The `tally` must be up to date."""
    silence, powers = work.silence, work.silence_powers
    for place in range(len(silence)):
        silence[place] = math.exp(-state.hazards[place])
    if data.weighted:
        follow_kinds(data, state, work)
        return
    for place in (Q_N, Q_P):
        powers[place, 0] = 1.0
        for count in range(1, powers.shape[1]):
            powers[place, count] = powers[place, count - 1] * silence[place]
    for one in range(u64(len(state.time))):
        time = i64(state.time[one])
        work.miss[one] = 0.0
        if 1 < time <= data.periods[one]:
            non_takers, takers = i64(work.tellers[one, Q_N]), i64(work.tellers[one, Q_P])
            untold = powers[Q_N, u64(non_takers)] * powers[Q_P, u64(takers)]
            work.miss[one] = untold * silence[u64(outside_place(data, time - 1))]


@helper
def keep_draw(data: Data, state: State, work: Work, kept: Kept, row: int) -> None:
    """Keep one sweep's parameters and share unheard, and add the complete-data scores."""
    column = 0
    for part in (state.hazards, state.coefficients):
        for value in part:
            kept.draws[row, column] = value
            column += 1
    if len(state.strengths) > 1:
        total = total_of(state.strengths)
        for layer in range(len(state.strengths)):
            kept.draws[row, column + layer] = state.strengths[layer] / total
        add_layer_scores(data, state, work, kept.layer_scores)

    # The derivative of a hazard by its rate's logit is the rate, 1 - silence.
    scores, silence = kept.rate_scores, work.silence
    for village in range(len(scores)):
        for place in range(OUTSIDE + 1):
            scores[village, place] -= work.failures[village, place] * (1 - silence[place])
    unheard = 0
    for one in range(u64(len(state.time))):
        time, village = i64(state.time[one]), data.village[one]
        if time > data.periods[one]:
            unheard += 1
            continue
        kept.residuals[one] += state.takes[one] - work.chance[data.row[one]]
        if time > 1:
            odds = work.miss[one] / (1 - work.miss[one])
            scores[village, Q_N] += odds * work.tellers[one, Q_N] * (1 - silence[Q_N])
            scores[village, Q_P] += odds * work.tellers[one, Q_P] * (1 - silence[Q_P])
            scores[village, OUTSIDE] += odds * (1 - silence[OUTSIDE])
        elif not data.leader[one]:
            scores[village, INITIAL] += silence[INITIAL]
    kept.unheard[row] = unheard / len(state.time)
