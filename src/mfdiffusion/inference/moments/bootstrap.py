"""The Bayesian bootstrap: reweigh the villages, and minimise again on the same simulations."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mfdiffusion.core.arrays import Floats, Ints
from mfdiffusion.core.seeds import generator
from mfdiffusion.inference.moments.criterion import Surface
from mfdiffusion.inference.moments.divergence import Divergence
from mfdiffusion.model.specification import Points

NUMBERS_IN_MEMORY = 1_000_000
# This many of the best points under equal weights give each draw a criterion to beat.
FAVOURITES = 32
ONE_VILLAGE = "One village gives no errors: the bootstrap reweighs villages."
LEVEL = 0.95


@dataclass(frozen=True)
class Estimate:
    """A row of `estimates/<analysis>.csv`."""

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
    """For each row of village weights, the point with the lowest criterion; of equals, the first.

    `values[village, point, moment]` are the divergences. With W = R R', the criterion is the
    squared length of their weighted sum times R. A vector is at least as long as its projection on
    any direction. Along a point's own mean, that bound is as cheap as a single moment, and it
    rules out most of a grid.
    """
    villages, points, moments = values.shape
    draws = len(village_weights)
    root = np.linalg.cholesky(moment_weights)

    def criteria(chosen: Ints) -> Floats:
        """`[draw, point]`, at the chosen points."""
        whitened = (values[:, chosen] @ root).transpose(0, 2, 1).reshape(villages, -1)
        sums = (village_weights @ whitened).reshape(draws, moments, -1)
        return np.asarray(np.einsum("bmp,bmp->bp", sums, sums))

    mean = values.mean(axis=0) @ root
    length = np.linalg.norm(mean, axis=1)
    directions = (mean / np.where(length > 0, length, 1)[:, None]) @ root.T
    favourites = length.argsort()[:FAVOURITES]
    # A little more than the best favourite's length, so that rounding never rules out a minimum.
    length_to_beat = np.sqrt(criteria(favourites).min(axis=1)) * (1 + 1e-6) + 1e-9
    scaled_weights = village_weights / length_to_beat[:, None]

    lowest, best = np.full(draws, np.inf), np.zeros(draws, np.int64)
    points_at_once = max(1, NUMBERS_IN_MEMORY // (moments * max(draws, villages)))
    for start in range(0, points, points_at_once):
        part = slice(start, start + points_at_once)
        projections = scaled_weights @ np.einsum("vpm,pm->vp", values[:, part], directions[part])
        contenders = start + np.flatnonzero(projections.min(axis=0) <= 1)
        if len(contenders) > 0:
            found = criteria(contenders)
            least = found.min(axis=1)
            best = np.where(least < lowest, contenders[found.argmin(axis=1)], best)
            lowest = np.minimum(lowest, least)
    return best


def bootstrap(divergence: Divergence, surface: Surface, village_weights: Floats) -> Points:
    """The estimate under each row of village weights. The weighting matrix stays fixed."""
    best = reweighted_minima(divergence.values, surface.weights, village_weights)
    return {name: axis[best] for name, axis in divergence.grid.points().items()}


def interval(draws: Floats) -> tuple[float, float]:
    """The 95% interval between percentiles that are themselves draws, and so lie on the grid."""
    low, high = np.quantile(draws, [(1 - LEVEL) / 2, (1 + LEVEL) / 2], method="inverted_cdf")
    return float(low), float(high)


def summarise(surface: Surface, draws: Points, villages: int) -> list[Estimate]:
    """Each parameter's estimate, with its error and interval from the bootstrap's draws.

    With one village every weighting is the same, so the errors are unknown, and not zero.
    """
    first, last = surface.point(0), surface.point()
    estimates = []
    for name, values in draws.items():
        se = low = high = np.nan
        if villages > 1:
            se = float(values.std(ddof=1))
            low, high = interval(values)
        edge = surface.on_edge(name)
        estimates.append(Estimate(name, last[name], se, low, high, first[name], edge))
    return estimates
