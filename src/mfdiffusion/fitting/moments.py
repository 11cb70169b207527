"""The published estimator, with intervals that also carry the error of the leaders' logit."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from mfdiffusion.audit.logit_error import logit_slopes, steady_steps, with_logit_error
from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.parallel import Mapper
from mfdiffusion.diffusion.models import DiffusionModel, parameter_named
from mfdiffusion.diffusion.setting import Setting
from mfdiffusion.diffusion.specification import Analysis, Grid
from mfdiffusion.estimation.bootstrap import bayesian_weights, bootstrap, summarise
from mfdiffusion.estimation.divergence import Divergence
from mfdiffusion.estimation.fit import Fit
from mfdiffusion.estimation.uncertainty import WIDEST, ParameterDraws

SLOPE_DRAWS = 100
Rows = list[dict[str, Any]]


def carry_logit_error(
    settings: Sequence[Setting],
    analysis: Analysis,
    divergence: Divergence,
    fit: Fit,
    coefficients: Floats,
    influence: Mapping[str, Floats],
    seed: int,
    each_village: Mapper = map,
) -> ParameterDraws:
    """The same bootstrap, in which each weighting of the villages also moves the logit."""
    steps, draws = steady_steps(influence), min(SLOPE_DRAWS, analysis.process.draws)
    point, moments = fit.surface.point(), [analysis.moments]
    slopes = logit_slopes(settings, coefficients, steps, point, moments, draws, each_village)
    weights = bayesian_weights(divergence.villages, len(next(iter(fit.draws.values()))), seed)
    points = bootstrap(with_logit_error(divergence, slopes, influence), fit.surface, weights)
    pull = np.array([influence[name] for name in divergence.villages])
    return ParameterDraws(points, coefficients + np.einsum("bv,vk->bk", weights - 1, pull))


def estimate_rows(fit: Fit, villages: int, carrying: ParameterDraws, model: DiffusionModel) -> Rows:
    rows = list(map(asdict, summarise(fit.surface, fit.draws, villages)))
    for row, wider in zip(rows, summarise(fit.surface, carrying.points, villages), strict=True):
        row |= {f"{name}_with_logit": getattr(wider, name) for name in ("se", "ci_low", "ci_high")}
        ends: Sequence[float] = (row["ci_low"], row["ci_high"], wider.ci_low, wider.ci_high)
        narrow = np.ptp(ends) <= WIDEST * _range(fit.surface.grid, row["parameter"]) + 1e-9
        row["identified"] = bool(narrow and not row["on_edge"])
        if model.has_talk:
            above = (carrying.points[row["parameter"]] > carrying.points["q_n"]).mean()
            row["share_above_q_n"] = above if row["parameter"] == "q_p" and villages > 1 else np.nan
    return rows


def _range(grid: Grid, name: str) -> float:
    return 1.0 if parameter_named(name).is_probability else float(np.ptp(grid.axes[name]))
