# The plan of the run, and the helpers that the rules share.

import sys
from pathlib import Path

# A checkout runs its own library, installed or not.
SOURCE = Path(str(workflow.current_basedir)).parents[1] / "src"
if (SOURCE / "mfdiffusion").is_dir():
    sys.path.insert(0, str(SOURCE))

from mfdiffusion.pipeline.checks import check_settings
from mfdiffusion.pipeline.load import load_workflow_config
from mfdiffusion.pipeline.plan import Plan
from mfdiffusion.core.errors import MfdiffusionError
from mfdiffusion.core.interpreter import lend_to_children, python_for_a_shell
from mfdiffusion.core.layout import workflow_root


include: "common/settings.smk"


if wants_container():
    sys.exit(
        "Error: --sdm apptainer is not supported: the rules declare no container, so the jobs "
        "would run on the host. Use --sdm conda, or start Snakemake itself in your container."
    )
try:
    CONFIG = load_workflow_config(config, config_files())
    PLAN = Plan(CONFIG)
    check_settings(PLAN)
except MfdiffusionError as error:
    sys.exit(f"Error: {error}")

ROOT = workflow_root()
RUN = PLAN.run
RESULTS = RUN.results
if (SOURCE / "mfdiffusion").is_dir():
    lend_to_children(SOURCE)
# Snakemake starts scripts with this path, and does not quote it.
sys.executable = python_for_a_shell(sys.executable)


include: "common/files.smk"
include: "common/exhibits.smk"
include: "common/targets.smk"
include: "common/internals.smk"
include: "common/run.smk"
include: "common/jobs.smk"
