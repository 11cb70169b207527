"""Where the non-aggregated criterion is convex: the check of appendix 10.4."""

from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Bools, Floats
from mfdiffusion.exact.estimators import NON_AGGREGATED, SEARCH_GRID, Sample, profile

INTERIOR = SEARCH_GRID[1:-1]
STEP = 1e-4


class Hessian(NamedTuple):
    """Of the sum of squared gaps. Each entry is `[value of q, value of p]`."""

    pp: Floats
    pq: Floats
    qq: Floats

    @property
    def meets_condition_7(self) -> Bools:
        """The paper's necessary condition."""
        return np.asarray(self.qq > 0)

    @property
    def is_convex(self) -> Bools:
        """`pp` is always positive, so the determinant decides."""
        return np.asarray(self.pp * self.qq > self.pq**2)


class Convexity(NamedTuple):
    """Of one sample. The shares are of the inner points of the search grid, in p and q."""

    convex_at_truth: bool
    condition_7_share: float
    convex_share: float
    convex_share_low_q: float
    convex_share_high_q: float
    one_minimum: bool


def hessian(sample: Sample, p: Floats, q: Floats) -> Hessian:
    households, takers = sample.tally
    below, r, above = np.hsplit(sample.reach_by_kind(np.concatenate([q - STEP, q, q + STEP])), 3)
    slope, bend = (above - below) / (2 * STEP), (above - 2 * r + below) / STEP**2
    squares, cross, curvature = (
        (households @ products)[:, None] for products in (r * r, r * slope, slope**2 + r * bend)
    )
    takers_slope, takers_bend = ((takers @ each)[:, None] for each in (slope, bend))
    return Hessian(
        2 * squares * np.ones_like(p),
        4 * p * cross - 2 * takers_slope,
        2 * p * (p * curvature - takers_bend),
    )


def check_convexity(sample: Sample, p: float, q: float) -> Convexity:
    grid = hessian(sample, INTERIOR, INTERIOR)
    convex, values = grid.is_convex, profile(sample, NON_AGGREGATED, SEARCH_GRID)[0]
    falls = np.diff(values, prepend=np.inf, append=np.inf) < 0
    return Convexity(
        hessian(sample, np.array([p]), np.array([q])).is_convex.item(),
        float(grid.meets_condition_7.mean()),
        float(convex.mean()),
        float(convex[INTERIOR < 0.5].mean()),
        float(convex[INTERIOR > 0.5].mean()),
        bool((falls[:-1] & ~falls[1:]).sum() == 1),
    )
