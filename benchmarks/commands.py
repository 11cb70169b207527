"""Timing a command in a process of its own."""

import argparse
import os
import resource
import subprocess
import sys
import time
from pathlib import Path
from typing import Any, NamedTuple

from common import machine, use_cores

MFDIFFUSION = Path(sys.executable).with_name("mfdiffusion")


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float

    @property
    def cells(self) -> list[str]:
        return [f"{self.seconds:.1f}", f"{self.cpu_seconds:.1f}", f"{self.megabytes:.0f}"]


def start(description: str | None, cases: dict[str, Any]) -> tuple[int, dict[str, Any]]:
    """The cores, to which this process and its children are then held, and the chosen cases."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--cores", type=int, default=2)
    parser.add_argument("--only", choices=list(cases), nargs="+", default=list(cases))
    options = parser.parse_args()
    use_cores(options.cores)
    print(f"{machine()}; cores: {options.cores}.")
    return options.cores, {name: cases[name] for name in options.only}


def measure(*words: object, cap_bytes: int = resource.RLIM_INFINITY) -> Cost:
    """The cap is on address space, as with `ulimit -v`."""
    started = time.perf_counter()
    with subprocess.Popen(
        list(map(str, words)),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        preexec_fn=lambda: (
            cap_bytes > 0 and resource.setrlimit(resource.RLIMIT_AS, [cap_bytes] * 2)
        ),
    ) as process:
        said = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{said[-3000:]}\nFailed: {' '.join(process.args)}")
    cpu = usage.ru_utime + usage.ru_stime
    return Cost(time.perf_counter() - started, cpu, usage.ru_maxrss / 1024)
