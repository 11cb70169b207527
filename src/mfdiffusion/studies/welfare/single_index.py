"""Klein and Spady's single index, and a link function estimated without assuming its shape.

Kernel sums run over a fine grid of bins, so time is linear in the number of households.
"""

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.optimize import isotonic_regression, minimize

from mfdiffusion.core.arrays import Bools, Floats
from mfdiffusion.core.errors import EstimationError
from mfdiffusion.studies.welfare.demand import Link

BINS = 300
BANDWIDTH_POWER = -1 / 6.5
BANDWIDTH_FACTORS = (1, 1.5, 2, 3, 5, 8)
FLOOR = 1e-4


def fit_index(outcome: Bools, design: Floats, start: Floats) -> Floats:
    """Maximise the leave-one-out kernel likelihood. The first coefficient stays at its start."""
    # Each column in its own spread and the sign of its start, so the search ignores units.
    spread = design.std(axis=0) * np.where(start < 0, -1, 1)

    def slopes(free: Floats) -> Floats:
        return np.append(start[0], free / spread[1:])

    def loss(free: Floats) -> float:
        chance = leave_one_out(outcome, design @ slopes(free)).clip(FLOOR, 1 - FLOOR)
        return -float(np.log(np.where(outcome, chance, 1 - chance)).mean())

    first = (start * spread)[1:]
    simplex = np.vstack([first, first + 0.1 * np.eye(len(first))])
    options = {"initial_simplex": simplex, "xatol": 1e-4, "fatol": 1e-8, "maxiter": 5_000}
    search = minimize(loss, first, method="Nelder-Mead", options=options)
    if not search.success:
        raise EstimationError("the Klein-Spady likelihood does not converge.")
    return slopes(search.x)


def leave_one_out(outcome: Bools, index: Floats) -> Floats:
    """The kernel mean of the other households' outcomes, at each one's index."""
    position, step = _positions(index)
    lower = np.minimum(position.astype(int), BINS - 2)
    upper_share = position - lower
    kernel = np.exp(-0.5 * (np.arange(1 - BINS, BINS) * step / _bandwidth(index)) ** 2)

    def smooth(values: Floats) -> Floats:
        binned = np.bincount(lower, values * (1 - upper_share), BINS)
        binned += np.bincount(lower + 1, values * upper_share, BINS)
        sums = np.convolve(kernel, binned, "valid")
        # The weight that a household's own value has come to have, which is then taken out.
        own = 1 - 2 * upper_share * (1 - upper_share) * (1 - kernel[BINS])
        return np.asarray(np.interp(position, np.arange(BINS), sums) - own * values)

    return smooth(outcome.astype(float)) / smooth(np.ones(len(index))).clip(min=1e-12)


def fit_link(outcome: Bools, index: Floats) -> Link:
    """Estimate F by a local cubic, at the bandwidth that cross-validates best.

    It is then made to rise, and to lie between 0 and 1. Beyond the observed index it is flat, since
    the data says nothing there.
    """
    position, step = _positions(index)
    grid, nearest = index.min() + step * np.arange(BINS), np.rint(position).astype(int)
    counts, ones = np.bincount(nearest, minlength=BINS), np.bincount(nearest, outcome, BINS)
    candidates = []
    for factor in BANDWIDTH_FACTORS:
        gaps = (grid - grid[:, None]) / (factor * _bandwidth(index))
        powers, weights = gaps[..., None] ** np.arange(4), np.exp(-0.5 * gaps**2)
        weighted = (powers * weights[..., None]).transpose(0, 2, 1)
        # A weighted cubic about each bin. Its constant is the fit there.
        first_row = np.linalg.pinv((weighted * counts) @ powers)[:, 0]
        fitted, leverage = (first_row * (weighted @ ones)).sum(axis=1), first_row[:, 0]
        # What the residual would be, had the household been left out.
        residuals = (outcome - fitted[nearest]) / (1 - leverage[nearest]).clip(min=1e-9)
        candidates.append(((residuals**2).mean(), fitted, weights @ counts + 1e-12))
    _, fitted, mass = min(candidates, key=lambda candidate: candidate[0])
    values = isotonic_regression(fitted, weights=mass).x.clip(0, 1)
    steepest = float(np.diff(values).max() / step)
    areas = cumulative_trapezoid(values, grid, initial=0)

    def cdf(at: Floats) -> Floats:
        return np.asarray(np.interp(at, grid, values))

    def integral(at: Floats) -> Floats:
        inside = at.clip(grid[0], grid[-1])
        knot, height = np.searchsorted(grid, inside, "right") - 1, cdf(inside)
        last_piece = (inside - grid[knot]) * (values[knot] + height) / 2
        return np.asarray(areas[knot] + last_piece + (at - inside) * height)

    return Link(cdf, integral, steepest, (grid[0], grid[-1]))


def _positions(index: Floats) -> tuple[Floats, float]:
    """Each index's position along the bins, from 0 to BINS - 1, and the width of a bin."""
    step = float(np.ptp(index)) / (BINS - 1)
    return (index - index.min()) / step, step


def _bandwidth(index: Floats) -> float:
    return float(index.std() * len(index) ** BANDWIDTH_POWER)
