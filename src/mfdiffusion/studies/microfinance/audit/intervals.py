"""Four ways to an interval, and the joint confidence region."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from mfdiffusion.core.arrays import Bools, Floats, Ints
from mfdiffusion.core.seeds import generator
from mfdiffusion.inference.moments.bootstrap import (
    LEVEL,
    bayesian_weights,
    interval,
    reweighted_minima,
)
from mfdiffusion.inference.moments.criterion import Surface, criterion
from mfdiffusion.inference.moments.divergence import Divergence
from mfdiffusion.inference.moments.sensitivity import sandwich_errors

BAYESIAN = "Bayesian bootstrap"
RESAMPLING = "Resampling villages"
SANDWICH = "Sandwich"
WITH_LOGIT = "Bayesian bootstrap with logit error"


@dataclass(frozen=True, eq=False)
class Inference:
    """What one method says of the estimate.

    `intervals` has each parameter's standard error and the ends of its interval. A bootstrap also
    marks the grid points of a joint `region`, and gives the share of draws with q_p above q_n.
    """

    intervals: dict[str, tuple[float, float, float]]
    region: Bools | None = None
    share_q_p_above: float = float("nan")


class Reweighings(NamedTuple):
    """`[draw, village]` for each of the two bootstraps."""

    bayesian: Floats
    resampled: Floats


def reweigh(villages: Sequence[str], draws: int, seed: int, *purpose: str | int) -> Reweighings:
    count, rng = len(villages), generator(seed, "resampling", *purpose)
    times_drawn = rng.multinomial(count, np.full(count, 1 / count), draws)
    return Reweighings(bayesian_weights(villages, draws, seed, *purpose), times_drawn.astype(float))


def infer(
    divergence: Divergence, carrying: Divergence, surface: Surface, weights: Reweighings
) -> dict[str, Inference]:
    """Errors and intervals by each method. `carrying` is the divergence with the logit's error."""
    return {
        BAYESIAN: _bootstrap(divergence, surface, weights.bayesian),
        RESAMPLING: _bootstrap(divergence, surface, weights.resampled),
        SANDWICH: _sandwich(divergence, surface),
        WITH_LOGIT: _bootstrap(carrying, surface, weights.bayesian),
    }


def _sandwich(divergence: Divergence, surface: Surface) -> Inference:
    point, quantile = surface.point(), ndtri((1 + LEVEL) / 2)
    intervals = {}
    for name, se in zip(surface.grid.axes, sandwich_errors(divergence, surface), strict=True):
        intervals[name] = se, point[name] - quantile * se, point[name] + quantile * se
    return Inference(intervals)


def _bootstrap(divergence: Divergence, surface: Surface, weights: Floats) -> Inference:
    best = reweighted_minima(divergence.values, surface.weights, weights)
    draws = {name: axis[best] for name, axis in surface.grid.points().items()}
    return Inference(
        {name: (draws[name].std(ddof=1), *interval(draws[name])) for name in surface.grid.axes},
        _region(divergence, surface, weights, best),
        float((draws["q_p"] > draws["q_n"]).mean()),
    )


def _region(divergence: Divergence, surface: Surface, weights: Floats, best: Ints) -> Bools:
    """Which grid points are in the joint 95% region.

    In each draw the estimate plays the part of the truth, and its criterion exceeds that draw's
    minimum. The region holds the points whose own excess is within the 95th percentile of those.
    """
    values, villages = divergence.values, len(divergence.villages)
    at_estimate = weights @ values[:, surface.best()] / villages
    at_minimum = np.einsum("bv,vbm->bm", weights, values[:, best]) / villages
    excess = criterion(at_estimate, surface.weights) - criterion(at_minimum, surface.weights)
    last = surface.criteria[-1]
    return np.asarray(last - last.min() <= max(0, np.quantile(excess, LEVEL)))
