"""Estimating the Science version's information model under each reading of its weights."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from mfdiffusion.core.arrays import Floats
from mfdiffusion.inference.moments.bootstrap import bayesian_weights, bootstrap
from mfdiffusion.inference.moments.criterion import (
    Surface,
    compute_surface,
    criterion,
    two_step_weights,
)
from mfdiffusion.inference.moments.divergence import Divergence
from mfdiffusion.inference.moments.refine import Refined, refine, sweep_ties
from mfdiffusion.inference.moments.search import GridSearch, simulate_divergences
from mfdiffusion.model.prepared import PreparedVillage
from mfdiffusion.model.specification import Analysis, Grid
from mfdiffusion.studies.microfinance.paper.dynamics import Point
from mfdiffusion.studies.microfinance.paper.fresh_draws import authors_runs
from mfdiffusion.studies.microfinance.paper.readings import Weighting


class Weighted(NamedTuple):
    """The estimate on a long sweep, and the `runs` with fresh draws at each point."""

    search: GridSearch
    refined: Refined
    runs: pd.DataFrame


def estimate_weighted(
    prepared_villages: Sequence[PreparedVillage],
    analysis: Analysis,
    sweep: Divergence,
    reading: Weighting,
    draws: int,
    bootstrap_draws: int,
    seed: int,
) -> Weighted:
    """All readings share the sweep. Where the analysis has identity weights, because its villages
    are too few for any others, so does every reading."""
    if analysis.weighting == "two_step":
        analysis = replace(analysis, weighting=reading.weighting)

    surface_of: Callable[[Divergence], Surface]
    if reading.first_step and analysis.weighting == "two_step":
        weights = _weights_at(prepared_villages, analysis, reading.first_step)
        surface_of = partial(fixed_weights_surface, weights=weights)
        surface = surface_of(sweep)
        refined = Refined(
            analysis.model,
            point=surface.point(),
            first_step=reading.first_step,
            ties=sweep_ties(prepared_villages, analysis, sweep, surface, seed),
            draws=analysis.options.draws,
            divergence=sweep.values[:, surface.best()],
        )
    else:
        surface_of = partial(compute_surface, weighting=analysis.weighting)
        surface = surface_of(sweep)
        refined = refine(prepared_villages, analysis, sweep, draws, seed)

    village_weights = bayesian_weights(sweep.villages, bootstrap_draws, seed)
    search = GridSearch(surface, bootstrap(sweep, surface, village_weights))
    runs = authors_runs(
        prepared_villages, analysis, sweep, surface_of, draws, bootstrap_draws, seed
    )
    return Weighted(search, refined, runs)


def fixed_weights_surface(divergence: Divergence, weights: Floats) -> Surface:
    """The criterion in one step, with the given weighting matrix."""
    criteria = criterion(divergence.values.mean(axis=0), weights)
    return Surface(divergence.grid, np.array([criteria]), weights)


def _weights_at(
    prepared_villages: Sequence[PreparedVillage], analysis: Analysis, point: Point
) -> Floats:
    """The second step's weights, had the first step ended at this point, on the grid or not."""
    grid = Grid({name: (value,) for name, value in point.items()})
    (there,) = simulate_divergences(
        prepared_villages, grid, [analysis.moments], analysis.options.draws
    )
    return two_step_weights(there.values[:, 0])
