"""The whole estimation, logit included, on data simulated from the fitted model."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.errors import EstimationError
from mfdiffusion.inference.moments.logit_error import moment_variants, with_logit_error
from mfdiffusion.inference.moments.planted import plant, refit
from mfdiffusion.model.prepared import PreparedVillage
from mfdiffusion.model.specification import Analysis, Grid, as_points, locate
from mfdiffusion.native.lanes import WIDTH
from mfdiffusion.studies.microfinance.audit.intervals import infer, reweigh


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
    prepared_villages: Sequence[PreparedVillage],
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
    outcome, variants = analysis.options.outcome, moment_variants(analysis.moments)
    grid = grid_around(analysis.grid, truth)
    true_point = locate(as_points(truth), grid.points())[0]
    planted = plant(((each, truth) for each in prepared_villages), outcome, seed, number)
    try:
        logit, merged, surfaces = refit(
            planted, replace(analysis, grid=grid), effort.simulation_draws, list(variants.values())
        )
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
                    "j": len(prepared_villages) * surface.criteria[-1].min(),
                }
