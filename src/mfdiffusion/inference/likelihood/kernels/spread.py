"""Simulating who hears on the sampler's own graph, to see what a prior says of `unheard`."""

import numpy as np

from mfdiffusion.core.arrays import Floats
from mfdiffusion.inference.likelihood.kernels.records import Data, Replay, State, Unseen, Work
from mfdiffusion.inference.likelihood.kernels.replay import start_times
from mfdiffusion.inference.likelihood.kernels.sweep import follow_start
from mfdiffusion.model.kernels.draws import hashed, uniform
from mfdiffusion.native.jit import kernel, sprawling, u64


@kernel
@sprawling
def simulate_unheard(
    data: Data,
    state: State,
    work: Work,
    unseen: Unseen,
    replay: Replay,
    take_up: float,
    key: np.uint64,
    hazards: Floats,
    unheard: Floats,
) -> None:
    """Fill in the share `unheard` under each row of `hazards`, on the same random numbers.

    `data` must know no outcome, date or answer. Whoever hears takes up with the chance `take_up`.
    """
    follow_start(data, state, work, unseen)
    for row in range(len(hazards)):
        for place in range(len(state.hazards)):
            state.hazards[place] = hazards[row, place]
        for one in range(u64(len(state.time))):
            state.takes[one] = uniform(hashed(key, 0), one) < take_up
        start_times(data, state, work, replay, hashed(key, 1))
        count = 0
        for one in range(u64(len(state.time))):
            count += state.time[one] > data.periods[one]
        unheard[row] = count / len(state.time)
