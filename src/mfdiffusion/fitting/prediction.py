"""Held-out prediction: each non-leader's chance of take-up, given the leaders' decisions."""

import threading
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import log_expit
from statsmodels.genmod.families import Binomial
from statsmodels.genmod.generalized_linear_model import GLM

from mfdiffusion.core.arrays import Bools, Floats
from mfdiffusion.core.errors import EstimationError, warn
from mfdiffusion.core.seeds import generator
from mfdiffusion.data.village import Village
from mfdiffusion.diffusion.history import simulate_histories
from mfdiffusion.diffusion.setting import (
    Setting,
    count_periods,
    design_matrix,
    logistic,
    make_setting,
    make_settings,
    on_other_draws,
    whole_setting,
)
from mfdiffusion.diffusion.specification import Analysis, Process
from mfdiffusion.estimation.criterion import compute_surface
from mfdiffusion.estimation.fit import simulate_divergences
from mfdiffusion.estimation.logit import fit_leader_logit
from mfdiffusion.estimation.standard import standardise
from mfdiffusion.fitting.checks import Check
from mfdiffusion.likelihood.chains import rates_of, sample
from mfdiffusion.likelihood.model import VILLAGE_SHAPE, logit_design, make_problem
from mfdiffusion.likelihood.posterior import Posterior
from mfdiffusion.likelihood.specification import Effort, Model
from mfdiffusion.networks.graph import village_graph

FOLDS = 5
PARAMETER_DRAWS, HISTORIES = 40, 16
FIT_DRAWS = 200
CONSTANT, COVARIATES, NETWORK = "constant", "logit on the covariates", "logit with network terms"
PUBLISHED, FULL = "published model", "likelihood"
_SILENCING = threading.Lock()  # The filters of warnings are shared by all threads.
# Fitted on some villages, it gives the chances in any other.
Predictor = Callable[[Sequence[Village]], Callable[[Village], Floats]]


def score_fold(
    villages: Sequence[Village], fold: int, predictors: Mapping[str, Predictor], outcome: str
) -> Iterator[dict[str, Any]]:
    """A fold is every fifth village. A predictor that cannot be fitted on the rest is blank."""
    held_out = villages[fold::FOLDS]
    rest = [village for number, village in enumerate(villages) if number % FOLDS != fold]
    for name, fit in predictors.items() if held_out and rest else ():
        try:
            predict = fit(rest)
        except EstimationError as error:
            warn(f"prediction, fold {fold + 1}: {name} is left blank: {error}")
            predict = lambda village: np.full(village.size, np.nan)  # noqa: E731
        for village in held_out:
            scored, chance = _scored(village, outcome), predict(village).clip(1e-6, 1 - 1e-6)
            score = np.log(np.where(village.outcome(outcome), chance, 1 - chance))[scored].sum()
            yield {
                "predictor": name,
                "village": village.name,
                "households": int(scored.sum()),
                "log_score": score,
            }


def summarise_scores(scores: pd.DataFrame) -> pd.DataFrame:
    """Gains over the two logits, with errors from their spread across villages."""
    wide = scores.pivot(index="village", columns="predictor", values="log_score")
    wide = wide[scores["predictor"].unique()]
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
    verdict = "better" if row["gain"] > 0 else "no better"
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
            return _chances(setting, [(setting.index, point) for point in points], process, seed)

        return predict

    return fit


def likelihood_predictor(model: Model, effort: Effort, seed: int) -> Predictor:
    def fit(villages: Sequence[Village]) -> Callable[[Village], Floats]:
        problem = make_problem(villages, model)
        posterior = Posterior(problem, sample(problem, effort, seed))
        draws = posterior.draws(widened=False).thinned(PARAMETER_DRAWS)
        spreads = posterior.kept[
            np.linspace(0, len(posterior.kept) - 1, len(draws)).astype(int), -2:
        ]

        def predict(village: Village) -> Floats:
            setting = whole_setting(village, np.zeros(1), model.process, seed)
            design, rng = logit_design(village, model), generator(seed, "held out", village.name)
            cases = []
            for number, (precision, rate) in enumerate(spreads):
                index = (design * draws.coefficients[number]).sum(axis=1)
                point: dict[str, Any] = {
                    name: values[number] for name, values in draws.points.items()
                }
                if model.village_intercepts:
                    index += _draw_intercept(setting, index, precision, rng)
                if model.outside == "village":
                    point["outside"] = rates_of(np.array(rng.gamma(VILLAGE_SHAPE) / rate))
                if model.outside == "degree":
                    point["outside"] = 1 - (1 - point["outside"]) ** (
                        setting.graph.degree / problem.mean_degree
                    )
                cases.append((index, point))
            return _chances(setting, cases, model.process, seed)

        return predict

    return fit


def _scored(village: Village, outcome: str) -> Bools:
    return ~village.leader & village.known(outcome)


def _logit(design: Callable[[Village], Floats], outcome: str) -> Predictor:
    def fit(villages: Sequence[Village]) -> Callable[[Village], Floats]:
        rows = np.concatenate([design(v)[_scored(v, outcome)] for v in villages])
        takes = np.concatenate([v.outcome(outcome)[_scored(v, outcome)] for v in villages])
        if takes.all() or not takes.any():
            raise EstimationError("the non-leaders' outcomes are all the same.")
        standard = standardise(rows)
        # Its least squares take columns that do not vary, and separation costs only log score.
        with _SILENCING, warnings.catch_warnings(action="ignore"):
            fitted = GLM(takes.astype(float), standard.design, Binomial()).fit(wls_method="pinv")
        coefficients = standard.back @ fitted.params
        return lambda village: logistic(design(village) @ coefficients)

    return fit


def _chances(
    setting: Setting, cases: Iterable[tuple[Floats, Mapping[str, Any]]], process: Process, seed: int
) -> Floats:
    """Averaged over the cases. Half a history is added, so that no taker has chance 0."""
    decided = setting.village.leader & setting.village.known(process.outcome)
    total, histories = 0.5 * logistic(setting.index), 1
    for number, (index, point) in enumerate(cases):
        given = np.where(decided, np.where(setting.observed, np.inf, -np.inf), index)
        fresh = on_other_draws(replace(setting, index=given), seed, "held out", number)
        simulated = simulate_histories(fresh, point, HISTORIES)
        if "lambda" in point or "rho" in point:
            total += simulated.takes.sum(axis=0)
        else:  # The decision's own chance is known, so only hearing is left to simulation.
            total += simulated.informed_by(setting.periods).sum(axis=0) * logistic(index)
        histories += HISTORIES
    return total / histories


def _draw_intercept(
    setting: Setting, index: Floats, precision: float, rng: np.random.Generator
) -> float:
    """A new village's, given its leaders' decisions."""
    grid, leader = np.linspace(-4, 4, 81) / np.sqrt(precision), setting.village.leader
    signs = np.where(setting.observed[leader], 1, -1)
    height = (
        log_expit(signs * (index[leader] + grid[:, None])).sum(axis=1) - precision * grid**2 / 2
    )
    weights = np.exp(height - height.max())
    return float(rng.choice(grid, p=weights / weights.sum()))
