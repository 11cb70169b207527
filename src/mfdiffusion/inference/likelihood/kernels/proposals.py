"""The replay's proposals: random steps in the rates' logits, of the kinds that have gone furthest.

Where many are unheard, only q_p can take long steps. Where few are, or no news spreads, all can.
"""

import math

import numpy as np

from mfdiffusion.core.arrays import Floats
from mfdiffusion.inference.likelihood.kernels.normal import normal
from mfdiffusion.inference.likelihood.kernels.records import (
    HIGHEST_HAZARD,
    LOWEST_HAZARD,
    Q_P,
    Data,
    Replay,
)
from mfdiffusion.inference.likelihood.kernels.rungs import log_prior
from mfdiffusion.model.kernels.draws import hashed, uniform
from mfdiffusion.native.jit import helper

# A step moves q_p alone, all the rates by one amount, or each by its own.
KINDS = 3
Q_P_ALONE, ALL_ALIKE, EACH_ITS_OWN = range(KINDS)
# Each kind begins as if one try had gained this. Its weight also gets this share of all the kinds'.
FIRST_GAIN, LEAST_SHARE = 0.1, 0.05
# A step's s.d. is log-uniform between these, since what suits varies widely within a chain.
SHORTEST_JUMP, LONGEST_JUMP = 0.1, 1.5


@helper
def draw_jump(key: np.uint64) -> float:
    return float(SHORTEST_JUMP * (LONGEST_JUMP / SHORTEST_JUMP) ** uniform(key, 0))


@helper
def choose_kind(replay: Replay, draw: float) -> int:
    """Choose by each kind's mean gain so far. That settles as the chain goes on."""
    total = 0.0
    for kind in range(KINDS):
        total += replay.gains[kind] / replay.tries[kind]
    mark = draw * total * (1 + KINDS * LEAST_SHARE)
    for kind in range(KINDS - 1):
        mark -= replay.gains[kind] / replay.tries[kind] + LEAST_SHARE * total
        if mark < 0:
            return kind
    return KINDS - 1


@helper
def propose(
    data: Data, hazards: Floats, proposal: Floats, kind: int, key: np.uint64
) -> tuple[float, float]:
    """Fill in a step. Return the log of the priors' ratio, and its gain: its squared length."""
    jump, log_ratio, gain = draw_jump(key), 0.0, 0.0
    for place in range(len(hazards)):
        proposal[place] = hazards[place]
        if data.free[place] and (kind != Q_P_ALONE or place == Q_P):
            move = jump * normal(hashed(key, 0), place if kind == EACH_ITS_OWN else 0)
            proposal[place] = math.log1p(math.expm1(hazards[place]) * math.exp(move))
            # The derivative of a hazard by its rate's logit is the rate, or odds x silence.
            log_ratio += move - (proposal[place] - hazards[place])
            gain += move**2
            if not LOWEST_HAZARD <= proposal[place] <= HIGHEST_HAZARD:
                log_ratio = -np.inf
    return log_ratio + log_prior(data, proposal) - log_prior(data, hazards), gain
