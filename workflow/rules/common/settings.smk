# What the command line asked of Snakemake. These read the settings objects of its API
# (snakemake.settings.types), and change nothing.

from snakemake.settings.types import DeploymentMethod, RerunTrigger


def config_files():
    return workflow.config_settings.configfiles


def asked_for():
    """The targets. A cluster's node is given others, so only a local rule may depend on them."""
    return set(workflow.dag_settings.targets if workflow.dag_settings else ())


def reruns_on_params():
    """False under `--rerun-triggers mtime`."""
    return not workflow.dag_settings or RerunTrigger.PARAMS in workflow.dag_settings.rerun_triggers


def wants_container():
    settings = workflow.deployment_settings
    return bool(settings) and DeploymentMethod.APPTAINER in settings.deployment_method
