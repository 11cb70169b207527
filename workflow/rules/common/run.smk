# The start and the end of a run.

import atexit
import os
import time

from mfdiffusion.core.lock import hold_lock
from mfdiffusion.article.closing import closing_summary

STARTED = time.time()


def or_stop(check, *arguments):
    """Snakemake would wrap an exception in a traceback. No job has started, so leave at once."""
    try:
        check(*arguments)
    except MfdiffusionError as error:
        print(f"Error: {error}", file=sys.stderr, flush=True)
        os._exit(1)


@cache
def start_run():
    """Called while the jobs are planned, not from `onstart`, which `--no-hooks` skips."""
    if workflow.executor_plugin and not workflow.dryrun:
        or_stop(hold_lock, RESULTS)
        print(*PLAN.notes(everything=asked_for() <= {"all"}), sep="\n", file=sys.stderr)
        atexit.register(end_run)
        drop_default_rate_limit()


def drop_default_rate_limit():
    """Under a limit, each finished job wakes the scheduler once a second for the rest of the run,
    which soon takes a third of a core. Only a cluster needs one, and no flag turns it off."""
    limit = workflow.scheduling_settings.max_jobs_per_timespan
    if not workflow.non_local_exec and limit and (limit.max_jobs, limit.timespan) == (100, 1):
        workflow.scheduling_settings.max_jobs_per_timespan = None


def end_run():
    """At exit, so that it comes last, and also when there was nothing to do."""
    if workflow.scheduler and not any(workflow.dag.needrun_jobs()):
        built = [in_results(file) for job in workflow.dag.jobs for file in job.output]
        print(*closing_summary(RESULTS, built), sep="\n", file=sys.stderr)


def repeat_error():
    """Say the cause last, where it is not buried under Snakemake's account of the job."""
    logs = [path for path in (RESULTS / "logs").rglob("*.log") if path.stat().st_mtime >= STARTED]
    for text in (path.read_text(encoding="utf-8") for path in logs):
        if text.startswith("Error: "):
            print("", text.rpartition("\nrecipe: ")[0], sep="\n", file=sys.stderr)
            break
