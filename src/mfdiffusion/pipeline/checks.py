"""Refusing what is missing, incomplete or too large, before any job starts."""

from mfdiffusion.core.errors import ConfigError, InputError
from mfdiffusion.model.specification import require_size
from mfdiffusion.pipeline.available import own_files_named
from mfdiffusion.pipeline.plan import Plan
from mfdiffusion.studies.registry import TARGETS

MAX_SWEEP_JOBS = 20_000


def check_settings(plan: Plan) -> None:
    """Refuse paths with which no target could be built."""
    folder, results = plan.run.origin.folder, plan.run.results
    for path in (folder, results, *own_files_named(plan.config).values()):
        if set("{}") & set(str(path)):
            raise ConfigError(f"{path}: Snakemake takes braces in a path for wildcards.")
    if not plan.run.generated and results.resolve().is_relative_to(folder.resolve()):
        raise ConfigError(
            f"config results_dir: {results} is inside data_dir, where nothing is ever written."
        )


def check_target(plan: Plan, name: str) -> None:
    """Refuse a target that lacks its files or its model, or that is past a limit of size."""
    run = plan.run
    if name != "all":
        if lacking := plan.lacks(name):
            raise InputError(f"the target {name} needs {lacking} (data: {run.origin.folder}).")
        TARGETS[name].data.require(run)
        TARGETS[name].check(run)
    for analysis in plan.analyses_of(name):
        require_size(analysis, plan.analyses[analysis], len(run.sample))
        if plan.chunks(plan.sweep_of[analysis]) * len(run.sample) > MAX_SWEEP_JOBS:
            raise ConfigError(
                f"config chunk_points: analysis {analysis} would be past the limit of "
                f"{MAX_SWEEP_JOBS:,} simulation jobs."
            )
