"""Estimating one of the working paper's models under each reading."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from mfdiffusion.core.arrays import Floats
from mfdiffusion.data.village import Village
from mfdiffusion.diffusion.setting import make_settings
from mfdiffusion.diffusion.specification import Analysis, Process
from mfdiffusion.estimation.fit import Fit, fit_divergence, simulate_divergences
from mfdiffusion.estimation.refine import Refined, refine
from mfdiffusion.paper.fresh_draws import AUTHORS_DRAWS
from mfdiffusion.paper.readings import Reading


def fit_readings(
    villages: Sequence[Village],
    coefficients: Floats,
    analysis: Analysis,
    readings: Mapping[str, Reading],
    draws: int,
    bootstrap_draws: int,
    seed: int,
) -> dict[str, tuple[Fit, Refined]]:
    """The fit under each reading that changes the analysis. The others need no fit of their own.

    Readings with the same periods share one sweep. A grid of the two rates gets `draws` draws. A
    grid with lambda or rho costs far more a draw, so it gets the paper's own 75, and then more at
    the points that noise cannot tell from its minimum.
    """
    by_process: dict[Process, dict[str, Analysis]] = {}
    for name, reading in readings.items():
        read = reading.of(analysis)
        if read != analysis:
            by_process.setdefault(read.process, {})[name] = read

    only_rates = set(analysis.grid.axes) <= {"q_n", "q_p"}
    sweep_draws = min(analysis.process.draws, draws if only_rates else min(draws, AUTHORS_DRAWS))
    fits: dict[str, tuple[Fit, Refined]] = {}
    for process, sharing in by_process.items():
        settings = make_settings(villages, coefficients, process, seed)
        moment_sets = list(dict.fromkeys(read.moments for read in sharing.values()))
        sweeps = simulate_divergences(settings, analysis.grid, moment_sets, sweep_draws)
        by_moments = {}
        for moments, sweep in zip(moment_sets, sweeps, strict=True):
            swept = replace(analysis, process=replace(process, draws=sweep_draws), moments=moments)
            by_moments[moments] = (
                fit_divergence(sweep, analysis.weighting, bootstrap_draws, seed),
                refine(settings, swept, sweep, sweep_draws, seed),
            )
        fits |= {name: by_moments[read.moments] for name, read in sharing.items()}
    return fits
