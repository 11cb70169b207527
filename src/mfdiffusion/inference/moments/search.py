"""The workflow's stages in one process, with the same results."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.parallel import Mapper
from mfdiffusion.inference.moments.bootstrap import bayesian_weights, bootstrap
from mfdiffusion.inference.moments.criterion import Surface, compute_surface
from mfdiffusion.inference.moments.divergence import Divergence
from mfdiffusion.model.grid_moments import simulate_moments, simulate_tally
from mfdiffusion.model.kernels.sums import Tally
from mfdiffusion.model.moments import observed_moments
from mfdiffusion.model.prepared import PreparedVillage, on_other_draws
from mfdiffusion.model.specification import Grid, MomentSet, Points
from mfdiffusion.model.tally import make_tally


@dataclass(frozen=True, eq=False)
class GridSearch:
    """The criterion on the grid, and the estimate in each draw of the bootstrap."""

    surface: Surface
    draws: Points


class TalliedVillage(NamedTuple):
    """A village with what its moments need, for simulating it on many sets of draws."""

    prepared: PreparedVillage
    tally: Tally
    empirical: Floats

    def divergences(self, points: Points, draws: int, seed: int, *purpose: str | int) -> Floats:
        """`[point, moment]`, on the random draws of this seed and purpose."""
        prepared = on_other_draws(self.prepared, seed, *purpose)
        return simulate_tally(prepared, points, self.tally, draws) - self.empirical


def with_tallies(
    prepared_villages: Sequence[PreparedVillage], moments: MomentSet
) -> list[TalliedVillage]:
    return [
        TalliedVillage(
            prepared, make_tally(prepared, [moments]), observed_moments(prepared, moments)
        )
        for prepared in prepared_villages
    ]


def simulate_divergences(
    prepared_villages: Sequence[PreparedVillage],
    grid: Grid,
    moment_sets: Sequence[MomentSet],
    draws: int,
    each_village: Mapper = map,
) -> list[Divergence]:
    """Simulate the villages on the grid, and give a divergence for each set of moments."""
    points, names = grid.points(), tuple(prepared.village.name for prepared in prepared_villages)
    ends = np.cumsum([moments.count for moments in moment_sets])[:-1]
    empirical = [
        np.array([observed_moments(one, each) for one in prepared_villages]) for each in moment_sets
    ]
    values = [np.empty((len(prepared_villages), grid.size, each.count)) for each in moment_sets]
    results = each_village(
        lambda one: simulate_moments(one, points, moment_sets, draws), prepared_villages
    )
    for village, means in enumerate(results):
        for number, simulated in enumerate(np.split(means, ends, axis=1)):
            np.subtract(simulated, empirical[number][village], out=values[number][village])
    return [Divergence(names, grid, *pair) for pair in zip(empirical, values, strict=True)]


def search_grid(
    divergence: Divergence, weighting: str, bootstrap_draws: int, seed: int
) -> GridSearch:
    """Minimise the criterion, and run the Bayesian bootstrap."""
    surface = compute_surface(divergence, weighting)
    weights = bayesian_weights(divergence.villages, bootstrap_draws, seed)
    return GridSearch(surface, bootstrap(divergence, surface, weights))
