"""Four ways to an interval, and the joint confidence region."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from mfdiffusion.core.arrays import Bools, Floats, Ints
from mfdiffusion.core.seeds import generator
from mfdiffusion.estimation.bootstrap import LEVEL, bayesian_weights, interval, reweighted_minima
from mfdiffusion.estimation.criterion import Surface, criterion
from mfdiffusion.estimation.divergence import Divergence
from mfdiffusion.estimation.sensitivity import sandwich_errors

BAYESIAN, RESAMPLING, SANDWICH, WITH_LOGIT = (
    "Bayesian bootstrap",
    "Resampling villages",
    "Sandwich",
    "Bayesian bootstrap with logit error",
)


@dataclass(frozen=True, eq=False)
class Inference:
    """By parameter: (standard error, low, high). `region` marks grid points, if there is one."""

    intervals: dict[str, tuple[float, float, float]]
    region: Bools | None = None
    share_q_p_above: float = float("nan")


def infer(
    divergence: Divergence,
    carrying: Divergence,
    surface: Surface,
    draws: int,
    seed: int,
    *purpose: str | int,
) -> dict[str, Inference]:
    """`carrying` is the divergence with the logit's error added."""
    villages = len(divergence.villages)
    smooth = bayesian_weights(divergence.villages, draws, seed, *purpose)
    counts = generator(seed, "resampling", *purpose).multinomial(
        villages, np.full(villages, 1 / villages), draws
    )
    point, width = surface.point(), ndtri((1 + LEVEL) / 2)
    errors = zip(surface.grid.axes, sandwich_errors(divergence, surface), strict=True)
    return {
        BAYESIAN: _bootstrap(divergence, surface, smooth),
        RESAMPLING: _bootstrap(divergence, surface, counts.astype(float)),
        SANDWICH: Inference(
            {n: (se, point[n] - width * se, point[n] + width * se) for n, se in errors}
        ),
        WITH_LOGIT: _bootstrap(carrying, surface, smooth),
    }


def _bootstrap(divergence: Divergence, surface: Surface, weights: Floats) -> Inference:
    best = reweighted_minima(divergence.values, surface.weights, weights)
    draws = {name: axis[best] for name, axis in surface.grid.points().items()}
    return Inference(
        {name: (draws[name].std(ddof=1), *interval(draws[name])) for name in surface.grid.axes},
        _region(divergence, surface, weights, best),
        float((draws["q_p"] > draws["q_n"]).mean()),
    )


def _region(divergence: Divergence, surface: Surface, weights: Floats, best: Ints) -> Bools:
    """The points whose criterion exceeds the minimum by no more than the estimate's does in 95%
    of the draws, where it plays the part of the truth."""
    values, villages = divergence.values, len(divergence.villages)
    at_estimate = weights @ values[:, surface.best()] / villages
    at_minimum = np.einsum("bv,vbm->bm", weights, values[:, best]) / villages
    excess = criterion(at_estimate, surface.weights) - criterion(at_minimum, surface.weights)
    last = surface.criteria[-1]
    return np.asarray(last - last.min() <= max(0, np.quantile(excess, LEVEL)))
