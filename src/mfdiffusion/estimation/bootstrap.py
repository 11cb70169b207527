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
FAVOURITES = 32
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
    """The best point under each row of village weights; of equals, the first."""
    villages, points, moments = values.shape
    root, draws = np.linalg.cholesky(moment_weights), len(village_weights)

    def criteria(chosen: Ints) -> Floats:
        whitened = (values[:, chosen] @ root).transpose(0, 2, 1).reshape(villages, -1)
        sums = (village_weights @ whitened).reshape(draws, moments, -1)
        return np.asarray(np.einsum("bmp,bmp->bp", sums, sums))

    # A vector is at least as long as its shadow on any direction. Along a point's own mean, that
    # bound costs as one moment does, and rules out most of a grid.
    mean = values.mean(axis=0) @ root
    length = np.linalg.norm(mean, axis=1)
    directions = (mean / np.where(length > 0, length, 1)[:, None]) @ root.T
    to_beat = np.sqrt(criteria(length.argsort()[:FAVOURITES]).min(axis=1)) * (1 + 1e-6) + 1e-9
    scaled = village_weights / to_beat[:, None]
    lowest, best = np.full(draws, np.inf), np.zeros(draws, np.int64)
    step = max(1, NUMBERS_IN_MEMORY // (moments * max(draws, villages)))
    for start in range(0, points, step):
        part = slice(start, start + step)
        shadows = scaled @ np.einsum("vpm,pm->vp", values[:, part], directions[part])
        if len(chosen := start + np.flatnonzero(shadows.min(axis=0) <= 1)):
            found = criteria(chosen)
            least, where = found.min(axis=1), chosen[found.argmin(axis=1)]
            best, lowest = np.where(least < lowest, where, best), np.minimum(lowest, least)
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
