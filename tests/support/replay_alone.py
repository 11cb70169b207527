"""A chain of nothing but the replay's moves, so that no other step can hide a fault of theirs."""

from mfdiffusion.inference.likelihood.kernels.replay import move_by_replay
from mfdiffusion.model.kernels.draws import hashed
from mfdiffusion.native.jit import kernel, sprawling


@kernel
@sprawling
def run_replays(data, state, work, replay, key, draws):
    """Each row of `draws` gets the hazards, and then the share unheard."""
    for row in range(len(draws)):
        move_by_replay(data, state, work, replay, hashed(key, row))
        for place in range(len(state.hazards)):
            draws[row, place] = state.hazards[place]
        for one in range(len(state.time)):
            draws[row, -1] += (state.time[one] > data.periods[one]) / len(state.time)
