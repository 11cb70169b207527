"""Handing a request to its estimator, for the Python API and the commands alike."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from mfdiffusion.api.request import FitRequest
from mfdiffusion.api.villages import require_list
from mfdiffusion.core.errors import InputError
from mfdiffusion.core.parallel import Execution
from mfdiffusion.importing.survey.recoding import with_placebo
from mfdiffusion.inference.checks.suite import FurtherFits, Placebo
from mfdiffusion.inference.fit import Fit
from mfdiffusion.inference.fitting import fit_and_check
from mfdiffusion.pipeline.schema import Config
from mfdiffusion.villages.names import natural_order
from mfdiffusion.villages.village import Village


def fit_as_requested(
    villages: Sequence[Village], request: FitRequest, execution: Execution, synthetic: bool = False
) -> Fit:
    """Fit the villages that the config names, and run the checks that were asked for."""
    chosen = choose_villages(villages, request.config)
    names = {village.name for village in chosen}
    others = [village for village in villages if village.name not in names]
    placebo = None
    if request.placebo:
        with_outcome, outcome = with_placebo(chosen, request.placebo)
        placebo = Placebo(outcome, with_outcome)
    similarity = request.config.likelihood.similarity_check
    further = FurtherFits(execution, similarity, placebo, request.validate)
    cautions = [*request.notes, *_unused_periods(chosen[0], request.config)]
    fit: Fit = fit_and_check(request.estimator, chosen, further, others, cautions)
    return replace(fit, settings=request.record(), synthetic=synthetic)


def choose_villages(villages: Sequence[Village], config: Config) -> list[Village]:
    """Those that the config's `villages` names, or all, in the order of their ids."""
    require_list(villages)
    names = {village.name for village in villages}
    wanted = set(config.villages or names)
    if absent := wanted - names:
        raise InputError(f"config villages: the data has no village {min(absent)}.")
    if len({tuple(village.covariates) for village in villages}) > 1:
        raise InputError("the villages have different covariates. Read them together.")
    chosen = [village for village in villages if village.name in wanted]
    return sorted(chosen, key=lambda village: natural_order(village.name))


def _unused_periods(village: Village, config: Config) -> Iterator[str]:
    if village.periods is not None:
        if config.main.options.period != "trimesters":
            yield "`period` has no effect on villages that state their own periods."
        if config.months:
            yield "`months` has no effect on villages that state their own periods."
