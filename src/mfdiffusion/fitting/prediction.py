"""Held-out prediction: each non-leader's chance of take-up, given the leaders' decisions."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.errors import EstimationError
from mfdiffusion.data.village import Village
from mfdiffusion.diffusion.setting import (
    count_periods,
    design_matrix,
    logistic,
    make_setting,
    make_settings,
)
from mfdiffusion.diffusion.specification import Analysis, Process
from mfdiffusion.estimation.binary import forecasting_logit
from mfdiffusion.estimation.criterion import compute_surface
from mfdiffusion.estimation.fit import simulate_divergences
from mfdiffusion.estimation.logit import fit_leader_logit
from mfdiffusion.fitting.checks import Check
from mfdiffusion.fitting.held_out import (
    FULL,
    PARAMETER_DRAWS,
    Predictor,
    chances,
    scored_in,
)
from mfdiffusion.networks.graph import village_graph

FIT_DRAWS = 200
CONSTANT, COVARIATES, NETWORK = "constant", "logit on the covariates", "logit with network terms"
PUBLISHED = "published model"


def summarise_scores(scores: pd.DataFrame) -> pd.DataFrame:
    """Gains over the two logits, with errors from their spread across villages."""
    wide = scores.pivot(index="village", columns="predictor", values="log_score")
    order = sorted(scores["predictor"].unique(), key=lambda name: FULL in name)  # These go last.
    wide = wide[order]
    summary = pd.DataFrame({"log_score": wide.sum(skipna=False)})
    for column, base in (("gain", COVARIATES), ("gain_over_network", NETWORK)):
        gains = wide.sub(wide[base], axis=0)
        summary[column] = gains.sum(skipna=False)
        summary[f"{column}_se"] = gains.std(skipna=False) * np.sqrt(len(wide))
    return summary.reset_index()


def prediction_check(summary: pd.DataFrame, predictor: str) -> Check:
    """Its value is the gain in log score over a logit on the covariates."""
    row = summary.set_index("predictor").loc[predictor] if len(summary) else None
    if row is None or np.isnan(row["gain"]):
        return Check("prediction", np.nan, False, "There are too few villages to hold any out.")
    clearly = row["gain"] > 2 * row["gain_se"]
    verdict = "better" if clearly else "not clearly better" if row["gain"] > 0 else "no better"
    note = (
        f"On held-out villages the model predicts {verdict} than a logit on the covariates: its "
        f"log score gains {row['gain']:+.1f} (s.e. {row['gain_se']:.1f}), and "
        f"{row['gain_over_network']:+.1f} ({row['gain_over_network_se']:.1f}) over a {NETWORK}."
    )
    return Check("prediction", row["gain"], bool(row["gain"] > 0), note)


def plain_predictors(process: Process) -> dict[str, Predictor]:
    def with_network(village: Village) -> Floats:
        graph, leader = village_graph(village), village.leader & village.known(process.outcome)
        takes = village.outcome(process.outcome)
        periods = np.full(village.size, count_periods(village, process))
        next_door = (graph.neighbour_sum(leader & kind) for kind in (takes, ~takes))
        return np.column_stack(
            [design_matrix(village), periods, np.log(graph.degree.clip(1)), *next_door]
        )

    designs = {
        CONSTANT: lambda v: np.ones((v.size, 1)),
        COVARIATES: design_matrix,
        NETWORK: with_network,
    }
    return {name: _logit(design, process.outcome) for name, design in designs.items()}


def moments_predictor(analysis: Analysis, seed: int) -> Predictor:
    process = analysis.process

    def fit(villages: Sequence[Village]) -> Callable[[Village], Floats]:
        coefficients = fit_leader_logit(villages, process.outcome).coefficients
        settings = make_settings(villages, coefficients, process, seed)
        draws = min(FIT_DRAWS, process.draws)
        (merged,) = simulate_divergences(settings, analysis.grid, [analysis.moments], draws)
        points = [compute_surface(merged, analysis.weighting).point()] * PARAMETER_DRAWS

        def predict(village: Village) -> Floats:
            setting = make_setting(village, coefficients, process, seed)
            return chances(setting, [(setting.index, point) for point in points], process, seed)

        return predict

    return fit


def _logit(design: Callable[[Village], Floats], outcome: str) -> Predictor:
    def fit(villages: Sequence[Village]) -> Callable[[Village], Floats]:
        rows = np.concatenate([design(v)[scored_in(v, outcome)] for v in villages])
        takes = np.concatenate([v.outcome(outcome)[scored_in(v, outcome)] for v in villages])
        if takes.all() or not takes.any():
            raise EstimationError("the non-leaders' outcomes are all the same.")
        coefficients = forecasting_logit(takes, rows)
        return lambda village: logistic(design(village) @ coefficients)

    return fit
