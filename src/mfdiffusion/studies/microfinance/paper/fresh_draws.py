"""The published way to simulate, run many times: 75 draws made afresh at every grid point.

A true run takes as long as a sweep for each point. Here a run is the mean of a long sweep, plus
noise picked for each village and point from a pool of short ones, and scaled to 75 draws.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from mfdiffusion.core.seeds import generator
from mfdiffusion.inference.moments.bootstrap import bayesian_weights, bootstrap, summarise
from mfdiffusion.inference.moments.criterion import Surface
from mfdiffusion.inference.moments.divergence import Divergence
from mfdiffusion.inference.moments.refine import simulate_batches
from mfdiffusion.inference.moments.search import with_tallies
from mfdiffusion.model.prepared import PreparedVillage
from mfdiffusion.model.specification import Analysis

AUTHORS_DRAWS = 75
POOL, POOL_DRAWS = 12, 3
# Errors vary far less from run to run than estimates do, and cost far more.
BOOTSTRAPPED_RUNS = 40


def rough_divergences(
    prepared_villages: Sequence[PreparedVillage],
    analysis: Analysis,
    smooth: Divergence,
    runs: int,
    seed: int,
) -> Iterator[Divergence]:
    """The divergences of each run: those of the long sweep, with the noise of 75 fresh draws."""
    points, moments = smooth.grid.points(), analysis.moments
    pool = simulate_batches(
        with_tallies(prepared_villages, moments), points, POOL, POOL_DRAWS, seed, "pool"
    )
    pool -= pool.mean(axis=0)
    pool *= np.sqrt(POOL_DRAWS / AUTHORS_DRAWS * POOL / (POOL - 1))
    cells = len(prepared_villages) * smooth.grid.size
    noise, rng = pool.reshape(-1, moments.count), generator(seed, "fresh draws")
    for _ in range(runs):
        picked = noise.take(rng.integers(POOL, size=cells) * cells + np.arange(cells), axis=0)
        yield replace(smooth, values=smooth.values + picked.reshape(smooth.values.shape))


def authors_runs(
    prepared_villages: Sequence[PreparedVillage],
    analysis: Analysis,
    smooth: Divergence,
    surface_of: Callable[[Divergence], Surface],
    runs: int,
    bootstrap_draws: int,
    seed: int,
) -> pd.DataFrame:
    """One row for each run and parameter, with its `estimate`, and `se` in the first runs.

    `surface_of` weights a run's moments, and gives its criterion.
    """
    rows = []
    for run, rough in enumerate(rough_divergences(prepared_villages, analysis, smooth, runs, seed)):
        surface = surface_of(rough)
        errors = {}
        if run < min(BOOTSTRAPPED_RUNS, max(2, runs // 10)):
            weights = bayesian_weights(smooth.villages, bootstrap_draws, seed, "fresh", run)
            found = summarise(surface, bootstrap(rough, surface, weights), len(prepared_villages))
            errors = {row.parameter: row.se for row in found}
        rows += [(name, value, errors.get(name, np.nan)) for name, value in surface.point().items()]
    return pd.DataFrame(rows, columns=["parameter", "estimate", "se"])
