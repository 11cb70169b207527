"""From a fit to advice on whom to tell first, for the Python API and the commands alike."""

import os
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import pandas as pd

from mfdiffusion.api.request import Execution
from mfdiffusion.api.villages import Names, listed, require_list
from mfdiffusion.core.errors import ConfigError, InputError, warn
from mfdiffusion.core.input_files import InputFiles
from mfdiffusion.importing.formats.sheet import Sheet, read_sheet, sheet_from_frame
from mfdiffusion.importing.inventory import RawFile
from mfdiffusion.importing.survey import seed_list
from mfdiffusion.importing.survey.recoding import coding_of, recode
from mfdiffusion.inference.covariates import out_of_range
from mfdiffusion.inference.fit import MOMENTS, Fit
from mfdiffusion.model.models import DiffusionModel
from mfdiffusion.pipeline.schema import Config
from mfdiffusion.provenance.manifest import checksums
from mfdiffusion.reporting.seeding import Advice
from mfdiffusion.seeding.advice import advise, beside_point
from mfdiffusion.seeding.comparison import SeedingPlan, compare_strategies
from mfdiffusion.villages.description import (
    describe_villages,
    inputs_of,
    sources_of,
    unlinked_households,
    unlinked_seeds,
)
from mfdiffusion.villages.names import natural_order
from mfdiffusion.villages.village import Village

# The name under which a user overrides the check of new villages' covariates.
RANGE = "range"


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
    if unknown := set(listed(allow)) - {RANGE}:
        raise ConfigError(f"allow: there is no check {min(unknown)!r}. The only one is {RANGE}.")
    inputs, notes = InputFiles(), []
    if new is not None:
        require_list(new)
        model.require_forecasts()
        inputs |= inputs_of(new)
        notes += [note for source in sources_of(new) for note in source.reading_notes]
        new, changes = recode(new, coding_of(fitted_villages))
        new.sort(key=lambda village: natural_order(village.name))
        changes += _check_range(fitted_villages, new, terms, allowed=RANGE in listed(allow))
    else:
        changes = [f"allow {RANGE} has no effect without new villages."] if allow else []
    for note in changes:
        warn(note)
    notes += changes
    advised = new or fitted_villages
    plan = SeedingPlan(**config.seeding.model_dump())
    plan.require_room(max(village.size for village in advised))
    sheet = None
    if isinstance(seeds, str | os.PathLike):
        path = Path(seeds).expanduser()
        sheet = read_sheet(RawFile(path), seed_list.COLUMNS, config.encoding)
        inputs |= InputFiles.read_here(checksums([path]))
    elif seeds is not None:
        sheet = sheet_from_frame(seeds, "seeds", seed_list.COLUMNS)
    if sheet:
        seed_list.read_seed_list(sheet, advised, advised)
    return AdviceRequest(plan, new, sheet, inputs, tuple(notes))


def advise_on(fitted: Fit, request: AdviceRequest, execution: Execution) -> Advice:
    """Choose and score seeds under draws of the fit's parameters."""
    plan, reading = request.plan, []
    if request.new is None:
        advised, prepared_villages = fitted.villages, fitted.prepare_own()
    else:
        advised, prepared_villages = request.new, fitted.prepare_others(request.new)
        reading.append(describe_villages(advised, verb="Advising on"))
        reading += unlinked_households(advised)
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
    comparison = advise(prepared_villages, fitted.draws, plan, fitted.seed, each_village, own)
    if fitted.method == MOMENTS and request.new is None:
        each_village = execution.mapper("At the estimate")
        at_point = compare_strategies(
            prepared_villages, fitted.point, plan, fitted.seed, each_village, own
        )
        comparison = beside_point(at_point, comparison)
    failed = tuple(fitted.failed_checks["check"])
    advice = Advice(comparison, plan.k, failed, advised[0], settings=asdict(plan))
    for line in unlinked_seeds(advised, advice.recommended):
        execution.tell(line)
        reading.append(line)
    return replace(advice, reading=tuple(reading))


def _check_range(
    fitted: Sequence[Village], new: Sequence[Village], terms: Sequence[str], allowed: bool
) -> list[str]:
    """Stop at covariates that look like a slip, unless allowed, and return notes on the rest."""
    findings = list(out_of_range(fitted, new, terms))
    slips = [finding.message for finding in findings if finding.is_slip]
    if slips and not allowed:
        override = f'To advise all the same, pass --allow {RANGE} (in Python, allow="{RANGE}").'
        raise InputError("\n".join([*slips, override]))
    return [finding.message for finding in findings]
