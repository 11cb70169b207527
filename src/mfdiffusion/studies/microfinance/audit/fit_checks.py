"""How well the model fits, and what the estimate rests on."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.errors import EstimationError
from mfdiffusion.inference.moments.criterion import Surface, compute_surface
from mfdiffusion.inference.moments.divergence import Divergence
from mfdiffusion.inference.moments.logit_error import AS_ESTIMATED
from mfdiffusion.inference.moments.sensitivity import sensitivity


def moment_fit(divergence: Divergence, surface: Surface) -> pd.DataFrame:
    """For each moment, its observed and simulated means over the villages at the estimate."""
    gaps = divergence.values[:, surface.best()]
    observed = pd.DataFrame(divergence.empirical)
    simulated = pd.DataFrame(divergence.empirical + gaps)
    error = (simulated - observed).sem()
    return pd.DataFrame(
        {
            "moment": observed.columns + 1,
            "observed": observed.mean(),
            "simulated": simulated.mean(),
            "se_of_difference": error,
            "t": gaps.mean(axis=0) / error,
            "correlation_across_villages": observed.corrwith(simulated),
        }
    )


def moment_influence(divergence: Divergence, surface: Surface) -> pd.DataFrame:
    """How far each parameter moves as a moment rises by one unit, or by one standard error."""
    errors = moment_fit(divergence, surface)["se_of_difference"]
    frame = pd.DataFrame({"moment": errors.index + 1})
    for name, row in zip(surface.grid.axes, sensitivity(divergence, surface), strict=True):
        frame[f"{name}_per_unit"], frame[f"{name}_per_se"] = row, row * errors
    return frame


def j_test(divergence: Divergence, surface: Surface, study: pd.DataFrame) -> dict[str, float]:
    """The test of the overidentifying moments, against the J values of the coverage study.

    Those show J's distribution under the fitted model, which is not a chi-squared.
    """
    if study.empty:
        raise EstimationError("none of the data sets simulated for the audit could be estimated.")
    simulated = study[study["moments"] == AS_ESTIMATED].groupby("data_set")["j"].first().to_numpy()
    j = len(divergence.villages) * surface.criteria[-1].min()
    return {
        "j": j,
        "overidentifying_moments": divergence.values.shape[2] - len(surface.grid.axes),
        "simulated_median": float(np.median(simulated)),
        "simulated_p95": float(np.quantile(simulated, 0.95)),
        "p_value": (1 + (simulated >= j).sum()) / (1 + len(simulated)),
        "data_sets": len(simulated),
    }


def leave_one_out(
    divergence: Divergence, weighting: str, slopes: Floats, influence: Mapping[str, Floats]
) -> pd.DataFrame:
    """The estimate without each village in turn.

    Both steps are redone. The logit loses the village's leaders, to first order.
    """
    rows = []
    for number, name in enumerate(divergence.villages):
        others = divergence.keep(np.arange(len(divergence.villages)) != number)
        others.values[...] -= slopes @ influence[name]
        try:
            point = compute_surface(others, weighting).point()
        except EstimationError:
            point = dict.fromkeys(divergence.grid.parameters, np.nan)
        rows.append({"village": name, **point})
    return pd.DataFrame(rows)
