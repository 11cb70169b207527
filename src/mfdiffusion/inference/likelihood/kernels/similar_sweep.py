"""One sweep of the similarity model's sampler."""

import numpy as np

from mfdiffusion.inference.likelihood.kernels.intercept import mirror_intercept
from mfdiffusion.inference.likelihood.kernels.records import (
    Data,
    Kept,
    Replay,
    State,
    Tastes,
    Unseen,
    Work,
)
from mfdiffusion.inference.likelihood.kernels.replay import move_by_replay, start_times
from mfdiffusion.inference.likelihood.kernels.rungs import redraw_rung
from mfdiffusion.inference.likelihood.kernels.sweep import (
    FRESH_SHARE,
    follow_rates,
    follow_start,
    keep_draw,
    redraw_talk,
    tally,
)
from mfdiffusion.inference.likelihood.kernels.tastes import (
    SIMILARITY,
    follow_position,
    redraw_tastes,
)
from mfdiffusion.inference.likelihood.kernels.times import redraw_times
from mfdiffusion.inference.likelihood.kernels.unseen import redraw_links
from mfdiffusion.model.kernels.draws import hashed
from mfdiffusion.native.jit import helper, kernel, sprawling, u64

# The rates and the times are redrawn so often in a sweep, as they are cheap and slow to mix.
TURNS = 5
# The tuning of the tastes' step halves in so many sweeps, and fades as 1 / sweep after that.
TUNING_SWEEPS = 10
# Each step of a turn has random numbers of its own.
RUNG, RATES, INTERCEPT, TIMES, LINKS, REPLAY = range(6)


@kernel
@sprawling
def run_similar_sweeps(
    data: Data,
    state: State,
    work: Work,
    unseen: Unseen,
    tastes: Tastes,
    replay: Replay,
    stream: np.uint64,
    first_sweep: int,
    kept: Kept,
) -> None:
    """Run one sweep for each row of `kept.draws`. They are numbered from `first_sweep`."""
    if first_sweep == 0:
        follow_start(data, state, work, unseen)
        follow_position(data, work, tastes)
        start_times(data, state, work, replay, hashed(stream, -1))
    for row in range(len(kept.draws)):
        sweep = first_sweep + row
        key = hashed(stream, sweep)

        for turn in range(TURNS):
            turn_key, is_last = hashed(key, turn), turn == TURNS - 1
            cells = tally(data, state, work)
            redraw_rung(data, state, hashed(turn_key, RUNG))
            redraw_talk(data, state, work, cells, hashed(turn_key, RATES), FRESH_SHARE)
            mirror_intercept(data, state, work, tastes, hashed(turn_key, INTERCEPT))
            follow_rates(data, state, work)
            if is_last:
                keep_draw(data, state, work, kept, row)
                _keep_tastes(data, state, work, tastes, kept, row)
            redraw_times(data, state, work, hashed(turn_key, TIMES), turn > 0)
            if is_last and len(unseen.chance):
                redraw_links(data, state, work, unseen, hashed(turn_key, LINKS))
            move_by_replay(data, state, work, replay, hashed(turn_key, REPLAY))

        tuning = TUNING_SWEEPS / (TUNING_SWEEPS + sweep)
        redraw_tastes(data, state, work, tastes, hashed(key, TURNS), tuning)


@helper
def _keep_tastes(
    data: Data, state: State, work: Work, tastes: Tastes, kept: Kept, row: int
) -> None:
    """End a row of `kept.draws` with the similarity and the villages' s.d., and add its scores."""
    similarity = tastes.position[SIMILARITY]
    kept.draws[row, -2], kept.draws[row, -1] = abs(similarity), tastes.village_sd[0]
    sign = 1.0 if similarity > 0 else -1.0
    for one in range(u64(len(state.time))):
        if state.time[one] <= data.periods[one]:
            residual = state.takes[one] - work.chance[one]
            kept.similarity_scores[data.village[one]] += residual * sign * tastes.taste[one]
