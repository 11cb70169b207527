"""Equilibria: the fixed points of a village's mean demand."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from mfdiffusion.core.arrays import Floats
from mfdiffusion.studies.welfare.demand import Link

SEARCH_GRID = np.linspace(0, 1, 1001)
# So many of its values are tried together.
AT_ONCE = 32


@dataclass(frozen=True, eq=False)
class Response:
    """A village's mean demand as a function of its own take-up."""

    index: Floats
    feedback: float
    link: Link

    def __call__(self, take_up: float) -> float:
        return float(self._demand(np.array([take_up]))[0])

    def _demand(self, take_up: Floats) -> Floats:
        return np.asarray(self.link.cdf(self.index + self.feedback * take_up[:, None]).mean(axis=1))

    def equilibria(self) -> list[float]:
        """The fixed points in rising order. Two that lie within 0.001 can go unseen."""

        def excess(take_up: float) -> float:
            return self(take_up) - take_up

        unique = self.feedback * self.link.steepest < 1
        grid = SEARCH_GRID[[0, -1]] if unique else SEARCH_GRID
        parts = np.array_split(grid, math.ceil(len(grid) / AT_ONCE))
        signs = np.sign(np.concatenate([self._demand(part) for part in parts]) - grid)
        crossings = np.flatnonzero(signs[:-1] * signs[1:] < 0)
        roots = [brentq(excess, grid[at], grid[at + 1], xtol=1e-13) for at in crossings]
        return sorted([*roots, *grid[signs == 0].tolist()])

    def reached_from(self, start: float, equilibria: list[float]) -> float:
        """The first equilibrium in the direction in which demand moves from `start`."""
        if self(start) >= start:
            return next((value for value in equilibria if value >= start - 1e-9), equilibria[-1])
        return next((value for value in equilibria[::-1] if value <= start + 1e-9), equilibria[0])
