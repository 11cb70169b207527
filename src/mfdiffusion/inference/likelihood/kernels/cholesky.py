"""Cholesky roots, and solving by them. LAPACK's rounding would depend on the processor."""

import math

from mfdiffusion.core.arrays import Floats
from mfdiffusion.native.jit import helper


@helper
def take_root(matrix: Floats, size: int) -> None:
    """Replace the lower triangle of a positive definite matrix by L, where L L' is the matrix."""
    for a in range(size):
        for b in range(a + 1):
            rest = matrix[a, b]
            for c in range(b):
                rest -= matrix[a, c] * matrix[b, c]
            matrix[a, b] = math.sqrt(rest) if a == b else rest / matrix[b, b]


@helper
def substitute_forward(root: Floats, values: Floats) -> float:
    """Replace `values` by x, where L x = `values`, and return the sum of x's squares."""
    squares = 0.0
    for a in range(len(values)):
        for b in range(a):
            values[a] -= root[a, b] * values[b]
        values[a] /= root[a, a]
        squares += values[a] * values[a]
    return squares


@helper
def substitute_back(root: Floats, values: Floats) -> None:
    """Replace `values` by x, where L' x = `values`."""
    for a in range(len(values) - 1, -1, -1):
        for b in range(a + 1, len(values)):
            values[a] -= root[b, a] * values[b]
        values[a] /= root[a, a]
