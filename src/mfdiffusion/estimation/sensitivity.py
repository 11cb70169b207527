"""Derivatives of the moments, and what follows from them: sensitivity and sandwich errors."""

from collections.abc import Sequence

import numpy as np

from mfdiffusion.core.arrays import Floats
from mfdiffusion.estimation.criterion import Surface
from mfdiffusion.estimation.divergence import Divergence

# Differences span this many grid steps on each side, to smooth over simulation noise.
SPAN = 2


def jacobian(divergence: Divergence, point: int) -> Floats:
    """`d[moment, axis]` of the mean divergence, by differences along the grid."""
    axes: Sequence[Sequence[float]] = list(divergence.grid.axes.values())
    shape = [len(axis) for axis in axes]
    position, columns = np.unravel_index(point, shape), []
    for number, axis in enumerate(axes):
        ends = np.clip([position[number] - SPAN, position[number] + SPAN], 0, len(axis) - 1)
        at = np.ravel_multi_index([*position[:number], ends, *position[number + 1 :]], shape)
        low, high = divergence.values[:, at].mean(axis=0)
        columns.append((high - low) / (axis[ends[1]] - axis[ends[0]] or np.nan))
    return np.column_stack(columns)


def sensitivity(divergence: Divergence, surface: Surface) -> Floats:
    """`[axis, moment]`: how the estimate moves with each empirical moment, as in Andrews,
    Gentzkow and Shapiro (2017). Missing where the criterion is flat."""
    slopes = jacobian(divergence, surface.best())
    weighted = slopes.T @ surface.weights
    if not np.isfinite(slopes).all() or np.linalg.matrix_rank(slopes) < slopes.shape[1]:
        return np.full(weighted.shape, np.nan)
    return np.asarray(np.linalg.solve(weighted @ slopes, weighted))


def sandwich_errors(divergence: Divergence, surface: Surface) -> Floats:
    effects = divergence.values[:, surface.best()] @ sensitivity(divergence, surface).T
    return np.asarray(effects.std(axis=0, ddof=1) / np.sqrt(len(effects)))
