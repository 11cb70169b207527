"""Running the fits that a request calls for: the fit itself, and those that check it."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from mfdiffusion.api.request import Execution, FitRequest
from mfdiffusion.core.errors import EstimationError, InputError
from mfdiffusion.inference.checks import basic as checks
from mfdiffusion.inference.checks import prediction
from mfdiffusion.inference.checks.basic import Check
from mfdiffusion.inference.checks.held_out import (
    FOLDS,
    FULL,
    SIMILAR,
    held_out_unit,
    likelihood_predictor,
    score_fold,
    score_household_fold,
)
from mfdiffusion.inference.checks.implications import history_checks
from mfdiffusion.inference.checks.placebo import placebo_check
from mfdiffusion.inference.checks.similarity import fit_briefly, similarity_check
from mfdiffusion.inference.fit import LIKELIHOOD, MOMENTS, Fit
from mfdiffusion.inference.methods import fit_by_likelihood, fit_by_moments
from mfdiffusion.villages.graph import giant_component
from mfdiffusion.villages.village import USE_LIKELIHOOD, Village

# The villages with the placebo among their outcomes, and its name.
Placebo = tuple[list[Village], str]


def fit_once(
    villages: Sequence[Village],
    request: FitRequest,
    execution: Execution,
    label: str,
    *,
    in_logit: Sequence[Village] = (),
    outcome: str | None = None,
    outside: str = "common",
) -> Fit:
    """One fit by the request's method, without checks. `label` names its progress bar.

    `in_logit` are the villages of the moments' logit. The checks change `outcome`, or the
    likelihood's form of hearing from `outside`.
    """
    config, analysis = request.config, request.analysis
    if outcome:
        analysis = replace(analysis, options=replace(analysis.options, outcome=outcome))
    if request.method == LIKELIHOOD:
        model = replace(request.likelihood_model(analysis.options), outside=outside)
        effort = config.likelihood.effort
        with execution.bar(label) as report:
            return fit_by_likelihood(
                villages, model, effort, config.seed, execution.mapper(), report
            )
    with_bar, without_bar = execution.mapper(label), execution.mapper()
    try:
        return fit_by_moments(
            villages, analysis, config.bootstrap.draws, config.seed, with_bar, in_logit, without_bar
        )
    except EstimationError as error:
        raise EstimationError(f"{error} {USE_LIKELIHOOD}") from None


def check_fit(
    fitted: Fit, placebo: Placebo | None, request: FitRequest, execution: Execution
) -> tuple[list[Check], pd.DataFrame]:
    """The fit's checks, and the summary of held-out scores, which is empty unless asked for."""
    villages, options, estimates = fitted.villages, fitted.options, fitted.estimates
    if request.method == MOMENTS:
        found = list(checks.moments_checks(villages, options, estimates, fitted.seed))
    else:
        wanted = request.config.likelihood.effective_size
        found = list(checks.likelihood_checks(villages, options, estimates, wanted, fitted.seed))
        if checks.can_show_trend(villages, options):
            with_trend = fit_once(villages, request, execution, "Trend", outside="period")
            found.append(checks.trend_check(estimates, with_trend.estimates))
    found += history_checks(fitted.prepare_own(), fitted.draws, options.outcome, fitted.seed)
    wants_check = request.config.likelihood.similarity_check and not request.similarity
    if wants_check and options.model.has_talk:
        found.append(_check_similarity(fitted, execution))
    if placebo:
        found.append(_check_placebo(*placebo, request, execution))
    if not request.validate:
        return found, pd.DataFrame()
    if request.method == MOMENTS:
        predictor = prediction.PUBLISHED
    else:
        predictor = SIMILAR if request.similarity else FULL
    scores = _score_held_out(villages, predictor, request, execution)
    unit = held_out_unit(villages)
    found.append(prediction.prediction_check(scores, predictor, unit))
    return found, prediction.summarise_scores(scores, unit) if len(scores) else pd.DataFrame()


def _check_similarity(fitted: Fit, execution: Execution) -> Check:
    """Run the short chains on the households that the fit saw."""
    villages = [prepared.village for prepared in fitted.prepare_own()]
    with execution.bar("Similarity") as report:
        short = fit_briefly(villages, fitted.options, fitted.seed, execution.mapper(), report)
    grid = fitted.search.surface.grid if fitted.search else None
    return similarity_check(fitted.estimates, short, grid)


def _check_placebo(
    villages: list[Village], name: str, request: FitRequest, execution: Execution
) -> Check:
    try:
        fitted = fit_once(villages, request, execution, "Placebo", outcome=name)
    except (EstimationError, InputError) as error:
        note = f"The placebo {name} cannot be fitted: {error}"
        return Check("placebo", float("nan"), False, note)
    return placebo_check(name, fitted)


def _score_held_out(
    villages: Sequence[Village], name: str, request: FitRequest, execution: Execution
) -> pd.DataFrame:
    """Score the request's model, under this name, and the plain logits that it should beat."""
    analysis, config = request.analysis, request.config
    predictors = prediction.baseline_predictors(analysis.options)
    if request.method == MOMENTS:
        villages = [giant_component(village) for village in villages]
        predictors[name] = prediction.moments_predictor(analysis, config.seed)
    else:
        model, effort = request.likelihood_model(analysis.options), config.likelihood.fold_effort
        predictors[name] = likelihood_predictor(model, effort, config.seed)

    def score(fold: int) -> list[dict[str, object]]:
        outcome = analysis.options.outcome
        if held_out_unit(villages) == "village":
            return list(score_fold(villages, fold, predictors, outcome))
        return list(score_household_fold(villages[0], fold, predictors, outcome, config.seed))

    folds = execution.mapper("Validating", "fold")(score, range(FOLDS))
    return pd.DataFrame(row for fold in folds for row in fold)
