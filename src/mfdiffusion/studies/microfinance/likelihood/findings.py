"""What the target likelihood asks of the fitted model, beyond its estimates."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.errors import EstimationError
from mfdiffusion.inference.moments.criterion import compute_surface
from mfdiffusion.inference.moments.logit import fit_on_giants
from mfdiffusion.inference.moments.search import simulate_divergences
from mfdiffusion.model.history import simulate_histories, with_new_take_up
from mfdiffusion.model.models import WITH_OUTSIDE, WITH_TASTES, Point
from mfdiffusion.model.prepared import PreparedVillage, with_coefficients, with_model
from mfdiffusion.model.specification import Analysis
from mfdiffusion.model.uncertainty import ParameterDraws

PLANTED_DRAWS = 50
PANEL_DRAWS, PANEL_HISTORIES = 25, 8


def moments_estimate(
    prepared_villages: Sequence[PreparedVillage], analysis: Analysis, draws: int
) -> dict[str, float]:
    """The published estimator's point on these villages' outcomes, with the logit fitted anew."""
    giants = [prepared.village for prepared in prepared_villages]
    coefficients = fit_on_giants(giants, analysis.options.outcome).coefficients
    refitted = [with_coefficients(prepared, coefficients) for prepared in prepared_villages]
    (merged,) = simulate_divergences(refitted, analysis.grid, [analysis.moments], draws)
    return compute_surface(merged, analysis.weighting).point()


def moments_on_planted(
    prepared_villages: Sequence[PreparedVillage],
    truth: Point,
    analysis: Analysis,
    count: int,
    seed: int,
) -> Iterator[dict[str, Any]]:
    """Simulate `count` data sets at `truth`, and give a row for each that the moments can fit."""
    at_truth = [(with_model(prepared, WITH_OUTSIDE), truth) for prepared in prepared_villages]
    return _moments_on([at_truth] * count, analysis, seed)


def moments_on_tastes(
    prepared_villages: Sequence[PreparedVillage],
    draws: ParameterDraws,
    analysis: Analysis,
    count: int,
    seed: int,
) -> Iterator[dict[str, Any]]:
    """The same for the similarity model. Each data set has its own parameters and tastes."""
    draws = draws.thinned(count)
    by_village = [
        draws.applied(with_model(each, WITH_TASTES), seed, "planted") for each in prepared_villages
    ]
    return _moments_on(zip(*by_village, strict=True), analysis, seed)


def _moments_on(
    data_sets: Iterable[Sequence[tuple[PreparedVillage, Point]]],
    analysis: Analysis,
    seed: int,
) -> Iterator[dict[str, Any]]:
    """A data set gives each village's setting under the true model, and the point to simulate."""
    outcome = analysis.options.outcome
    for number, cases in enumerate(data_sets):
        with suppress(EstimationError):
            planted = [with_new_take_up(each, at, outcome, seed, number) for each, at in cases]
            planted = [with_model(each, analysis.model) for each in planted]
            yield {"data_set": number + 1, **moments_estimate(planted, analysis, PLANTED_DRAWS)}


def take_up_paths(
    prepared_villages: Sequence[PreparedVillage], draws: ParameterDraws, seed: int
) -> pd.Series:
    """The expected share that has taken up, by village and period."""
    shares: dict[tuple[str, int], float] = {}
    for prepared in prepared_villages:
        cases = draws.thinned(PANEL_DRAWS).applied(prepared, seed, "panel")
        histories = [simulate_histories(*case, PANEL_HISTORIES) for case in cases]
        dates = np.concatenate([each.informed_in * each.takes for each in histories]).ravel()
        so_far: Floats = np.bincount(dates, minlength=prepared.periods + 1)[1:].cumsum() / len(
            dates
        )
        shares |= {(prepared.village.name, t): share for t, share in enumerate(so_far, 1)}
    return pd.Series(shares).rename_axis(["village", "t"])
