# The start and the end of a run.

import atexit
import gc
import os
import time

from mfdiffusion.pipeline.closing import closing_summary
from mfdiffusion.core.lock import hold_lock
from mfdiffusion.core.records import result_name
from mfdiffusion.provenance.scratch import clear_workflow_scratch

STARTED = time.time()
# What is imported by now stays to the end. This spares the collector from scanning it again.
gc.freeze()


def or_stop(check, *arguments):
    """Snakemake would wrap an exception in a traceback. No job has started, so leave at once."""
    try:
        check(*arguments)
    except MfdiffusionError as error:
        print(f"Error: {error}", file=sys.stderr, flush=True)
        os._exit(1)


@cache
def start_run():
    """Also called while the jobs are planned, since `--no-hooks` skips `onstart`."""
    or_stop(hold_lock, RESULTS)
    clear_workflow_scratch(RESULTS)
    print(*PLAN.notes(everything=asked_for() <= {"all"}), sep="\n", file=sys.stderr)
    atexit.register(end_run)
    drop_default_rate_limit()


def end_run():
    """At exit, so that it comes last, and also when there was nothing to do."""
    outputs = outputs_if_finished()
    if outputs is not None:
        built = [result_name(RESULTS, Path(file)) for file in outputs]
        print(*closing_summary(RESULTS, built), sep="\n", file=sys.stderr)


def repeat_error():
    """Say the cause last, where it is not buried under Snakemake's account of the job."""
    logs = [path for path in (RESULTS / "logs").rglob("*.log") if path.stat().st_mtime >= STARTED]
    for text in (path.read_text(encoding="utf-8") for path in logs):
        if text.startswith("Error: "):
            print("", text.rpartition("\nscript: ")[0], sep="\n", file=sys.stderr)
            break
