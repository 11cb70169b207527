"""Centred and scaled regressors, on which no fit depends on a column's origin or unit."""

from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Floats


class Standard(NamedTuple):
    """`design` is the original times `back`, so `back` also restores the coefficients."""

    design: Floats
    back: Floats

    def errors(self, covariance: Floats) -> Floats:
        """The original coefficients' standard errors, from the standard ones' covariance."""
        size = np.abs(self.back).max(axis=1)  # Squares of extreme units would overflow.
        rows = self.back / size[:, None]
        return np.asarray(size * np.sqrt(((rows @ covariance) * rows).sum(axis=1)))


def standardise(design: Floats) -> Standard:
    """Give each column mean 0 and standard deviation 1, but for the first, which is the constant.

    Any other column that does not vary becomes 0.
    """
    low, span = design.min(axis=0), np.ptp(design, axis=0)
    # What varies only in its last bits is rounding, as in 0.1 + 0.2 beside 0.3.
    varies = span > 8 * np.finfo(float).eps * np.abs(low)
    span = np.where(varies, span, 1)
    # From 0 to 1 first, so that the squares in the standard deviation cannot overflow.
    unit = (design - low) / span * varies
    mean, spread = unit.mean(axis=0), np.where(varies, unit.std(axis=0), 1)
    standard = (unit - mean) / spread
    back = np.diag(1 / (span * spread))
    back[0] = -(low / span + mean) / spread
    standard[:, 0], back[0, 0] = 1, 1
    return Standard(standard, back)
