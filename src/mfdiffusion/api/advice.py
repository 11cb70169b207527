"""From a fit to advice on whom to tell first, for the Python API and the commands alike."""

import os
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace

import pandas as pd

from mfdiffusion.api.new_villages import (
    RANGE,
    allows_range,
    as_fitted,
    in_fitted_units,
    seeds_sheet,
    with_sociability,
)
from mfdiffusion.api.villages import Names, require_list
from mfdiffusion.core.errors import warn
from mfdiffusion.core.input_files import InputFiles
from mfdiffusion.core.parallel import Execution
from mfdiffusion.importing.formats.sheet import Sheet
from mfdiffusion.importing.survey import seed_list
from mfdiffusion.inference.evidence import fit_evidence
from mfdiffusion.inference.fit import Fit
from mfdiffusion.model.models import DiffusionModel
from mfdiffusion.pipeline.schema import Config
from mfdiffusion.reporting.seeding import Advice
from mfdiffusion.seeding.advice import advise, beside_point
from mfdiffusion.seeding.comparison import SeedingPlan, compare_strategies
from mfdiffusion.villages.completion import review_completion
from mfdiffusion.villages.description import (
    describe_villages,
    inputs_of,
    sources_of,
    unlinked_households,
    unlinked_seeds,
)
from mfdiffusion.villages.names import natural_order
from mfdiffusion.villages.village import Village


@dataclass(frozen=True, eq=False)
class AdviceRequest:
    """`new` villages have the fit's covariates; None means the fitted villages.

    `seeds` is the user's own list, and `inputs` the files that both came from. `notes` say what
    was done to them, and have been shown already.
    """

    plan: SeedingPlan
    new: list[Village] | None
    seeds: Sheet | None
    inputs: InputFiles
    notes: tuple[str, ...]


def request_advice(
    fitted_villages: Sequence[Village],
    model: DiffusionModel,
    terms: Sequence[str],
    config: Config,
    *,
    new: Sequence[Village] | None = None,
    seeds: pd.DataFrame | str | os.PathLike[str] | None = None,
    allow: Names = (),
) -> AdviceRequest:
    """Refuse all that can be refused. It needs no estimates, so it can come before a long fit.

    `terms` are those of the fit's logit that have an effect.
    """
    model.require_seeding()
    inputs, notes = InputFiles(), []
    if new is not None:
        require_list(new)
        model.require_forecasts()
        inputs |= inputs_of(new)
        notes += [note for source in sources_of(new) for note in source.reading_notes]
        new, changes = as_fitted(new, fitted_villages, terms, allow)
        new, on_links = in_fitted_units(new, fitted_villages[0].links)
        new.sort(key=lambda village: natural_order(village.name))
        notes += changes + on_links
    elif allows_range(allow):
        notes.append(f"allow {RANGE} has no effect without new villages.")
        warn(notes[-1])

    advised = new or fitted_villages
    plan = SeedingPlan(**config.seeding.model_dump())
    plan.require_room(max(village.size for village in advised))
    sheet = None
    if seeds is not None:
        sheet, of_seeds = seeds_sheet(seeds, config.encoding)
        inputs |= of_seeds
        seed_list.read_seed_list(sheet, advised, advised)
    return AdviceRequest(plan, new, sheet, inputs, tuple(notes))


def advise_on(
    fit: Fit, request: AdviceRequest, execution: Execution, sociability: float | None = None
) -> Advice:
    """Choose and score seeds under draws of the fit's parameters.

    `sociability` replaces the fit's, for villages with households that were not asked.
    """
    options = with_sociability(fit.options, sociability, request.new or fit.villages)
    fit = replace(fit, options=options)
    plan, reading = request.plan, []
    if request.new is None:
        advised, prepared_villages = fit.villages, fit.prepare_own()
    else:
        advised, prepared_villages = request.new, fit.prepare_others(request.new)
        reading.append(describe_villages(advised, verb="Advising on"))
        reading += unlinked_households(advised)
    reading += review_completion(advised, options.sociability, options.completions)
    for line in reading:
        execution.tell(line)
    reading += request.notes
    own = None
    if request.seeds:
        simulated = [prepared.village for prepared in prepared_villages]
        own, on_seeds = seed_list.read_seed_list(request.seeds, advised, simulated)
        for note in on_seeds:
            warn(note)
        reading += [*request.seeds.notes, *on_seeds]

    each_village = execution.mapper("Choosing")
    comparison = advise(prepared_villages, fit.draws, plan, fit.seed, each_village, own)
    if fit.grid and request.new is None:  # The grid's best point has advice of its own.
        each_village = execution.mapper("At the estimate")
        at_point = compare_strategies(
            prepared_villages, fit.point, plan, fit.seed, each_village, own
        )
        comparison = beside_point(at_point, comparison)
    failed = tuple(fit.failed_checks["check"])
    advice = Advice(
        comparison,
        plan.k,
        failed,
        advised[0],
        settings=asdict(plan),
        evidence=fit_evidence(fit, "advice"),
    )
    for line in unlinked_seeds(advised, advice.recommended):
        execution.tell(line)
        reading.append(line)
    return replace(advice, reading=(*reading, *advice.shortfalls))
