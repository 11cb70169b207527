"""Cholesky roots, and solving by them. LAPACK's rounding would depend on the processor."""

import math

from mfdiffusion.core.arrays import Floats
from mfdiffusion.native.jit import helper


@helper
def take_root(root: Floats, size: int) -> None:
    """In place, in the lower triangle."""
    for a in range(size):
        for b in range(a + 1):
            rest = root[a, b]
            for c in range(b):
                rest -= root[a, c] * root[b, c]
            root[a, b] = math.sqrt(rest) if a == b else rest / root[b, b]


@helper
def substitute_forward(root: Floats, values: Floats) -> float:
    """Returns the result's sum of squares."""
    squares = 0.0
    for a in range(len(values)):
        for b in range(a):
            values[a] -= root[a, b] * values[b]
        values[a] /= root[a, a]
        squares += values[a] * values[a]
    return squares


@helper
def substitute_back(root: Floats, values: Floats) -> None:
    for a in range(len(values) - 1, -1, -1):
        for b in range(a + 1, len(values)):
            values[a] -= root[b, a] * values[b]
        values[a] /= root[a, a]
