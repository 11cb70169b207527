"""Random numbers for the sampler's steps."""

import math

import numpy as np

from mfdiffusion.diffusion.kernels.draws import uniform
from mfdiffusion.native.jit import helper


@helper
def normal(key: np.uint64, item: int) -> float:
    radius = math.sqrt(-2 * math.log(uniform(key, 2 * item)))
    return radius * math.cos(2 * math.pi * uniform(key, 2 * item + 1))


@helper
def chi_squared(key: np.uint64, degrees: int) -> float:
    total = 0.0
    for item in range(degrees):
        total += normal(key, item) ** 2
    return total
