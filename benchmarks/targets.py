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
from functools import partial
from pathlib import Path

from common import machine, print_header, print_row, seconds, use_cores

from mfdiffusion.config.plan import TARGET_NEEDS
from mfdiffusion.core.layout import workflow_root


def peaks(results: Path) -> dict[str, tuple[float, float]]:
    """The most megabytes and seconds that any job of each rule took."""
    jobs = defaultdict(list)
    for log in (results / "logs").rglob("*.log"):
        took, memory = re.findall(r"^(?:seconds|peak_mb): (.*)", log.read_text(), re.MULTILINE)
        rule = log.relative_to(results / "logs").parts[0].removesuffix(".log")
        jobs[rule].append((float(memory), float(took)))
    return {rule: (max(m for m, _ in each), max(s for _, s in each)) for rule, each in jobs.items()}


def build(target: str, data: Path) -> tuple[float, dict[str, tuple[float, float]]]:
    with tempfile.TemporaryDirectory() as scratch:
        words = [sys.executable, "-m", "snakemake", target, "-s", workflow_root() / "Snakefile"]
        words += ["--cores", "2", "--config", f"data_dir={data}", "results_dir=out"]
        cold = os.environ | {"NUMBA_CACHE_DIR": scratch}
        took = seconds(
            partial(subprocess.run, words, cwd=scratch, env=cold, check=True, capture_output=True)
        )
        return took, peaks(Path(scratch, "out"))


if __name__ == "__main__":
    use_cores(2)
    print(f"{machine()}; two cores.")
    print_header("target", "seconds", "largest job, MB")
    for target in sys.argv[2:] or TARGET_NEEDS:
        took, by_rule = build(target, Path(sys.argv[1]).resolve())
        print_row([target, f"{took:.0f}", f"{max(memory for memory, _ in by_rule.values()):.0f}"])
        for rule, (memory, longest) in sorted(by_rule.items()) if target == "all" else ():
            request = [100 * math.ceil(1.5 * memory / 100) + 300, math.ceil(4 * longest / 60) + 1]
            print(f"{rule}: {request}  # {memory:.0f} MB, {longest:.1f} s")
