"""Handing a request to its estimator, for the Python API and the commands alike."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from mfdiffusion.api.new_villages import NO_UNSEEN_LINKS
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
from mfdiffusion.villages.village import Village, in_common_units


def fit_as_requested(
    villages: Sequence[Village], request: FitRequest, execution: Execution, synthetic: bool = False
) -> Fit:
    """Fit the villages that the config names, and run the checks that were asked for."""
    chosen = choose_villages(villages, request.config)
    villages = in_common_units(villages)  # They may be only some of those that were read.
    chosen = in_common_units(chosen, villages[0].links.mean_weights)
    names = {village.name for village in chosen}
    others = [village for village in villages if village.name not in names]
    placebo = None
    if request.placebo:
        with_outcome, outcome = with_placebo(chosen, request.placebo)
        placebo = Placebo(outcome, with_outcome)
    section = request.config.likelihood
    further = FurtherFits(
        execution, section.similarity_check, placebo, request.validate, section.prior
    )
    cautions = [*request.notes, *_unused_settings(chosen, request.config)]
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


def _unused_settings(villages: Sequence[Village], config: Config) -> Iterator[str]:
    if config.main.options.sociability != 1 and not any(v.has_unseen_links for v in villages):
        yield NO_UNSEEN_LINKS
    if villages[0].periods is not None:
        if config.main.options.period != "trimesters":
            yield "`period` has no effect on villages that state their own periods."
        if config.months:
            yield "`months` has no effect on villages that state their own periods."
