"""Regressions whose results depend on chance, with how far chance may move each cell."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from mfdiffusion.core.seeds import generator
from mfdiffusion.inference.regression.least_squares import (
    regress,
    resampled_coefficients,
    with_resampled_errors,
)
from mfdiffusion.reporting.scorecard.noise import mean_noise, standard_error_noise
from mfdiffusion.studies.microfinance.paper.dynamics import batch_columns


def regress_resampled(
    frame: pd.DataFrame, outcome: str, terms: Sequence[str], draws: int, seed: int
) -> pd.DataFrame:
    """With errors from a pairs bootstrap, and the robust ones beside them."""
    robust = {kind: regress(frame, outcome, terms, kind) for kind in ("HC1", "HC2", "HC3")}
    rng = generator(seed, "pairs bootstrap", outcome, *terms)
    resampled = resampled_coefficients(frame, outcome, terms, draws, rng)
    noise = list(map(standard_error_noise, resampled.T)) if len(resampled) > 1 else []
    return with_resampled_errors(robust["HC1"], resampled).assign(
        **{f"se_{kind.lower()}": fit["se"] for kind, fit in robust.items()},
        se_noise=pd.Series(noise, dtype=float),
    )


def regress_simulated(
    frame: pd.DataFrame, outcome: str, terms: Sequence[str], effects: Sequence[str] = ()
) -> pd.DataFrame:
    """If a variable is simulated, the fits on its batches give the noise."""
    fit = regress(frame, outcome, terms, effects=effects)
    name = next((name for name in (outcome, *terms) if batch_columns(frame, name)), None)
    if name is None:
        return fit
    used = frame[list(dict.fromkeys([outcome, *terms, *effects]))]
    batches = [
        regress(used.assign(**{name: frame[column]}), outcome, terms, effects=effects)
        for column in batch_columns(frame, name)
    ]
    for column in ("estimate", "se"):
        fit[f"{column}_noise"] = list(map(mean_noise, np.transpose([b[column] for b in batches])))
    return fit
