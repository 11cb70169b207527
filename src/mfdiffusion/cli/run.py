"""`mfdiffusion run`: Snakemake on our workflow."""

import os
import sys
from pathlib import Path

from mfdiffusion.cli.surroundings import writable_caches
from mfdiffusion.core.layout import snakefile, workflow_root

# Snakemake refuses to start unless one of these says how much it may use.
SIZE_FLAGS = ("-c", "--cores", "-j", "--jobs", "--profile")


def run_workflow(arguments: list[str]) -> int:
    sized = os.getenv("SNAKEMAKE_PROFILE") or any(word.startswith(SIZE_FLAGS) for word in arguments)
    command = [sys.executable, "-m", "snakemake", *([] if sized else ["--cores", "all"])]
    if "--profile" in arguments[:-1]:  # Finds profiles/slurm in any folder.
        position = arguments.index("--profile") + 1
        packaged = workflow_root() / arguments[position]
        if packaged.is_dir() and not Path(arguments[position]).exists():
            arguments[position] = str(packaged)
    with writable_caches(Path(".snakemake", "cache")):
        os.execv(sys.executable, [*command, "--snakefile", snakefile(), *arguments])
