"""Moving the similarity model's intercept alone, which costs little beside the tastes' step.

The more households have heard, the lower it must be. So it has to keep up with the times.
"""

import math

import numpy as np

from mfdiffusion.inference.likelihood.kernels.logit import PRIOR_PRECISION
from mfdiffusion.inference.likelihood.kernels.normal import normal
from mfdiffusion.inference.likelihood.kernels.records import Data, State, Tastes, Work
from mfdiffusion.inference.likelihood.kernels.tastes import INTERCEPT
from mfdiffusion.model.kernels.draws import hashed, uniform
from mfdiffusion.native.jit import helper, u64

# A proposal lies beyond the mode by this share of the present value's distance from it.
OVERSHOOT = 0.95
# A longer move is refused, so that no chance is rounded to 0 or 1.
LONGEST_MOVE = 1.0


@helper
def mirror_intercept(data: Data, state: State, work: Work, tastes: Tastes, key: np.uint64) -> None:
    """Propose the far side of the mode that one Newton step finds. Keep `work.chance` true."""
    intercept = tastes.position[INTERCEPT]
    before, aim, spread = _look(data, state, work, intercept, 0.0)
    noise = normal(hashed(key, 0), 0)
    move = aim + spread * noise
    if abs(move) > LONGEST_MOVE:
        return
    after, aim_back, spread_back = _look(data, state, work, intercept, move)
    noise_back = (move + aim_back) / spread_back
    log_ratio = after - before + (noise**2 - noise_back**2) / 2 + math.log(spread / spread_back)
    if math.log(uniform(key, 1)) < log_ratio:
        tastes.position[INTERCEPT] = state.coefficients[0] = intercept + move
        factor = math.exp(move)
        for one in range(u64(len(state.time))):
            chance = work.chance[one]
            work.chance[one] = chance * factor / (1 - chance + chance * factor)


@helper
def _look(
    data: Data, state: State, work: Work, intercept: float, move: float
) -> tuple[float, float, float]:
    """At `intercept + move`, return the log density, and the mean and s.d. of a proposed move."""
    factor, product = math.exp(move), 1.0
    height = -PRIOR_PRECISION * (intercept + move) ** 2 / 2
    slope, information = -PRIOR_PRECISION * (intercept + move), PRIOR_PRECISION
    for one in range(u64(len(state.time))):
        informed = state.time[one] <= data.periods[one]
        growth = 1 + informed * work.chance[one] * (factor - 1)
        chance = informed * work.chance[one] * factor / growth
        height += state.takes[one] * move
        slope += state.takes[one] - chance
        information += chance * (1 - chance)
        product *= growth
        if not 1e-200 < product < 1e200:
            height, product = height - math.log(product), 1.0
    aim, spread = (1 + OVERSHOOT) * slope / information, math.sqrt((1 - OVERSHOOT**2) / information)
    return height - math.log(product), aim, spread
