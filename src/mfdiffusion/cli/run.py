"""`mfdiffusion run`: Snakemake on our workflow, behind a progress bar."""

import os
import re
import signal
import subprocess
import sys
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

import psutil
import yaml

from mfdiffusion.cli.progress import Progress
from mfdiffusion.cli.surroundings import INTERRUPTED, writable_caches
from mfdiffusion.core.errors import say
from mfdiffusion.core.layout import snakefile, workflow_root

# Snakemake refuses to start unless one of these says how much it may use.
SIZE_FLAGS = ("-c", "--cores", "-j", "--jobs", "--profile")
# Flags that only steer a run. Any other may ask for output, so gets Snakemake's own.
STEERING = re.compile(
    r"--|-[cj](\d*|all)|-[CFRUOTdfk]|--(cores|local-cores|jobs|config|configfiles?|profile|directory"
    r"|force|forceall|forcerun|until|omit-from|keep-going|retries|rerun-[a-z]+|ri|latency-wait"
    r"|resources|default-resources|set-[a-z]+|executor|slurm-[a-z-]+|no-hooks|sdm|use-conda"
    r"|software-deployment-method|conda-prefix)(=.*)?"
)
SECONDS_TO_STOP = 1.5


def run_workflow(arguments: list[str]) -> int:
    sized = os.getenv("SNAKEMAKE_PROFILE") or any(word.startswith(SIZE_FLAGS) for word in arguments)
    command = [sys.executable, "-m", "snakemake", *([] if sized else ["--cores", "all"])]
    if "--profile" in arguments[:-1]:  # Finds profiles/slurm in any folder.
        position = arguments.index("--profile") + 1
        packaged = workflow_root() / arguments[position]
        if packaged.is_dir() and not Path(arguments[position]).exists():
            arguments[position] = str(packaged)
    with writable_caches(Path(".snakemake", "cache")):
        rest = ["--snakefile", snakefile(), *arguments]
        if not wants_bar(arguments):
            os.execv(sys.executable, [*command, *rest])
        return _behind_bar([*command, "--logger", "mfdiffusion", *rest])


def wants_bar(arguments: list[str]) -> bool:
    steering = all(STEERING.fullmatch(word) for word in arguments if word.startswith("-"))
    verbose = os.getenv("VERBOSE", "") not in ("", "0")
    return steering and not verbose and bool(find_spec("snakemake_logger_plugin_mfdiffusion"))


def _behind_bar(command: list[str]) -> int:
    measured = yaml.safe_load((workflow_root() / "workflow" / "resources.yaml").read_bytes())
    progress = Progress({rule: needs[2] for rule, needs in measured.items()})
    child = subprocess.Popen(command, stderr=subprocess.PIPE, text=True, errors="replace")
    signal.signal(signal.SIGTERM, lambda *_: child.terminate())
    try:
        for line in child.stderr or ():
            if not line.startswith(("Using workflow specific profile", "Using profile")):
                progress.read(line)
        status = child.wait()
    except KeyboardInterrupt:
        _stop(child)
        status = INTERRUPTED
    finally:
        progress.close()
    if progress.log:
        with suppress(OSError), open(progress.log, "a", encoding="utf-8") as log:
            print("", "What the jobs and the workflow said:", *progress.said, sep="\n", file=log)
    if status == INTERRUPTED:
        say("Stopped. The same command resumes the run.")
    elif status and progress.planned:
        say(f"The run failed. The full log is {progress.log}.")
    return status if status >= 0 else 128 - status


def _stop(child: "subprocess.Popen[str]") -> None:
    """The keyboard signals Snakemake and its jobs too. Another sender signals only us."""
    with suppress(OSError, psutil.Error):
        if not (sys.stderr.isatty() and os.tcgetpgrp(sys.stderr.fileno()) == os.getpgrp()):
            for process in psutil.Process().children(recursive=True):
                with suppress(psutil.Error):
                    process.send_signal(signal.SIGINT)
    with suppress(subprocess.TimeoutExpired):
        child.wait(SECONDS_TO_STOP)
    # A job that was just starting has missed the signal. Snakemake may be cancelling cluster jobs.
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            if "".join(process.cmdline()).endswith(".py"):  # A script, or the shell around it.
                process.kill()
