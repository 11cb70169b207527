"""From villages and a request to a checked fit, for the Python API and the commands alike."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from mfdiffusion.api.checking import check_fit, fit_once
from mfdiffusion.api.request import Execution, FitRequest
from mfdiffusion.api.villages import require_list
from mfdiffusion.core.errors import InputError, warn
from mfdiffusion.importing.formats.sheet import counted
from mfdiffusion.importing.survey.recoding import with_placebo
from mfdiffusion.inference.checks.basic import can_show_trend
from mfdiffusion.inference.covariates import degenerate_notes
from mfdiffusion.inference.fit import LIKELIHOOD, MOMENTS, Fit
from mfdiffusion.inference.moments.config import require_size
from mfdiffusion.inference.moments.logit import held_at_zero
from mfdiffusion.pipeline.schema import Config
from mfdiffusion.reporting.fit.grid_tables import ONE_VILLAGE
from mfdiffusion.villages.dates import has_dates
from mfdiffusion.villages.description import (
    describe_villages,
    inputs_of,
    outside_giants,
    sources_of,
    unlinked_households,
)
from mfdiffusion.villages.names import natural_order
from mfdiffusion.villages.village import USE_LIKELIHOOD, Village, require_complete


def fit_and_check(
    villages: Sequence[Village], request: FitRequest, execution: Execution, synthetic: bool = False
) -> Fit:
    """Fit the config's villages, and run the checks. The moments' logit uses all that are passed.

    All that is said on the way is also kept in the fit's `reading`, for its article.
    """
    chosen = choose_villages(villages, request.config)
    if request.method == MOMENTS:
        require_complete(villages)
        require_size("main", request.analysis, len(chosen))
    placebo = with_placebo(chosen, request.placebo) if request.placebo else None
    reading, cautions = _describe(chosen, len(villages), request), _cautions(chosen, request)
    for line in reading:
        execution.tell(line)
    for line in cautions:
        warn(line)

    fitted = fit_once(chosen, request, execution, "Fitting", in_logit=villages)
    if request.method == MOMENTS:
        on_covariates = held_at_zero(fitted.logit["term"], fitted.logit["se"])
    else:
        on_covariates = degenerate_notes(chosen, fitted.options.outcome)
    for line in on_covariates:
        execution.tell(line)
        reading.append(line)
    checks, prediction = check_fit(fitted, placebo, request, execution)
    notes_on_files = [note for source in sources_of(chosen) for note in source.notes]
    return replace(
        fitted,
        checks=pd.DataFrame(checks).astype({"value": float, "passed": bool}),
        prediction=prediction,
        reading=(*reading, *cautions, *notes_on_files),
        settings=request.record(),
        synthetic=synthetic,
        inputs=inputs_of(villages),
    )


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


def _describe(chosen: Sequence[Village], available: int, request: FitRequest) -> list[str]:
    lines = [describe_villages(chosen, request.analysis.options.outcome)]
    if len(chosen) < available:
        lines.append(f"Left out {counted(available - len(chosen), 'village')}, as the config asks.")
    lines += unlinked_households(chosen)
    if request.method == MOMENTS:
        lines += outside_giants(chosen)
    return lines


def _cautions(chosen: Sequence[Village], request: FitRequest) -> list[str]:
    """Settings that have no effect, and data that the method can do little with."""
    lines = list(request.notes)
    if chosen[0].periods is not None:
        if request.analysis.options.period != "trimesters":
            lines.append("`period` has no effect on villages that state their own periods.")
        if request.config.months:
            lines.append("`months` has no effect on villages that state their own periods.")
    options = request.analysis.options
    dated = request.method == LIKELIHOOD and has_dates(chosen, options.outcome)
    if dated and not can_show_trend(chosen, options):
        lines.append("two periods cannot show a trend, so the check trend is left out.")
    if len(chosen) == 1 and request.method == MOMENTS:
        lines.append(f"{ONE_VILLAGE} {USE_LIKELIHOOD}")
    return lines
