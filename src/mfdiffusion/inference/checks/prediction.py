"""Held-out prediction: each non-leader's chance of take-up, given the leaders' decisions."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.errors import EstimationError
from mfdiffusion.inference.checks.basic import LEVEL, Check
from mfdiffusion.inference.checks.held_out import (
    FULL,
    Predictor,
    scored_in,
)
from mfdiffusion.inference.regression.binary import forecasting_logit
from mfdiffusion.model.prepared import (
    count_periods,
    design_matrix,
    logistic,
)
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.villages.graph import village_graph
from mfdiffusion.villages.village import Village

CONSTANT, COVARIATES, NETWORK = "constant", "logit on the covariates", "logit with network terms"


def summarise_scores(scores: pd.DataFrame, unit: str = "village") -> pd.DataFrame:
    """Each predictor's gains over the two logits, with errors from their spread across units.

    `unit` is the column that names what was held out: "village" or "household".
    """
    wide = scores.pivot(index=unit, columns="predictor", values="log_score")
    order = sorted(scores["predictor"].unique(), key=lambda name: FULL in name)  # These go last.
    wide = wide[order]
    summary = pd.DataFrame({"log_score": wide.sum(skipna=False)})
    for column, base in (("gain", COVARIATES), ("gain_over_network", NETWORK)):
        gains = wide.sub(wide[base], axis=0)
        summary[column] = gains.sum(skipna=False)
        summary[f"{column}_se"] = gains.std(skipna=False) * np.sqrt(len(wide))
    return summary.reset_index()


def prediction_check(scores: pd.DataFrame, predictor: str, unit: str = "village") -> Check:
    """Whether the predictor clearly beats a logit on the covariates. Its value is the gain.

    It does if the 95% interval of its gain in log score lies above 0.
    """
    units = scores[unit].nunique() if len(scores) else 0
    row = summarise_scores(scores, unit).set_index("predictor").loc[predictor] if units else None
    if row is None or np.isnan(row["gain_se"]):
        note = f"Too little is left to fit when {unit}s are held out, so nothing is predicted."
        return Check("prediction", np.nan, False, note)
    passed = bool(row["gain"] > stdtrit(units - 1, 1 - LEVEL / 2) * row["gain_se"])
    if passed:
        verdict = "better"
    elif row["gain"] > 0:
        verdict = "not clearly better"
    else:
        verdict = "no better"
    note = (
        f"On held-out {unit}s the model predicts {verdict} than a logit on the covariates: its "
        f"log score gains {row['gain']:+.1f} (s.e. {row['gain_se']:.1f}), and "
        f"{row['gain_over_network']:+.1f} ({row['gain_over_network_se']:.1f}) over a {NETWORK}."
    )
    return Check("prediction", row["gain"], passed, note)


def baseline_predictors(options: SimulationOptions) -> dict[str, Predictor]:
    """The logits that a model of diffusion should beat, by name."""

    def with_network(village: Village) -> Floats:
        graph, leader = village_graph(village), village.leader & village.known(options.outcome)
        takes = village.outcome(options.outcome)
        periods = np.full(village.size, count_periods(village, options))
        next_door = (graph.neighbour_sum(leader & kind) for kind in (takes, ~takes))
        return np.column_stack(
            [design_matrix(village), periods, np.log(graph.degree.clip(1)), *next_door]
        )

    designs = {
        CONSTANT: lambda v: np.ones((v.size, 1)),
        COVARIATES: design_matrix,
        NETWORK: with_network,
    }
    return {name: _logit(design, options.outcome) for name, design in designs.items()}


def _logit(design: Callable[[Village], Floats], outcome: str) -> Predictor:
    """A logit of the non-leaders' outcomes on these regressors."""

    def fit(villages: Sequence[Village]) -> Callable[[Village], Floats]:
        rows = np.concatenate([design(v)[scored_in(v, outcome)] for v in villages])
        takes = np.concatenate([v.outcome(outcome)[scored_in(v, outcome)] for v in villages])
        if takes.all() or not takes.any():
            raise EstimationError("the non-leaders' outcomes are all the same.")
        coefficients = forecasting_logit(takes, rows)
        return lambda village: logistic(design(village) @ coefficients)

    return fit
