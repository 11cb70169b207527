"""Adoption over time, observed and under the fitted model."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from mfdiffusion.core.arrays import Floats
from mfdiffusion.diffusion.history import simulate_histories
from mfdiffusion.diffusion.setting import Setting
from mfdiffusion.estimation.uncertainty import ParameterDraws

BAND_DRAWS = 200


def adoption_curves(settings: Sequence[Setting], draws: ParameterDraws, seed: int) -> pd.DataFrame:
    """By period: the share that has adopted, and the hazard among those who had not.

    Each period counts the villages that last that long, and the households whose date is known.
    The band holds 95% of histories simulated under draws of the parameters.
    """
    last, draws = max(setting.periods for setting in settings), draws.thinned(BAND_DRAWS)
    counts = np.zeros((3, 1 + len(draws), last))
    for setting in settings:
        village, periods = setting.village, setting.periods
        assert village.adoption_period is not None
        known = village.known("adopted") & (~village.outcome() | (village.adoption_period > 0))
        histories = (simulate_histories(*case, 1) for case in draws.applied(setting, seed, "band"))
        dates = [
            village.adoption_period,
            *(each.informed_in[0] * each.takes[0] for each in histories),
        ]
        new = np.array(
            [np.bincount(each[known], minlength=periods + 1)[1 : periods + 1] for each in dates]
        )
        counts[:, :, :periods] += [new, new.cumsum(axis=1), np.full(new.shape, known.sum())]
    new, so_far, households = counts
    with np.errstate(invalid="ignore"):
        series = {"adopted": so_far / households, "hazard": new / (households - so_far + new)}
    columns = {
        f"{name}{part}": values for name in series for part, values in _band(series[name]).items()
    }
    observed = columns["adopted"]
    inside = (columns["adopted_low"] <= observed) & (observed <= columns["adopted_high"])
    rows = {"period": np.arange(1, last + 1), "households": households[0].astype(int)}
    return pd.DataFrame({**rows, **columns, "inside_band": inside})


def _band(series: Floats) -> dict[str, Floats]:
    simulated = pd.DataFrame(series[1:])
    low, high = simulated.quantile([0.025, 0.975]).to_numpy()
    return {"": series[0], "_fitted": simulated.mean().to_numpy(), "_low": low, "_high": high}
