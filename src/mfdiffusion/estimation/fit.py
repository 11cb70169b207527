"""The workflow's stages in one process, with the same results."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.parallel import Mapper
from mfdiffusion.diffusion.kernels.sums import Tally
from mfdiffusion.diffusion.moments import observed_moments
from mfdiffusion.diffusion.setting import Setting, on_other_draws
from mfdiffusion.diffusion.simulate import simulate_moments, simulate_tally
from mfdiffusion.diffusion.specification import Grid, MomentSet, Points
from mfdiffusion.diffusion.tally import make_tally
from mfdiffusion.estimation.bootstrap import bayesian_weights, bootstrap
from mfdiffusion.estimation.criterion import Surface, compute_surface
from mfdiffusion.estimation.divergence import Divergence


@dataclass(frozen=True, eq=False)
class Fit:
    """The criterion on the grid, and the estimate in each draw of the bootstrap."""

    surface: Surface
    draws: Points


class Prepared(NamedTuple):
    """A village with what its moments need, for simulating it on many sets of draws."""

    setting: Setting
    tally: Tally
    empirical: Floats

    def divergences(self, points: Points, draws: int, seed: int, *purpose: str | int) -> Floats:
        """`[point, moment]`, on the random draws of this seed and purpose."""
        setting = on_other_draws(self.setting, seed, *purpose)
        return simulate_tally(setting, points, self.tally, draws) - self.empirical


def prepare(settings: Sequence[Setting], moments: MomentSet) -> list[Prepared]:
    return [
        Prepared(setting, make_tally(setting, [moments]), observed_moments(setting, moments))
        for setting in settings
    ]


def simulate_divergences(
    settings: Sequence[Setting],
    grid: Grid,
    moment_sets: Sequence[MomentSet],
    draws: int,
    each_village: Mapper = map,
) -> list[Divergence]:
    """Simulate the villages on the grid, and give a divergence for each set of moments."""
    points, names = grid.points(), tuple(setting.village.name for setting in settings)
    ends = np.cumsum([moments.count for moments in moment_sets])[:-1]
    empirical = [
        np.array([observed_moments(one, each) for one in settings]) for each in moment_sets
    ]
    values = [np.empty((len(settings), grid.size, each.count)) for each in moment_sets]
    results = each_village(lambda one: simulate_moments(one, points, moment_sets, draws), settings)
    for village, means in enumerate(results):
        for number, simulated in enumerate(np.split(means, ends, axis=1)):
            np.subtract(simulated, empirical[number][village], out=values[number][village])
    return [Divergence(names, grid, *pair) for pair in zip(empirical, values, strict=True)]


def fit_divergence(divergence: Divergence, weighting: str, bootstrap_draws: int, seed: int) -> Fit:
    """Minimise the criterion, and run the Bayesian bootstrap."""
    surface = compute_surface(divergence, weighting)
    weights = bayesian_weights(divergence.villages, bootstrap_draws, seed)
    return Fit(surface, bootstrap(divergence, surface, weights))
