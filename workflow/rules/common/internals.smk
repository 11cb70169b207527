# All that relies on what Snakemake does not document. None of it decides what a job does. If
# Snakemake changes, a run is slower or says less, and `onstart` still locks the results folder.

from contextlib import suppress


def is_real_run():
    """Whether this process will start jobs: it is no dry run, report or cluster's node."""
    with suppress(AttributeError):
        return workflow.is_main_process and bool(workflow.executor_plugin) and not workflow.dryrun
    return False


def drop_default_rate_limit():
    """Under a limit, each finished job wakes the scheduler once a second for the rest of the run,
    which soon takes a third of a core. Only a cluster needs one, and no flag turns it off."""
    with suppress(AttributeError):
        limit = workflow.scheduling_settings.max_jobs_per_timespan
        if not workflow.non_local_exec and limit and (limit.max_jobs, limit.timespan) == (100, 1):
            workflow.scheduling_settings.max_jobs_per_timespan = None


def outputs_if_finished():
    """The files of the whole run, also if there was nothing to do. None after a failure."""
    with suppress(AttributeError):
        if workflow.scheduler and not any(workflow.dag.needrun_jobs()):
            return [file for job in workflow.dag.jobs for file in job.output]
    return None
