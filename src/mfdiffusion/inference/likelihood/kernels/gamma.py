"""Steps that keep a gamma distribution, whose shape is at least 1 and whose rate is 1."""

import math

import numpy as np

from mfdiffusion.inference.likelihood.kernels.normal import normal
from mfdiffusion.model.kernels.draws import hashed, uniform
from mfdiffusion.native.jit import helper


@helper
def gamma(shape: float, key: np.uint64) -> float:
    """Draw afresh, by the method of Marsaglia and Tsang (2000)."""
    mode, attempt = shape - 1 / 3, 0
    while True:
        noise = normal(hashed(key, 0), attempt)
        root = 1 + noise / math.sqrt(9 * mode)
        if math.log(uniform(hashed(key, 1), attempt)) < noise**2 / 2 + _log_density(mode, root):
            return mode * root**3
        attempt += 1


@helper
def next_gamma(shape: float, present: float, key: np.uint64, fresh_share: float) -> float:
    """With chance `fresh_share` draw afresh, and otherwise mirror the present value.

    Its cube root is nearly normal, so Metropolis-Hastings seldom rejects the mirror image of that.
    """
    if uniform(key, 2) < fresh_share:
        return gamma(shape, key)
    mode = shape - 1 / 3
    root = float((present / mode) ** (1 / 3))
    if math.log(uniform(key, 3)) < _log_density(mode, 2 - root) - _log_density(mode, root):
        return mode * (2 - root) ** 3
    return present


@helper
def _log_density(mode: float, root: float) -> float:
    """Of the cube root of a gamma variable over `mode`. It peaks at 1, where it is 0."""
    return mode * (1 - root**3 + 3 * math.log(root)) if root > 0 else -np.inf
