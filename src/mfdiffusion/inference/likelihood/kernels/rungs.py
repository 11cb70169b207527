"""The prior of the free hazards, which is a mixture over rungs.

On one rung they are independent exponentials that share its decay. A decay of 1 makes each rate
flat, and the flat prior has that rung alone. `../prior.py` weighs the rungs of the open prior.
"""

import math

import numpy as np

from mfdiffusion.core.arrays import Floats
from mfdiffusion.inference.likelihood.kernels.records import Data, State
from mfdiffusion.model.kernels.draws import uniform
from mfdiffusion.native.jit import helper


@helper
def log_prior(data: Data, hazards: Floats) -> float:
    """Return the log density of these hazards, summed over the rungs."""
    count, total = _count_and_sum(data, hazards)
    highest, density = -np.inf, 0.0
    for rung in range(len(data.prior_decays)):
        highest = max(highest, _log_term(data, rung, count, total))
    for rung in range(len(data.prior_decays)):
        density += math.exp(_log_term(data, rung, count, total) - highest)
    return highest + math.log(density)


@helper
def redraw_rung(data: Data, state: State, key: np.uint64) -> None:
    """Redraw `state.prior_decay` given the hazards."""
    count, total = _count_and_sum(data, state.hazards)
    whole, mark = log_prior(data, state.hazards), uniform(key, 0)
    for rung in range(len(data.prior_decays)):
        state.prior_decay[0] = data.prior_decays[rung]
        mark -= math.exp(_log_term(data, rung, count, total) - whole)
        if mark < 0:
            break


@helper
def _count_and_sum(data: Data, hazards: Floats) -> tuple[int, float]:
    """Of the free hazards. The others are 0."""
    count, total = 0, 0.0
    for place in range(len(hazards)):
        count += data.free[place]
        total += hazards[place]
    return count, total


@helper
def _log_term(data: Data, rung: int, count: int, total: float) -> float:
    decay = data.prior_decays[rung]
    return float(data.prior_log_weights[rung] + count * math.log(decay) - decay * total)
