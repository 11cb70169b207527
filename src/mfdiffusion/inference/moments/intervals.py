"""The published estimator, with intervals that also carry the error of the leaders' logit."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.parallel import Mapper
from mfdiffusion.inference.moments.bootstrap import bayesian_weights, bootstrap, summarise
from mfdiffusion.inference.moments.divergence import Divergence
from mfdiffusion.inference.moments.logit_error import logit_slopes, steady_steps, with_logit_error
from mfdiffusion.inference.moments.search import GridSearch
from mfdiffusion.model.models import DiffusionModel, Parameter
from mfdiffusion.model.prepared import PreparedVillage
from mfdiffusion.model.specification import Analysis, Grid, count_points
from mfdiffusion.model.uncertainty import WIDEST, ParameterDraws

SLOPE_DRAWS = 100
Rows = list[dict[str, Any]]


def carry_logit_error(
    prepared_villages: Sequence[PreparedVillage],
    analysis: Analysis,
    divergence: Divergence,
    search: GridSearch,
    coefficients: Floats,
    influence: Mapping[str, Floats],
    seed: int,
    each_village: Mapper = map,
) -> ParameterDraws:
    """Repeat the fit's bootstrap, letting each weighting of the villages also move the logit.

    `influence` is each village's share of the error in the logit's `coefficients`. The moments'
    response to those is simulated once, at the estimate, and taken as linear.
    """
    steps, draws = steady_steps(influence), min(SLOPE_DRAWS, analysis.options.draws)
    point, moments = search.surface.point(), [analysis.moments]
    slopes = logit_slopes(
        prepared_villages, coefficients, steps, point, moments, draws, each_village
    )
    weights = bayesian_weights(divergence.villages, count_points(search.draws), seed)
    points = bootstrap(with_logit_error(divergence, slopes, influence), search.surface, weights)
    by_village = np.array([influence[name] for name in divergence.villages])
    return ParameterDraws(points, coefficients + np.einsum("bv,vk->bk", weights - 1, by_village))


def estimate_rows(
    search: GridSearch, villages: int, carrying: ParameterDraws, model: DiffusionModel
) -> Rows:
    """The rows of `estimates/main.csv`. `carrying` are the draws that carry the logit's error."""
    rows = [asdict(summary) for summary in summarise(search.surface, search.draws, villages)]
    for row, wider in zip(rows, summarise(search.surface, carrying.points, villages), strict=True):
        name = row["parameter"]
        row["se_with_logit"] = wider.se
        row["ci_low_with_logit"], row["ci_high_with_logit"] = wider.ci_low, wider.ci_high
        width = np.ptp([row["ci_low"], row["ci_high"], wider.ci_low, wider.ci_high])
        is_narrow = width <= WIDEST * _range(search.surface.grid, model.parameter(name)) + 1e-9
        row["identified"] = bool(is_narrow and not row["on_edge"])
        if model.has_rates:
            row["share_above_q_n"] = np.nan
            if name == "q_p" and villages > 1:
                row["share_above_q_n"] = (carrying.points["q_p"] > carrying.points["q_n"]).mean()
    return rows


def _range(grid: Grid, parameter: Parameter) -> float:
    """The length of a parameter's range: all of a probability's, or else its axis."""
    return 1.0 if parameter.is_probability else float(np.ptp(grid.axes[parameter.name]))
