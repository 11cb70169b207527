"""Where the non-aggregated criterion is convex: the check of appendix 10.4."""

from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Array, Bools, Floats
from mfdiffusion.inference.exact.estimators import NON_AGGREGATED, SEARCH_GRID, Sample, profile

INTERIOR = SEARCH_GRID[1:-1]
STEP = 1e-4


class Hessian(NamedTuple):
    """The second derivatives of the sum of squared gaps, each as `[value of q, value of p]`."""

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
    """One sample's findings. The shares are of the search grid's inner points, in p and q."""

    convex_at_truth: bool
    condition_7_share: float
    convex_share: float
    convex_share_low_q: float
    convex_share_high_q: float
    one_minimum: bool


def hessian(sample: Sample, p: Floats, q: Floats) -> Hessian:
    """The second derivatives at every pair of these values. Those of r are by differences."""
    households, takers = sample.tally
    below, r, above = np.hsplit(sample.reach_by_kind(np.concatenate([q - STEP, q, q + STEP])), 3)
    r_q = (above - below) / (2 * STEP)
    r_qq = (above - 2 * r + below) / STEP**2

    def total(counts: Array, by_kind: Floats) -> Floats:
        return np.asarray((counts @ by_kind)[:, None])

    return Hessian(
        pp=2 * total(households, r * r) * np.ones_like(p),
        pq=4 * p * total(households, r * r_q) - 2 * total(takers, r_q),
        qq=2 * p * (p * total(households, r_q**2 + r * r_qq) - total(takers, r_qq)),
    )


def check_convexity(sample: Sample, p: float, q: float) -> Convexity:
    """Where one sample's criterion is convex, given the true p and q."""
    on_grid = hessian(sample, INTERIOR, INTERIOR)
    convex = on_grid.is_convex
    criterion, _ = profile(sample, NON_AGGREGATED, SEARCH_GRID)
    falls = np.diff(criterion, prepend=np.inf, append=np.inf) < 0
    local_minima = (falls[:-1] & ~falls[1:]).sum()
    return Convexity(
        convex_at_truth=hessian(sample, np.array([p]), np.array([q])).is_convex.item(),
        condition_7_share=float(on_grid.meets_condition_7.mean()),
        convex_share=float(convex.mean()),
        convex_share_low_q=float(convex[INTERIOR < 0.5].mean()),
        convex_share_high_q=float(convex[INTERIOR > 0.5].mean()),
        one_minimum=bool(local_minima == 1),
    )
