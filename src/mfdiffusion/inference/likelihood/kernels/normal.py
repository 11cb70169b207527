"""Normal random numbers for the sampler's steps."""

import math

import numpy as np

from mfdiffusion.model.kernels.draws import uniform
from mfdiffusion.native.jit import helper


@helper
def normal(key: np.uint64, item: int) -> float:
    """Return a standard normal draw, by Box and Muller's method.

    It uses the key's uniform draws `2 * item` and `2 * item + 1`.
    """
    radius = math.sqrt(-2 * math.log(uniform(key, 2 * item)))
    return radius * math.cos(2 * math.pi * uniform(key, 2 * item + 1))
