"""Each target from nothing on two cores: no results, and no compiled kernels.

Usage: python benchmarks/targets.py DATA_DIR [TARGET ...]

With `all` among the targets, it also prints workflow/resources.yaml from that run.
"""

import math
import os
import re
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from common import machine, print_header, print_row, seconds, use_cores

from mfdiffusion.core.layout import workflow_root
from mfdiffusion.pipeline.memory import SNAKEMAKE_MB
from mfdiffusion.studies.registry import TARGETS


def usage(results: Path) -> dict[str, list[tuple[float, float]]]:
    """By rule, each job's megabytes, and its processor seconds with start-up."""
    jobs = defaultdict(list)
    for log in (results / "logs").rglob("*.log"):
        took, memory = re.findall(r"^(?:cpu_seconds|peak_mb): (.*)", log.read_text(), re.MULTILINE)
        rule = log.relative_to(results / "logs").parts[0].removesuffix(".log")
        jobs[rule].append((float(memory), float(took)))
    return jobs


def resource_lines(by_rule: dict[str, list[tuple[float, float]]]) -> Iterator[str]:
    for rule, jobs in sorted(by_rule.items()):
        memory, times = max(memory for memory, _ in jobs), [took for _, took in jobs]
        request = [
            100 * math.ceil(1.5 * memory / 100) + SNAKEMAKE_MB,
            math.ceil(4 * max(times) / 60) + 1,
        ]
        typical = round(sum(times) / len(times), 1)
        yield f"{rule}: {[*request, typical]}  # {memory:.0f} MB, {max(times):.1f} s"


def build(target: str, data: Path) -> tuple[float, dict[str, list[tuple[float, float]]]]:
    with tempfile.TemporaryDirectory() as scratch:
        words = [sys.executable, "-m", "snakemake", target, "-s", workflow_root() / "Snakefile"]
        words += ["--cores", "2", "--config", f"data_dir={data}", "results_dir=out"]
        cold = os.environ | {"NUMBA_CACHE_DIR": scratch}
        took = seconds(
            partial(subprocess.run, words, cwd=scratch, env=cold, check=True, capture_output=True)
        )
        return took, usage(Path(scratch, "out"))


if __name__ == "__main__":
    use_cores(2)
    print(f"{machine()}; two cores.")
    print_header("target", "seconds", "largest job, MB")
    for target in sys.argv[2:] or TARGETS:
        took, by_rule = build(target, Path(sys.argv[1]).resolve())
        largest = max(memory for jobs in by_rule.values() for memory, _ in jobs)
        print_row([target, f"{took:.0f}", f"{largest:.0f}"])
        if target == "all":
            print(*resource_lines(by_rule), sep="\n")
