"""More draws near a sweep's minimum, and the points that simulation noise cannot tell from it."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Floats, Ints
from mfdiffusion.core.errors import EstimationError
from mfdiffusion.inference.moments.criterion import Surface, criterion, two_step_weights
from mfdiffusion.inference.moments.divergence import Divergence
from mfdiffusion.inference.moments.search import TalliedVillage, with_tallies
from mfdiffusion.model.models import DiffusionModel
from mfdiffusion.model.prepared import PreparedVillage
from mfdiffusion.model.specification import Analysis, Grid, Points, point_at

# The most points in each round, and its draws as a multiple of those asked for.
ROUNDS = ((96, 0.6), (32, 3.0))
# Three standard deviations of the difference between two runs.
MARGIN = 3 * np.sqrt(2)
# The least on which an estimate of the noise may rest, over all villages.
DEGREES_OF_FREEDOM = 20
# The sweep's noise is measured at so many of its best points, with so many draws.
NEARBY_POINTS, NOISE_DRAWS = 512, 10
# By parameter: the lowest and the highest value that another seed might give.
Ties = dict[str, tuple[float, float]]


@dataclass(frozen=True, eq=False)
class Refined:
    """An estimate after further draws, with its first step's and its remaining ties.

    `divergence[village, moment]` is at `point`, and rests on `draws` draws.
    """

    model: DiffusionModel
    point: dict[str, float]
    first_step: dict[str, float]
    ties: Ties
    draws: int
    divergence: Floats


class _Winner(NamedTuple):
    """The best point of one step, and those tied with it, as rows of the grid."""

    best: int
    tied: Ints
    # The draws behind `divergence[village, moment]`, which is at the best point.
    draws: int
    divergence: Floats


def refine(
    prepared_villages: Sequence[PreparedVillage],
    analysis: Analysis,
    sweep: Divergence,
    draws: int,
    seed: int,
) -> Refined:
    """While a step's estimate is a tie, add draws at the tied points, in up to two rounds."""
    rounds = [(points, math.ceil(multiple * draws)) for points, multiple in ROUNDS]
    villages, identity = (
        with_tallies(prepared_villages, analysis.moments),
        np.eye(analysis.moments.count),
    )
    first = _find_winner(villages, analysis, sweep, identity, rounds, seed)
    last, tied = first, first.tied
    if analysis.weighting == "two_step":
        weights = two_step_weights(first.divergence)
        last = _find_winner(villages, analysis, sweep, weights, rounds, seed)
        tied = np.union1d(last.tied, _under_other_weights(sweep, first, last))
    points = sweep.grid.points()
    return Refined(
        model=analysis.model,
        point=point_at(points, last.best),
        first_step=point_at(points, first.best),
        ties=_ties(sweep.grid, last.best, tied),
        draws=last.draws,
        divergence=last.divergence,
    )


def sweep_ties(
    prepared_villages: Sequence[PreparedVillage],
    analysis: Analysis,
    sweep: Divergence,
    surface: Surface,
    seed: int,
) -> Ties:
    """The ties of a sweep's own estimate, without adding draws to settle them."""
    villages = with_tallies(prepared_villages, analysis.moments)
    last = _find_winner(villages, analysis, sweep, surface.weights, [], seed)
    tied = last.tied
    if surface.weighting == "two_step":
        first = _find_winner(villages, analysis, sweep, np.eye(analysis.moments.count), [], seed)
        tied = np.union1d(tied, _under_other_weights(sweep, first, last))
    return _ties(sweep.grid, last.best, tied)


def simulate_batches(
    villages: Sequence[TalliedVillage],
    points: Points,
    batches: int,
    draws: int,
    seed: int,
    purpose: str,
) -> Floats:
    """`divergence[batch, village, point, moment]`, each batch on `draws` draws of its own."""
    return np.array(
        [
            [village.divergences(points, draws, seed, purpose, batch) for village in villages]
            for batch in range(batches)
        ]
    )


def _find_winner(
    villages: Sequence[TalliedVillage],
    analysis: Analysis,
    sweep: Divergence,
    weights: Floats,
    rounds: Sequence[tuple[int, int]],
    seed: int,
) -> _Winner:
    """Minimise under these weights. Each round gives more draws to the best of the tied points.

    A round is the most points that it takes, and the draws that it adds.
    """
    contenders = tied = _tied_in_sweep(villages, analysis, sweep, weights, seed)
    values, draws = sweep.values[:, contenders], analysis.options.draws
    for number, (room, more) in enumerate(rounds):
        if not _ties(sweep.grid, contenders[0], tied):
            break
        contenders, values = contenders[:room], values[:, :room]
        # Tied points that find no room in this round stay tied.
        unsettled = np.setdiff1d(tied, contenders)
        fresh, noise = _simulate_more(villages, analysis, contenders, more, seed, f"round {number}")
        values = (values * draws + fresh * more) / (draws + more)
        draws += more
        kept = _within_noise(values.mean(axis=0), noise / np.sqrt(draws), weights)
        contenders, values = contenders[kept], values[:, kept]
        tied = np.union1d(unsettled, contenders)
    return _Winner(int(contenders[0]), tied, draws, values[:, 0])


def _under_other_weights(sweep: Divergence, first: _Winner, last: _Winner) -> list[int]:
    """The second step's minima, had the first step fallen on any point that it is tied with.

    Neighbouring points share their draws, so the sweep is off by about as much as at the winners.
    """
    first_error = sweep.values[:, first.best] - first.divergence
    last_error = sweep.values[:, last.best] - last.divergence
    mean = sweep.values.mean(axis=0) - last_error.mean(axis=0)
    minima = [last.best]
    for point in first.tied:
        with suppress(EstimationError):  # A point that gives no weights gives no second step.
            weights = two_step_weights(sweep.values[:, point] - first_error)
            minima.append(int(criterion(mean, weights).argmin()))
    return minima


def _tied_in_sweep(
    villages: Sequence[TalliedVillage],
    analysis: Analysis,
    sweep: Divergence,
    weights: Floats,
    seed: int,
) -> Ints:
    """The sweep's best point, then those tied with it. A few new draws measure its noise."""
    mean = sweep.values.mean(axis=0)
    near = criterion(mean, weights).argsort(kind="stable")[:NEARBY_POINTS]
    _, noise = _simulate_more(villages, analysis, near, NOISE_DRAWS, seed, "noise")
    return near[_within_noise(mean[near], noise / np.sqrt(analysis.options.draws), weights)]


def _simulate_more(
    villages: Sequence[TalliedVillage],
    analysis: Analysis,
    rows: Ints,
    draws: int,
    seed: int,
    purpose: str,
) -> tuple[Floats, Floats]:
    """`divergence[village, point, moment]` on new draws at these rows of the grid, and its noise.

    `noise[:, point, moment]` holds the scaled deviations of each village's batches. Their
    cross-product estimates the covariance that a single draw would give the mean over villages.
    """
    batches = 1 + math.ceil(DEGREES_OF_FREEDOM / len(villages))
    per_batch = math.ceil(draws / batches)
    points = {name: column[rows] for name, column in analysis.grid.points().items()}
    values = simulate_batches(villages, points, batches, per_batch, seed, purpose)
    mean = values.mean(axis=0)
    noise = (values - mean) * np.sqrt(per_batch / (batches - 1)) / len(villages)
    return mean, noise.reshape(-1, *mean.shape[1:])


def _within_noise(mean: Floats, noise: Floats, weights: Floats) -> Ints:
    """The best point, then in order those whose criterion exceeds it by no more than noise.

    The error of each excess comes from the delta method.
    """
    criteria = criterion(mean, weights)
    order = criteria.argsort(kind="stable")
    shifts = 2 * np.einsum("pm,npm->np", mean @ weights, noise)[:, order]
    errors = np.linalg.norm(shifts - shifts[:, :1], axis=0)
    return order[criteria[order] - criteria[order[0]] <= MARGIN * errors]


def _ties(grid: Grid, best: int, tied: Ints) -> Ties:
    """The range of the tied values, for each parameter with one over a grid step from the best."""
    ties = {}
    for name, values in grid.points().items():
        steps = np.unique(values, return_inverse=True)[1]
        if np.abs(steps[tied] - steps[best]).max() > 1:
            ties[name] = float(values[tied].min()), float(values[tied].max())
    return ties
