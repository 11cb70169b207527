"""Slopes with errors that are clustered by village, and hold for few villages.

The errors are CR2, and the degrees of freedom those of Bell and McCaffrey (2002). Blocks lie within
villages, so their effects can be taken out first (Pustejovsky and Tipton, 2018). All then follows
from each village's sums of squares and products.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import stdtr, stdtrit

from mfdiffusion.core.arrays import Floats

# The size of every test, and one less the coverage of every interval.
LEVEL = 0.05
ROUNDING = 1e-9


class Products(NamedTuple):
    """Sums over one village of terms x and outcomes y, from which block means were taken.

    `xx` is `[draw, term, term]`, and `xy` is `[draw, term]`.
    """

    xx: Floats
    xy: Floats


class Slopes(NamedTuple):
    """Each has an entry for each term. What the data cannot tell is NaN."""

    estimate: Floats
    se: Floats
    degrees_of_freedom: Floats

    @property
    def p(self) -> Floats:
        """Two-sided."""
        with np.errstate(divide="ignore", invalid="ignore"):
            t = np.where(self.estimate == 0, 0.0, abs(self.estimate) / self.se)
        return np.asarray(2 * stdtr(self.degrees_of_freedom, -t))

    @property
    def margin(self) -> Floats:
        """Half the width of the interval."""
        return np.asarray(stdtrit(self.degrees_of_freedom, 1 - LEVEL / 2) * self.se)


def slopes_by_draw(villages: Sequence[Products]) -> list[Slopes]:
    xx, xy = (np.stack(part, axis=1) for part in zip(*villages, strict=True))
    return list(map(clustered_slopes, xx, xy))


def clustered_slopes(xx: Floats, xy: Floats) -> Slopes:
    """For one data set, from `xx[village, term, term]` and `xy[village, term]`.

    A term has no estimate if the others explain it, and no error if one village alone tells it.
    """
    variances, directions = np.linalg.eigh(xx.sum(axis=0))
    varies = variances > ROUNDING * max(variances.max(), 1)
    is_identified = (directions[:, ~varies] ** 2).sum(axis=1) < ROUNDING
    # In this basis the terms are orthonormal, and a village's xx has its leverages as eigenvalues.
    basis = directions[:, varies] / np.sqrt(variances[varies])
    shares, products = basis.T @ xx @ basis, xy @ basis
    fitted = products.sum(axis=0)
    scores = products - shares @ fitted

    leverages, axes = np.linalg.eigh(shares)
    is_alone = leverages > 1 - ROUNDING
    on_axes = basis @ axes
    has_error = (on_axes**2 * is_alone[:, None]).sum(axis=(0, 2)) <= ROUNDING * (basis**2).sum(1)
    inflation = ~is_alone / np.sqrt(np.where(is_alone, 1, 1 - leverages))
    weights = (on_axes * inflation[:, None]) @ axes.swapaxes(1, 2)
    se = np.sqrt((np.einsum("vtk,vk->vt", weights, scores) ** 2).sum(axis=0))

    blank = np.where(is_identified & has_error, 0.0, np.nan)
    estimate = np.where(is_identified, basis @ fitted, np.nan)
    return Slopes(estimate, se + blank, _degrees_of_freedom(weights, shares) + blank)


def _degrees_of_freedom(weights: Floats, shares: Floats) -> Floats:
    """Satterthwaite's: the squared trace of the scores' covariance, over its sum of squares.

    That matrix, of villages by villages, is `diag(own) - shared shared'`, and is never formed.
    """
    shared = weights @ shares
    own, overlap = (shared * weights).sum(axis=2), (shared**2).sum(axis=2)
    across = np.einsum("vtk,vtl->tkl", shared, shared)
    squares = (own**2 - 2 * own * overlap).sum(axis=0) + (across**2).sum(axis=(1, 2))
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.asarray((own - overlap).sum(axis=0) ** 2 / squares)
