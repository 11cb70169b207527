"""Making up data at known parameters, and fitting the moments to it afresh."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from mfdiffusion.inference.moments.criterion import Surface, compute_surface
from mfdiffusion.inference.moments.divergence import Divergence
from mfdiffusion.inference.moments.logit import LeaderLogit, fit_on_giants
from mfdiffusion.inference.moments.search import simulate_divergences
from mfdiffusion.model.history import simulate_histories
from mfdiffusion.model.models import Point
from mfdiffusion.model.prepared import (
    PreparedVillage,
    on_other_draws,
    with_coefficients,
    with_model,
)
from mfdiffusion.model.specification import Analysis, MomentSet


class Refit(NamedTuple):
    """The leaders' logit, and for each set of moments its divergence and its criterion."""

    logit: LeaderLogit
    divergences: list[Divergence]
    surfaces: list[Surface]


def plant(
    cases: Iterable[tuple[PreparedVillage, Point]], outcome: str, seed: int, number: int
) -> list[PreparedVillage]:
    """Data set `number`: each village with the take-up of one history at its point, undated.

    The result is simulated on other random draws than those that made its data.
    """
    planted = []
    for prepared, truth in cases:
        making = on_other_draws(prepared, seed, "made up", number)
        takes = simulate_histories(making, truth, 1).takes[0]
        village = replace(prepared.village, outcomes={outcome: takes}, adoption_period=None)
        made_up = replace(prepared, village=village, observed=takes)
        planted.append(on_other_draws(made_up, seed, "refit", number))
    return planted


def refit(
    planted: Sequence[PreparedVillage],
    analysis: Analysis,
    draws: int,
    moment_sets: Sequence[MomentSet] = (),
) -> Refit:
    """Fit the logit and then the analysis, with its own moments or with each of these sets."""
    logit = fit_on_giants([each.village for each in planted], analysis.options.outcome)
    under_analysis = [
        with_coefficients(with_model(each, analysis.model), logit.coefficients) for each in planted
    ]
    moment_sets = moment_sets or [analysis.moments]
    divergences = simulate_divergences(under_analysis, analysis.grid, moment_sets, draws)
    surfaces = [compute_surface(each, analysis.weighting) for each in divergences]
    return Refit(logit, divergences, surfaces)
