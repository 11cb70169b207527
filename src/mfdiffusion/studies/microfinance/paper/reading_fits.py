"""Estimating one of the working paper's models under each reading."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from mfdiffusion.core.arrays import Floats
from mfdiffusion.inference.moments.refine import Refined, refine
from mfdiffusion.inference.moments.search import GridSearch, search_grid, simulate_divergences
from mfdiffusion.model.prepared import prepare_giants
from mfdiffusion.model.specification import Analysis, SimulationOptions
from mfdiffusion.studies.microfinance.paper.fresh_draws import AUTHORS_DRAWS
from mfdiffusion.studies.microfinance.paper.readings import Reading
from mfdiffusion.villages.village import Village


def fit_readings(
    villages: Sequence[Village],
    coefficients: Floats,
    analysis: Analysis,
    readings: Mapping[str, Reading],
    draws: int,
    bootstrap_draws: int,
    seed: int,
) -> dict[str, tuple[GridSearch, Refined]]:
    """The fit under each reading that changes the analysis. The others need no fit of their own.

    Readings with the same periods share one sweep. A grid of the two rates gets `draws` draws. A
    grid with lambda or rho costs far more a draw, so it gets the paper's own 75, and then more at
    the points that noise cannot tell from its minimum.
    """
    by_options: dict[SimulationOptions, dict[str, Analysis]] = {}
    for name, reading in readings.items():
        read = reading.of(analysis)
        if read != analysis:
            by_options.setdefault(read.options, {})[name] = read

    only_rates = set(analysis.grid.axes) <= {"q_n", "q_p"}
    sweep_draws = min(analysis.options.draws, draws if only_rates else min(draws, AUTHORS_DRAWS))
    fits: dict[str, tuple[GridSearch, Refined]] = {}
    for options, sharing in by_options.items():
        prepared_villages = prepare_giants(villages, coefficients, options, seed)
        moment_sets = list(dict.fromkeys(read.moments for read in sharing.values()))
        sweeps = simulate_divergences(prepared_villages, analysis.grid, moment_sets, sweep_draws)
        by_moments = {}
        for moments, sweep in zip(moment_sets, sweeps, strict=True):
            swept = replace(analysis, options=replace(options, draws=sweep_draws), moments=moments)
            by_moments[moments] = (
                search_grid(sweep, analysis.weighting, bootstrap_draws, seed),
                refine(prepared_villages, swept, sweep, sweep_draws, seed),
            )
        fits |= {name: by_moments[read.moments] for name, read in sharing.items()}
    return fits
