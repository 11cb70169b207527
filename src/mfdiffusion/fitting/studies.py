"""What the target likelihood asks of the fitted model, beyond its estimates."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.errors import EstimationError
from mfdiffusion.data.coding import Covariate
from mfdiffusion.data.village import Village
from mfdiffusion.diffusion.history import simulate_histories, with_new_take_up
from mfdiffusion.diffusion.models import WITH_OUTSIDE
from mfdiffusion.diffusion.setting import Setting, with_coefficients
from mfdiffusion.diffusion.specification import Analysis
from mfdiffusion.estimation.criterion import compute_surface
from mfdiffusion.estimation.fit import simulate_divergences
from mfdiffusion.estimation.logit import fit_on_giants
from mfdiffusion.estimation.uncertainty import ParameterDraws

PLANTED_DRAWS = 50
PANEL_DRAWS, PANEL_HISTORIES = 25, 8
CASTES = ("3", "1", "2", "4")


def moments_estimate(
    settings: Sequence[Setting], analysis: Analysis, draws: int
) -> dict[str, float]:
    """The published estimator's point on these villages' outcomes, with the logit fitted anew."""
    giants = [setting.village for setting in settings]
    coefficients = fit_on_giants(giants, analysis.process.outcome).coefficients
    refitted = [with_coefficients(setting, coefficients) for setting in settings]
    (merged,) = simulate_divergences(refitted, analysis.grid, [analysis.moments], draws)
    return compute_surface(merged, analysis.weighting).point()


def moments_on_planted(
    settings: Sequence[Setting],
    truth: Mapping[str, float],
    analysis: Analysis,
    count: int,
    seed: int,
) -> Iterator[dict[str, Any]]:
    """Simulate `count` data sets at `truth`, and give a row for each that the moments can fit."""
    outcome = analysis.process.outcome
    for number in range(count):
        with suppress(EstimationError):
            planted = [
                with_new_take_up(each, truth, outcome, seed, number, WITH_OUTSIDE)
                for each in settings
            ]
            yield {"data_set": number + 1, **moments_estimate(planted, analysis, PLANTED_DRAWS)}


def take_up_paths(settings: Sequence[Setting], draws: ParameterDraws, seed: int) -> pd.Series:
    """The expected share that has taken up, by village and period."""
    shares: dict[tuple[str, int], float] = {}
    for setting in settings:
        cases = draws.thinned(PANEL_DRAWS).applied(setting, seed, "panel")
        histories = [simulate_histories(*case, PANEL_HISTORIES) for case in cases]
        dates = np.concatenate([each.informed_in * each.takes for each in histories]).ravel()
        so_far: Floats = np.bincount(dates, minlength=setting.periods + 1)[1:].cumsum() / len(dates)
        shares |= {(setting.village.name, t): share for t, share in enumerate(so_far, 1)}
    return pd.Series(shares).rename_axis(["village", "t"])


def with_caste(
    villages: Sequence[Village], census: pd.DataFrame, survey: pd.DataFrame
) -> list[Village]:
    """Whole villages, with the caste of each household's first respondent. Most have none."""
    caste = survey.groupby("hhid")["caste_code"].first().map("{:.0f}".format)
    coding, changed = Covariate("caste", levels=CASTES, has_missing=True), []
    for village in villages:
        codes = census["hhid"][census["village"] == int(village.name)].map(caste)
        levels = codes.where(codes.isin(CASTES), "").to_numpy(object)
        changed.append(replace(village, covariates=village.covariates | coding.encode(levels)))
    return changed
