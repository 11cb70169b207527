"""Refusing what is missing, incomplete or too large, before any job starts."""

from mfdiffusion.core.errors import ConfigError, InputError
from mfdiffusion.inference.moments.config import require_size
from mfdiffusion.pipeline.inputs import experiment_file
from mfdiffusion.pipeline.plan import TARGET_NEEDS, Plan
from mfdiffusion.studies.microfinance.raw import karnataka
from mfdiffusion.studies.social_quilts.raw import quilts

MAX_SWEEP_JOBS = 20_000


def check_settings(plan: Plan) -> None:
    """Refuse paths and villages with which no target could be built."""
    config, folder, results = plan.config, plan.data.origin.folder, plan.data.results
    for path in (folder, results, config.welfare.file or ""):
        if set("{}") & set(str(path)):
            raise ConfigError(f"{path}: Snakemake takes braces in a path for wildcards.")
    if not plan.data.generated and results.resolve().is_relative_to(folder.resolve()):
        raise ConfigError(
            f"config results_dir: {results} is inside data_dir, where nothing is ever written."
        )
    for key, names in (("villages", plan.villages), ("months", config.months)):
        if absent := set(names) - set(plan.data.villages):
            raise ConfigError(f"config {key}: the data in {folder} has no village {min(absent)}.")


def check_target(plan: Plan, target: str) -> None:
    """Refuse a target that lacks its files or its model, or that is past a limit of size."""
    if target != "all":
        _check_files(plan, target)
    for name in plan.analyses_of(target):
        require_size(name, plan.analyses[name], len(plan.sample))
        if plan.chunks(plan.sweep_of[name]) * len(plan.sample) > MAX_SWEEP_JOBS:
            raise ConfigError(
                f"config chunk_points: analysis {name} would be past the limit of "
                f"{MAX_SWEEP_JOBS:,} simulation jobs."
            )
    if target == "audit" and plan.config.analyses["fine"].model != "information":
        raise ConfigError("config analyses.fine.model: the audit needs the information model.")
    if target == "seeding":
        plan.analyses["main"].model.require_seeding()
    if target == "exact" and (absent := set(plan.exact_villages) - set(plan.sample)):
        raise ConfigError(f"config exact.villages: village {min(absent)} is not in the sample.")


def _check_files(plan: Plan, target: str) -> None:
    """Refuse a target unless the data has every raw file that it reads."""
    need, inventory = TARGET_NEEDS[target], plan.data.inventory
    names: list[str] = []
    if target not in plan.targets:
        folder = plan.data.origin.folder
        raise InputError(f"the target {target} needs {plan.lacks(target)} (data: {folder}).")
    if need in ("diffusion", "census") and not plan.own:
        if undated := set(plan.sample) - set(plan.months):
            raise ConfigError(
                f"config villages: village {min(undated)} is outside the estimation sample. If the "
                "data has its take-up, give its months of exposure under `months`."
            )
        names += karnataka.file_names(karnataka.SAMPLE_PARTS, plan.sample)
    if need == "census":
        names += karnataka.file_names(karnataka.NETWORK_PARTS, plan.villages)
        names += karnataka.file_names(("cross_section", "panel"), [""])
    if need == "quilts":
        names += [name for each in plan.quilt_villages for name in quilts.required_files(each)]
    if inventory:
        inventory.require(names)
    if need == "bednets" and not plan.data.generated:
        file = experiment_file(plan)
        if not file.container.exists():
            raise InputError(f"config welfare.file: {file}: no such file.")
