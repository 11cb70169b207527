"""Derivatives of the moments, and what follows from them: sensitivity and sandwich errors."""

from collections.abc import Sequence

import numpy as np

from mfdiffusion.core.arrays import Floats
from mfdiffusion.inference.moments.criterion import Surface
from mfdiffusion.inference.moments.divergence import Divergence

# Differences span this many grid steps on each side, to smooth over simulation noise.
SPAN = 2


def jacobian(divergence: Divergence, point: int) -> Floats:
    """`[moment, axis]`: the mean divergence's slopes at a grid point, by differences."""
    axes: Sequence[Sequence[float]] = list(divergence.grid.axes.values())
    shape = [len(axis) for axis in axes]
    position = np.unravel_index(point, shape)
    columns = []
    for number, axis in enumerate(axes):
        ends = np.clip([position[number] - SPAN, position[number] + SPAN], 0, len(axis) - 1)
        rows = np.ravel_multi_index([*position[:number], ends, *position[number + 1 :]], shape)
        low, high = divergence.values[:, rows].mean(axis=0)
        width = axis[ends[1]] - axis[ends[0]] if len(axis) > 1 else np.nan
        columns.append((high - low) / width)
    return np.column_stack(columns)


def sensitivity(divergence: Divergence, surface: Surface) -> Floats:
    """`[axis, moment]`: how the estimate moves with each empirical moment.

    This is the measure of Andrews, Gentzkow and Shapiro (2017). It is missing where the criterion
    is flat.
    """
    slopes = jacobian(divergence, surface.best())
    weighted = slopes.T @ surface.weights
    if not np.isfinite(slopes).all() or np.linalg.matrix_rank(slopes) < slopes.shape[1]:
        return np.full(weighted.shape, np.nan)
    return np.asarray(np.linalg.solve(weighted @ slopes, weighted))


def sandwich_errors(divergence: Divergence, surface: Surface) -> Floats:
    """The standard error along each axis, from the spread of the villages' first-order effects."""
    effects = divergence.values[:, surface.best()] @ sensitivity(divergence, surface).T
    return np.asarray(effects.std(axis=0, ddof=1) / np.sqrt(len(effects)))
