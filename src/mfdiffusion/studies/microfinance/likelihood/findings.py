"""What the target likelihood asks of the fitted model, beyond its estimates."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.errors import EstimationError
from mfdiffusion.inference.moments.planted import plant, refit
from mfdiffusion.model.history import simulate_histories
from mfdiffusion.model.models import WITH_OUTSIDE, WITH_TASTES, Point
from mfdiffusion.model.prepared import PreparedVillage, with_model
from mfdiffusion.model.specification import Analysis
from mfdiffusion.model.uncertainty import ParameterDraws

PLANTED_DRAWS = 50
PANEL_DRAWS, PANEL_HISTORIES = 25, 8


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
    """A data set gives each village as prepared under the true model, and the point to simulate."""
    outcome = analysis.options.outcome
    for number, cases in enumerate(data_sets):
        with suppress(EstimationError):
            (surface,) = refit(
                plant(cases, outcome, seed, number), analysis, PLANTED_DRAWS
            ).surfaces
            yield {"data_set": number + 1, **surface.point()}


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
