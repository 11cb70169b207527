"""The whole estimation, logit included, on data simulated from the fitted model."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mfdiffusion.audit.intervals import infer, reweigh
from mfdiffusion.audit.logit_error import moment_variants, with_logit_error
from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.errors import EstimationError
from mfdiffusion.diffusion.history import with_new_take_up
from mfdiffusion.diffusion.setting import Setting, with_coefficients
from mfdiffusion.diffusion.specification import Analysis, Grid, as_points, locate
from mfdiffusion.estimation.criterion import compute_surface
from mfdiffusion.estimation.fit import simulate_divergences
from mfdiffusion.estimation.logit import fit_on_giants
from mfdiffusion.native.lanes import WIDTH


@dataclass(frozen=True)
class Effort:
    """The draws with which each made-up data set is estimated."""

    simulation_draws: int
    bootstrap_draws: int


def grid_around(grid: Grid, point: Mapping[str, float]) -> Grid:
    """A part of the grid that one pass covers: 32 values of q_n at the point, every other q_p."""
    q_n, axes = grid.axes["q_n"], dict(grid.axes)
    start = int(np.clip(q_n.index(point["q_n"]) - WIDTH // 2, 0, max(0, len(q_n) - WIDTH)))
    axes["q_n"] = q_n[start : start + WIDTH]
    axes["q_p"] = axes["q_p"][axes["q_p"].index(point["q_p"]) % 2 :: 2]
    return replace(grid, axes=axes)


def one_data_set(
    settings: Sequence[Setting],
    analysis: Analysis,
    truth: Mapping[str, float],
    slopes: Floats,
    effort: Effort,
    seed: int,
    number: int,
) -> Iterator[dict[str, Any]]:
    """Make up one data set at `truth`, estimate it afresh, and see what covers the truth.

    There is a row for each variant of the moments, method and parameter, or none if the estimation
    fails. `slopes` are those of `logit_slopes`, for the variants one after another.
    """
    outcome, variants = analysis.process.outcome, moment_variants(analysis.moments)
    grid = grid_around(analysis.grid, truth)
    true_point = locate(as_points(truth), grid.points())[0]
    made_up = [with_new_take_up(setting, truth, outcome, seed, number) for setting in settings]
    try:
        logit = fit_on_giants([setting.village for setting in made_up], outcome)
        refitted = [with_coefficients(setting, logit.coefficients) for setting in made_up]
        merged = simulate_divergences(
            refitted, grid, list(variants.values()), effort.simulation_draws
        )
        surfaces = [compute_surface(each, analysis.weighting) for each in merged]
    except EstimationError:
        return
    weights = reweigh(merged[0].villages, effort.bootstrap_draws, seed, number)
    for variant, divergence, surface, slope in zip(
        variants, merged, surfaces, np.split(slopes, len(variants)), strict=True
    ):
        carrying = with_logit_error(divergence, slope, logit.influence)
        methods = infer(divergence, carrying, surface, weights)
        for method, inference in methods.items():
            in_region = np.nan if inference.region is None else float(inference.region[true_point])
            for name, (se, low, high) in inference.intervals.items():
                yield {
                    "data_set": number,
                    "moments": variant,
                    "method": method,
                    "parameter": name,
                    "truth": truth[name],
                    "estimate": surface.point()[name],
                    "se": se,
                    "covered": low <= truth[name] <= high,
                    "in_region": in_region,
                    "j": len(settings) * surface.criteria[-1].min(),
                }
