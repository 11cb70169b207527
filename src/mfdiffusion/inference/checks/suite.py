"""The one place where a fit's checks are put together."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import pandas as pd

from mfdiffusion.core.errors import EstimationError, InputError
from mfdiffusion.core.parallel import Execution
from mfdiffusion.inference.checks.answers import answers_check
from mfdiffusion.inference.checks.basic import Check
from mfdiffusion.inference.checks.held_out import (
    held_out_unit,
    score_folds,
)
from mfdiffusion.inference.checks.implications import history_checks
from mfdiffusion.inference.checks.placebo import placebo_check
from mfdiffusion.inference.checks.prediction import (
    baseline_predictors,
    prediction_check,
    summarise_scores,
)
from mfdiffusion.inference.checks.similarity import (
    short_chains,
    similarity_check,
    summarise_briefly,
)
from mfdiffusion.inference.estimator import Estimator, ItsFit
from mfdiffusion.inference.evidence import is_measured
from mfdiffusion.inference.fit import Fit
from mfdiffusion.inference.likelihood.setup import make_setup
from mfdiffusion.inference.likelihood.specification import OPEN, Prior, similarity_variant
from mfdiffusion.villages.graph import connected_part
from mfdiffusion.villages.village import Village


class Placebo(NamedTuple):
    """The name of an outcome that cannot spread, and the villages with it among their outcomes."""

    outcome: str
    villages: Sequence[Village]


@dataclass(frozen=True)
class FurtherFits:
    """The checks that fit the data again, and how to run those fits.

    `prior` is that of the check `similarity`.
    """

    execution: Execution
    similarity: bool = False
    placebo: Placebo | None = None
    validate: bool = False
    prior: Prior = OPEN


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
        found.append(_check_similarity(fit, further.prior, further.execution))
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
        if is_measured(fit):
            found.append(answers_check(fit, estimator.predict_hearing, further.execution))
        if len(scores):
            own = scores[scores["predictor"] == estimator.predictor_name][[unit, "log_score"]]
            fit = replace(
                fit, prediction=summarise_scores(scores, unit), held_out=own.reset_index(drop=True)
            )
    return replace(fit, checks=pd.DataFrame(found).astype({"value": float, "passed": bool}))


def _check_similarity(fit: Fit, prior: Prior, execution: Execution) -> Check:
    """Run the short chains on the households that the fit saw."""
    villages = [prepared.village for prepared in fit.prepare_own()]
    setup = make_setup(villages, similarity_variant(fit.options, prior))
    with execution.bar("Similarity") as report:
        short = summarise_briefly(short_chains(setup, fit.seed, execution.mapper(), report))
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
    each_fold = execution.mapper("Validating", "fold")
    return pd.DataFrame(score_folds(villages, predictors, outcome, fit.seed, each_fold))
