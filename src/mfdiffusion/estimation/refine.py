"""More draws near a sweep's minimum, and the points that simulation noise cannot tell from it."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Floats, Ints
from mfdiffusion.core.errors import EstimationError
from mfdiffusion.diffusion.models import DiffusionModel
from mfdiffusion.diffusion.moments import observed_moments
from mfdiffusion.diffusion.setting import Setting, on_other_draws
from mfdiffusion.diffusion.simulate import simulate_tally
from mfdiffusion.diffusion.specification import Analysis, Grid, MomentSet, Points
from mfdiffusion.diffusion.tally import make_tally
from mfdiffusion.estimation.criterion import Surface, criterion, two_step_weights
from mfdiffusion.estimation.divergence import Divergence

# The most points in each round, and its draws as a multiple of those asked for.
ROUNDS = ((96, 0.6), (32, 3.0))
# Three standard deviations of the difference between two runs.
MARGIN = 3 * np.sqrt(2)
DEGREES_OF_FREEDOM = 20
NEARBY_POINTS, NOISE_DRAWS = 512, 10
# By parameter: the lowest and the highest value that another seed might give.
Ties = dict[str, tuple[float, float]]


@dataclass(frozen=True, eq=False)
class Refined:
    """`divergence[village, moment]` is at `point`, and rests on `draws` draws."""

    model: DiffusionModel
    point: dict[str, float]
    first_step: dict[str, float]
    ties: Ties
    draws: int
    divergence: Floats


class _Winner(NamedTuple):
    best: int
    tied: Ints
    draws: int
    divergence: Floats


def refine(
    settings: Sequence[Setting], analysis: Analysis, sweep: Divergence, draws: int, seed: int
) -> Refined:
    """While a step's estimate is a tie, add draws at the tied points, in up to two rounds."""
    rounds = [(points, math.ceil(multiple * draws)) for points, multiple in ROUNDS]
    first = last = _race(settings, analysis, sweep, np.eye(analysis.moments.count), rounds, seed)
    tied = first.tied
    if analysis.weighting == "two_step":
        last = _race(settings, analysis, sweep, two_step_weights(first.divergence), rounds, seed)
        tied = np.union1d(last.tied, _under_other_weights(sweep, first, last))
    points = sweep.grid.points()
    point, first_step = ({n: float(points[n][one.best]) for n in points} for one in (last, first))
    return Refined(
        analysis.model,
        point,
        first_step,
        _ties(sweep.grid, last.best, tied),
        last.draws,
        last.divergence,
    )


def sweep_ties(
    settings: Sequence[Setting], analysis: Analysis, sweep: Divergence, surface: Surface, seed: int
) -> Ties:
    """For an estimate that is not refined."""
    last = _race(settings, analysis, sweep, surface.weights, [], seed)
    tied = last.tied
    if surface.weighting == "two_step":
        first = _race(settings, analysis, sweep, np.eye(analysis.moments.count), [], seed)
        tied = np.union1d(tied, _under_other_weights(sweep, first, last))
    return _ties(sweep.grid, last.best, tied)


def simulate_batches(
    settings: Sequence[Setting],
    points: Points,
    moments: MomentSet,
    batches: int,
    draws: int,
    seed: int,
    purpose: str,
) -> Floats:
    """`divergence[batch, village, point, moment]`, each batch on `draws` draws of its own."""

    def of_village(setting: Setting) -> Floats:
        tally = make_tally(setting, [moments])
        each = (on_other_draws(setting, seed, purpose, batch) for batch in range(batches))
        simulated = [simulate_tally(one, points, tally, draws) for one in each]
        return np.asarray(simulated - observed_moments(setting, moments))

    return np.stack([of_village(setting) for setting in settings], axis=1)


def _race(
    settings: Sequence[Setting],
    analysis: Analysis,
    sweep: Divergence,
    weights: Floats,
    rounds: Sequence[tuple[int, int]],
    seed: int,
) -> _Winner:
    ranked = tied = _screen(settings, analysis, sweep, weights, seed)
    values, spent = sweep.values[:, ranked], analysis.process.draws
    for number, (count, more) in enumerate(rounds):
        if not _ties(sweep.grid, ranked[0], tied):
            break
        # Tied points that find no room in this round stay tied.
        dropped, ranked = np.setdiff1d(tied, ranked[:count]), ranked[:count]
        fresh, noise = _fresh(settings, analysis, ranked, more, seed, f"round {number}")
        values, spent = (values[:, :count] * spent + fresh * more) / (spent + more), spent + more
        kept = _tied(values.mean(axis=0), noise / np.sqrt(spent), weights)
        ranked, values = ranked[kept], values[:, kept]
        tied = np.union1d(dropped, ranked)
    return _Winner(int(ranked[0]), tied, spent, values[:, 0])


def _under_other_weights(sweep: Divergence, first: _Winner, last: _Winner) -> list[int]:
    """The second step's minima, had the first step fallen on any point that it is tied with.

    Neighbouring points share their draws, so the sweep is off by about as much as at the winners.
    """
    first_error, last_error = (sweep.values[:, one.best] - one.divergence for one in (first, last))
    mean, minima = sweep.values.mean(axis=0) - last_error.mean(axis=0), [last.best]
    for point in first.tied:
        with suppress(EstimationError):
            weights = two_step_weights(sweep.values[:, point] - first_error)
            minima.append(int(criterion(mean, weights).argmin()))
    return minima


def _screen(
    settings: Sequence[Setting], analysis: Analysis, sweep: Divergence, weights: Floats, seed: int
) -> Ints:
    """The sweep's best point, then those tied with it. A few new draws measure its noise."""
    mean = sweep.values.mean(axis=0)
    near = criterion(mean, weights).argsort(kind="stable")[:NEARBY_POINTS]
    _, noise = _fresh(settings, analysis, near, NOISE_DRAWS, seed, "noise")
    return near[_tied(mean[near], noise / np.sqrt(analysis.process.draws), weights)]


def _fresh(
    settings: Sequence[Setting], analysis: Analysis, at: Ints, draws: int, seed: int, purpose: str
) -> tuple[Floats, Floats]:
    """The divergences on new draws, and `noise[:, point, moment]`, whose cross-product is one
    draw's covariance in the mean over villages. Villages are independent, so each adds to it."""
    batches = 1 + math.ceil(DEGREES_OF_FREEDOM / len(settings))
    each = math.ceil(draws / batches)
    points = {name: axis[at] for name, axis in analysis.grid.points().items()}
    values = simulate_batches(settings, points, analysis.moments, batches, each, seed, purpose)
    mean = values.mean(axis=0)
    noise = (values - mean) * np.sqrt(each / (batches - 1)) / len(settings)
    return mean, noise.reshape(-1, *mean.shape[1:])


def _tied(mean: Floats, noise: Floats, weights: Floats) -> Ints:
    """From the best on, the points whose excess over it is within noise, by the delta method."""
    criteria = criterion(mean, weights)
    order = criteria.argsort(kind="stable")
    shifts = 2 * np.einsum("pm,npm->np", mean @ weights, noise)[:, order]
    errors = np.linalg.norm(shifts - shifts[:, :1], axis=0)
    return order[criteria[order] - criteria[order[0]] <= MARGIN * errors]


def _ties(grid: Grid, best: int, tied: Ints) -> Ties:
    """Only the parameters with a tied value more than one grid step from the estimate."""
    ties = {}
    for name, values in grid.points().items():
        steps = np.unique(values, return_inverse=True)[1]
        if np.abs(steps[tied] - steps[best]).max() > 1:
            ties[name] = float(values[tied].min()), float(values[tied].max())
    return ties
