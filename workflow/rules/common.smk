# The plan of the run, and the helpers that the rules share.

import sys
from pathlib import Path

# A checkout runs its own library, installed or not.
SOURCE = Path(str(workflow.current_basedir)).parents[1] / "src"
if (SOURCE / "mfdiffusion").is_dir():
    sys.path.insert(0, str(SOURCE))

from mfdiffusion.config.checks import check_settings
from mfdiffusion.config.load import load_workflow_config
from mfdiffusion.config.plan import Plan
from mfdiffusion.core.errors import MfdiffusionError
from mfdiffusion.core.layout import workflow_root

try:
    CONFIG = load_workflow_config(config, workflow.config_settings.configfiles)
    PLAN = Plan(CONFIG)
    check_settings(PLAN)
except MfdiffusionError as error:
    sys.exit(f"Error: {error}")

ROOT = workflow_root()
RESULTS = PLAN.data.results


include: "common/files.smk"
include: "common/exhibits.smk"
include: "common/targets.smk"
include: "common/run.smk"
include: "common/jobs.smk"
