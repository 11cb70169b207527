"""The one place where a fit's checks are put together."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import pandas as pd

from mfdiffusion.core.errors import EstimationError, InputError
from mfdiffusion.core.parallel import Execution
from mfdiffusion.inference.checks.basic import Check
from mfdiffusion.inference.checks.held_out import (
    FOLDS,
    held_out_unit,
    score_fold,
    score_household_fold,
)
from mfdiffusion.inference.checks.implications import history_checks
from mfdiffusion.inference.checks.placebo import placebo_check
from mfdiffusion.inference.checks.prediction import (
    baseline_predictors,
    prediction_check,
    summarise_scores,
)
from mfdiffusion.inference.checks.similarity import fit_briefly, similarity_check
from mfdiffusion.inference.estimator import Estimator, ItsFit
from mfdiffusion.inference.fit import Fit
from mfdiffusion.villages.graph import connected_part
from mfdiffusion.villages.village import Village


class Placebo(NamedTuple):
    """The name of an outcome that cannot spread, and the villages with it among their outcomes."""

    outcome: str
    villages: Sequence[Village]


@dataclass(frozen=True)
class FurtherFits:
    """The checks that fit the data again, and how to run those fits."""

    execution: Execution
    similarity: bool = False
    placebo: Placebo | None = None
    validate: bool = False


def with_checks(
    estimator: Estimator[ItsFit],
    fit: ItsFit,
    further: FurtherFits | None = None,
    fitted_placebo: Fit | None = None,
) -> ItsFit:
    """The fit with its checks, and with its held-out scores if those are asked for.

    The workflow fits nothing `further` here. It has a job for the placebo, and passes that fit.
    """
    found = list(estimator.check(fit, further.execution if further else None))
    found += history_checks(fit.prepare_own(), fit.draws, fit.options.outcome, fit.seed)
    model = fit.options.model
    if further and further.similarity and model.has_rates and not model.has_tastes:
        found.append(_check_similarity(fit, further.execution))
    if fitted_placebo:
        found.append(placebo_check(fitted_placebo.options.outcome, fitted_placebo))
    if further and further.placebo:
        found.append(_check_placebo(estimator, further.placebo, further.execution))
    if further and further.validate:
        scores, unit = (
            _score_held_out(estimator, fit, further.execution),
            held_out_unit(fit.villages),
        )
        found.append(prediction_check(scores, estimator.predictor_name, unit))
        if len(scores):
            own = scores[scores["predictor"] == estimator.predictor_name][[unit, "log_score"]]
            fit = replace(
                fit, prediction=summarise_scores(scores, unit), held_out=own.reset_index(drop=True)
            )
    return replace(fit, checks=pd.DataFrame(found).astype({"value": float, "passed": bool}))


def _check_similarity(fit: Fit, execution: Execution) -> Check:
    """Run the short chains on the households that the fit saw."""
    villages = [prepared.village for prepared in fit.prepare_own()]
    with execution.bar("Similarity") as report:
        short = fit_briefly(villages, fit.options, fit.seed, execution.mapper(), report)
    return similarity_check(fit.estimates, short, fit.grid)


def _check_placebo(estimator: Estimator[Any], placebo: Placebo, execution: Execution) -> Check:
    try:
        fit = estimator.with_outcome(placebo.outcome).fit(placebo.villages, execution, "Placebo")
    except (EstimationError, InputError) as error:
        note = f"The placebo {placebo.outcome} cannot be fitted: {error}"
        return Check("placebo", float("nan"), False, note)
    return placebo_check(placebo.outcome, fit)


def _score_held_out(estimator: Estimator[Any], fit: Fit, execution: Execution) -> pd.DataFrame:
    """Score the estimator, and the logits that it should beat."""
    villages, outcome = fit.villages, fit.options.outcome
    if estimator.giants_only:
        villages = [connected_part(village) for village in villages]
    predictors = baseline_predictors(fit.options) | {estimator.predictor_name: estimator.predict}

    def score(fold: int) -> list[dict[str, object]]:
        if held_out_unit(villages) == "village":
            return list(score_fold(villages, fold, predictors, outcome))
        return list(score_household_fold(villages[0], fold, predictors, outcome, fit.seed))

    folds = execution.mapper("Validating", "fold")(score, range(FOLDS))
    return pd.DataFrame(row for fold in folds for row in fold)
