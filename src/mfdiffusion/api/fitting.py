"""From villages and settings to a checked fit, for the Python API and the commands alike."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from mfdiffusion.config.analyses import require_size
from mfdiffusion.config.schema import Config
from mfdiffusion.core.errors import ConfigError, EstimationError, InputError, say, warn
from mfdiffusion.core.parallel import in_threads, progress_bar
from mfdiffusion.data.names import natural_order
from mfdiffusion.data.survey.recoding import with_placebo
from mfdiffusion.data.village import USE_LIKELIHOOD, Village, require_complete
from mfdiffusion.diffusion.specification import Analysis
from mfdiffusion.estimation.logit import held_at_zero
from mfdiffusion.exhibits.main.tables import ONE_VILLAGE
from mfdiffusion.fitting import checks, prediction
from mfdiffusion.fitting.fitted import LIKELIHOOD, METHODS, MOMENTS, Fitted
from mfdiffusion.fitting.methods import fit_by_likelihood, fit_by_moments
from mfdiffusion.fitting.reading import describe_villages, outside_giants
from mfdiffusion.likelihood.specification import Model
from mfdiffusion.networks.graph import giant_component


@dataclass(frozen=True)
class Request:
    config: Config
    method: str = MOMENTS
    placebo: str | None = None
    validate: bool = False
    threads: int | None = None
    progress: bool = False

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise ConfigError(f"method must be {' or '.join(METHODS)}, not {self.method!r}.")
        if self.method == LIKELIHOOD and self.config.analyses["main"].model != "information":
            raise ConfigError("the method likelihood fits only the information model.")

    @property
    def analysis(self) -> Analysis:
        return self.config.analyses["main"].specification()


def fit_and_check(
    villages: Sequence[Village], request: Request, tell: Callable[[str], None] = say
) -> Fitted:
    """The analysis main, on the config's villages. The moments' logit uses all that are passed."""
    chosen, analysis = _chosen(villages, request.config), request.analysis
    if request.method == MOMENTS:
        require_complete(villages)
        require_size("main", analysis, len(chosen))
    placebo = with_placebo(chosen, request.placebo) if request.placebo else None
    reading = [describe_villages(chosen, analysis.process.outcome)]
    if len(chosen) < len(villages):
        reading.append(f"Left out {len(villages) - len(chosen):,} villages, as the config asks.")
    if request.method == MOMENTS:
        reading += outside_giants(chosen)
    for line in reading:
        tell(line)
    if analysis.process.period != "trimesters" and chosen[0].periods is not None:
        warn("`period` has no effect on villages that state their own periods.")
    if len(chosen) == 1 and request.method == MOMENTS:
        warn(f"{ONE_VILLAGE} {USE_LIKELIHOOD}")

    fitted = _fit(chosen, request, analysis, "Fitting", villages)
    for line in held_at_zero(fitted.logit["term"], fitted.logit["se"]):
        tell(line)
        reading.append(line)
    found = list(_checks(fitted, request))
    if placebo:
        found.append(_placebo_check(*placebo, request))
    scores = _held_out(chosen, request) if request.validate else pd.DataFrame()
    if request.validate:
        found.append(prediction.prediction_check(scores, _predictor_name(request)))
    return replace(
        fitted,
        checks=pd.DataFrame(found).astype({"value": float, "passed": bool}),
        prediction=scores,
        reading=(*reading, *chosen[0].source.notes),
        settings=_settings(request),
    )


def _chosen(villages: Sequence[Village], config: Config) -> list[Village]:
    names = {village.name for village in villages}
    for name in sorted(set(config.villages or ()) - names):
        raise InputError(f"config villages: the data has no village {name}.")
    if len({tuple(village.covariates) for village in villages}) > 1:
        raise InputError("the villages have different covariates. Read them together.")
    chosen = [village for village in villages if village.name in (config.villages or names)]
    return sorted(chosen, key=lambda village: natural_order(village.name))


def _fit(
    villages: Sequence[Village],
    request: Request,
    analysis: Analysis,
    label: str,
    in_logit: Sequence[Village] = (),
    outside: str = "common",
) -> Fitted:
    config, quietly = request.config, in_threads(request.threads)
    if request.method == LIKELIHOOD:
        with progress_bar(label if request.progress else None) as report:
            model = Model(analysis.process, outside)
            return fit_by_likelihood(
                villages, model, config.likelihood.effort, config.seed, quietly, report
            )
    each_village = in_threads(request.threads, label if request.progress else None)
    try:
        return fit_by_moments(
            villages, analysis, config.bootstrap.draws, config.seed, each_village, in_logit, quietly
        )
    except EstimationError as error:
        raise EstimationError(f"{error} {USE_LIKELIHOOD}") from None


def _checks(fitted: Fitted, request: Request) -> Iterator[checks.Check]:
    villages, process, estimates = fitted.villages, fitted.process, fitted.estimates
    if request.method == MOMENTS:
        yield from checks.moments_checks(villages, process, estimates, fitted.seed)
        return
    yield from checks.likelihood_checks(
        villages, process, estimates, request.config.likelihood.effective_size, fitted.seed
    )
    if villages[0].adoption_period is not None and process.outcome == "adopted":
        with_trend = _fit(villages, request, request.analysis, "Trend", outside="period")
        yield checks.trend_check(estimates, with_trend.estimates)


def _placebo_check(villages: list[Village], name: str, request: Request) -> checks.Check:
    analysis = request.analysis
    analysis = replace(analysis, process=replace(analysis.process, outcome=name))
    try:
        estimates = _fit(villages, request, analysis, "Placebo").estimates
    except (EstimationError, InputError) as error:
        return checks.Check(
            "placebo", float("nan"), False, f"The placebo {name} cannot be fitted: {error}"
        )
    return checks.placebo_check(
        name, estimates, checks.pattern_check(villages, analysis.process, request.config.seed)
    )


def _predictor_name(request: Request) -> str:
    return prediction.PUBLISHED if request.method == MOMENTS else prediction.FULL


def _held_out(villages: Sequence[Village], request: Request) -> pd.DataFrame:
    analysis, seed = request.analysis, request.config.seed
    if request.method == MOMENTS:
        villages, own = (
            list(map(giant_component, villages)),
            prediction.moments_predictor(analysis, seed),
        )
    else:
        own = prediction.likelihood_predictor(
            Model(analysis.process), request.config.likelihood.fold_effort, seed
        )
    predictors = prediction.plain_predictors(analysis.process) | {_predictor_name(request): own}

    def score(fold: int) -> list[dict[str, object]]:
        return list(prediction.score_fold(villages, fold, predictors, analysis.process.outcome))

    each_fold = in_threads(request.threads, "Validating" if request.progress else None, "fold")
    rows = [row for fold in each_fold(score, range(prediction.FOLDS)) for row in fold]
    return prediction.summarise_scores(pd.DataFrame(rows)) if rows else pd.DataFrame()


def _settings(request: Request) -> dict[str, object]:
    config = request.config.model_dump(mode="json", by_alias=True)
    used = {key: config[key] for key in ("seed", "encoding", "covariates", "villages", "months")}
    used |= {
        key: config[key] for key in (["bootstrap"] if request.method == MOMENTS else [LIKELIHOOD])
    }
    asked = {"method": request.method, "placebo": request.placebo, "validate": request.validate}
    return asked | {"config": used | {"analyses": {"main": config["analyses"]["main"]}}}
