"""A village's game when errors are standard normal and correlated in space.

A household sees only its own error e, and buys if v + a psi(e) + e >= 0, where psi is its
expectation of the others' take-up. So it buys above a cutoff.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import ndtr, ndtri

from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.errors import EstimationError
from mfdiffusion.studies.welfare.demand import normal_density

EARTH_RADIUS_KM = 6371.0
# Households at one spot would share their error, and their beliefs would jump.
MIN_DISTANCE_KM = 0.01
MAX_NEWTON_STEPS = 30
NODES, WEIGHTS = np.polynomial.legendre.leggauss(12)


def distances_km(location: Floats) -> Floats:
    """Distances between rows of longitude and latitude. One without them is infinitely far away."""
    east, north = np.radians(location.T)
    points = np.column_stack(
        [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
    )
    return np.nan_to_num(EARTH_RADIUS_KM * cdist(points, points), nan=np.inf, posinf=np.inf)


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """`beliefs` are psi at the cutoffs. `jacobian` is that of v + a psi(c) + c in the cutoffs."""

    cutoffs: Floats
    beliefs: Floats
    jacobian: Floats


@dataclass(frozen=True, eq=False)
class Game:
    """`correlation` is that of two households' errors, with 0 on the diagonal."""

    correlation: Floats

    @classmethod
    def at_range(cls, distances: Floats, range_km: float) -> "Game":
        """The game whose errors have the correlation exp(-distance / range)."""
        if range_km == 0:
            return cls(np.zeros_like(distances))
        correlation = np.exp(-np.maximum(distances, MIN_DISTANCE_KM) / range_km)
        np.fill_diagonal(correlation, 0)
        return cls(correlation)

    @cached_property
    def _precision(self) -> Floats:
        """One over the s.d. of another's error, given one's own."""
        return np.asarray((1 - self.correlation**2) ** -0.5)

    def beliefs(self, cutoffs: Floats, errors: Floats) -> Floats:
        """Each household's psi, if its own error is its entry of `errors`."""
        return np.asarray(self._over_others(ndtr(self._margins(cutoffs, errors))).sum(axis=1))

    def solve(self, index: Floats, a: float, start: Floats) -> Equilibrium:
        """Find an equilibrium by Newton's method from `start`. An unstable one is refused."""
        cutoffs = start
        for _step in range(MAX_NEWTON_STEPS):
            margins = self._margins(cutoffs, cutoffs)
            beliefs = self._over_others(ndtr(margins)).sum(axis=1)
            pulls = self._over_others(normal_density(margins) * self._precision)
            jacobian = -a * pulls
            np.fill_diagonal(jacobian, 1 + a * np.einsum("hk,hk->h", pulls, self.correlation))
            gaps = index + a * beliefs + cutoffs
            # `response` is how far the cutoffs fall if every index rises by 1. In a stable
            # equilibrium, all of them do fall.
            step, response = np.linalg.solve(jacobian, np.array([gaps, np.ones(len(gaps))]).T).T
            cutoffs = cutoffs - step
            if np.abs(step).max() < 1e-5:  # The error after a step is of the order of its square.
                if a > 0 and response.min() <= 0:
                    break
                return Equilibrium(cutoffs, beliefs, jacobian)
        raise EstimationError("the game has no stable equilibrium near the observed take-up.")

    def choice_covariance(self, chances: Floats) -> Floats:
        """The covariance of purchases with these chances, by Sheppard's integral."""
        first, second = np.nonzero(np.triu(self.correlation) > 1e-9)
        index = ndtri(chances.clip(1e-15, 1 - 1e-15))
        x, y, half = index[first], index[second], np.arcsin(self.correlation[first, second]) / 2
        squares, product, total = (x * x + y * y) / 2, x * y, np.zeros(len(half))
        for node, weight in zip(NODES, WEIGHTS, strict=True):
            sine = np.sin(half * (1 + node))
            total += weight * np.exp((product * sine - squares) / (1 - sine**2))
        covariance = np.diag(chances * (1 - chances))
        covariance[first, second] = covariance[second, first] = half * total / (2 * np.pi)
        return covariance

    def _margins(self, cutoffs: Floats, errors: Floats) -> Floats:
        """`[h, k]`: given h's error, k buys with the normal chance of this margin."""
        return np.asarray((self.correlation * errors[:, None] - cutoffs) * self._precision)

    @staticmethod
    def _over_others(pairs: Floats) -> Floats:
        """Rescale the matrix in place, so that a row's sum is the mean over other households."""
        np.fill_diagonal(pairs, 0)
        pairs /= max(len(pairs) - 1, 1)
        return pairs
