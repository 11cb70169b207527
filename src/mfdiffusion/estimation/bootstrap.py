"""The Bayesian bootstrap: reweigh the villages, and minimise again on the same simulations."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mfdiffusion.core.arrays import Floats, Ints
from mfdiffusion.core.seeds import generator
from mfdiffusion.diffusion.specification import Points
from mfdiffusion.estimation.criterion import Surface
from mfdiffusion.estimation.divergence import Divergence

NUMBERS_IN_MEMORY = 1_000_000
LEVEL = 0.95


@dataclass(frozen=True)
class Estimate:
    parameter: str
    estimate: float
    se: float
    ci_low: float
    ci_high: float
    first_step: float
    on_edge: bool


def bayesian_weights(villages: Sequence[str], draws: int, seed: int, *purpose: str | int) -> Floats:
    """`weights[draw, village]`, with mean 1. All analyses share them, so they can be compared."""
    raw = [
        generator(seed, "bootstrap", name, *purpose).exponential(size=draws) for name in villages
    ]
    weights = np.column_stack(raw)
    return np.asarray(weights / weights.mean(axis=1, keepdims=True))


def reweighted_minima(values: Floats, moment_weights: Floats, village_weights: Floats) -> Ints:
    """The best point under each row of village weights."""
    villages, points, moments = values.shape
    root = np.linalg.cholesky(moment_weights)
    lowest = np.full(len(village_weights), np.inf)
    best = np.zeros(len(village_weights), np.int64)
    step = max(1, NUMBERS_IN_MEMORY // (moments * max(len(village_weights), villages)))
    for start in range(0, points, step):
        whitened = (values[:, start : start + step] @ root).transpose(0, 2, 1)
        sums = village_weights @ whitened.reshape(villages, -1)
        sums = sums.reshape(len(village_weights), moments, -1)
        criteria = np.einsum("bmp,bmp->bp", sums, sums)
        better = criteria.min(axis=1) < lowest
        best[better] = start + criteria.argmin(axis=1)[better]
        lowest = np.minimum(lowest, criteria.min(axis=1))
    return best


def bootstrap(divergence: Divergence, surface: Surface, village_weights: Floats) -> Points:
    best = reweighted_minima(divergence.values, surface.weights, village_weights)
    return {name: axis[best] for name, axis in divergence.grid.points().items()}


def interval(draws: Floats) -> tuple[float, float]:
    """Percentiles that are themselves draws, and so lie on the grid."""
    low, high = np.quantile(draws, [(1 - LEVEL) / 2, (1 + LEVEL) / 2], method="inverted_cdf")
    return float(low), float(high)


def summarise(surface: Surface, draws: Points, villages: int) -> list[Estimate]:
    """With one village every weighting is the same, so its errors are unknown, not zero."""
    first, last = surface.point(0), surface.point()
    estimates = []
    for name, values in draws.items():
        errors = (float(values.std(ddof=1)), *interval(values)) if villages > 1 else (np.nan,) * 3
        estimates.append(Estimate(name, last[name], *errors, first[name], surface.on_edge(name)))
    return estimates
