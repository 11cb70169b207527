"""The workflow's stages in one process, with the same results."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from mfdiffusion.core.arrays import Floats
from mfdiffusion.diffusion.moments import compute_moments
from mfdiffusion.diffusion.setting import Setting
from mfdiffusion.diffusion.simulate import simulate_moments
from mfdiffusion.diffusion.specification import Analysis, Grid, MomentSet, Points
from mfdiffusion.estimation.bootstrap import bayesian_weights, bootstrap
from mfdiffusion.estimation.criterion import Surface, compute_surface
from mfdiffusion.estimation.divergence import Divergence

Progress = Callable[[Sequence[Setting]], Iterable[Setting]]


@dataclass(frozen=True, eq=False)
class Fit:
    divergence: Divergence
    surface: Surface
    draws: Points


def simulate_divergences(
    settings: Sequence[Setting],
    grid: Grid,
    moment_sets: Sequence[MomentSet],
    draws: int,
    progress: Progress = iter,
) -> list[Divergence]:
    """One divergence for each set of moments, from a single sweep."""
    points, names = grid.points(), tuple(setting.village.name for setting in settings)
    simulated = np.empty((len(settings), grid.size, sum(each.count for each in moment_sets)))
    for number, setting in enumerate(progress(settings)):
        simulated[number] = simulate_moments(setting, points, moment_sets, draws)
    ends = np.cumsum([moments.count for moments in moment_sets])[:-1]
    divergences = []
    for moments, values in zip(moment_sets, np.split(simulated, ends, axis=2), strict=True):
        empirical = np.array([observed_moments(setting, moments) for setting in settings])
        divergences.append(Divergence(names, grid, empirical, values - empirical[:, None]))
    return divergences


def observed_moments(setting: Setting, moments: MomentSet) -> Floats:
    observed = setting.observed
    return compute_moments(setting.graph, setting.village.leader, observed, observed, moments)


def fit_divergence(divergence: Divergence, weighting: str, bootstrap_draws: int, seed: int) -> Fit:
    surface = compute_surface(divergence, weighting)
    weights = bayesian_weights(divergence.villages, bootstrap_draws, seed)
    return Fit(divergence, surface, bootstrap(divergence, surface, weights))


def fit_analysis(
    settings: Sequence[Setting],
    analysis: Analysis,
    bootstrap_draws: int,
    seed: int,
    progress: Progress = iter,
) -> Fit:
    (divergence,) = simulate_divergences(
        settings, analysis.grid, [analysis.moments], analysis.process.draws, progress
    )
    return fit_divergence(divergence, analysis.weighting, bootstrap_draws, seed)
