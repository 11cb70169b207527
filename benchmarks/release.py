"""This checkout against an earlier one. Both run at once, on a core each, since speed drifts.

Usage: python benchmarks/release.py DATA_DIR EARLIER_CHECKOUT [ROW ...]

Run `make install` in both first. Workflows start with no results and no compiled kernels.
"""

import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from common import machine, print_header, print_row

HERE = Path(__file__).resolve().parents[1]
# Each checkout runs its own, which knows the names of its modules.
SWEEP_SCRIPT = Path("benchmarks/sweep.py")
SWEEPS = {"published_sweep": ("main", 40), "endorsement_sweep": ("endorsement_eigenvector", 2)}
RUNS = {"main": "main", "audit": "audit", "everything": "all", "synthetic": "all"}
ROWS = (*SWEEPS, *RUNS, "make_test")


def measure(row: str, data: Path, checkout: Path, core: int) -> float:
    python = checkout / ".venv" / "bin" / "python"
    with tempfile.TemporaryDirectory() as scratch:
        folder, settings = Path(scratch), os.environ | {"NUMBA_CACHE_DIR": scratch}
        if row in SWEEPS:
            words = [python, checkout / SWEEP_SCRIPT, data, *SWEEPS[row]]
        elif row in RUNS:
            words = [python, "-m", "snakemake", RUNS[row], "-s", checkout / "Snakefile", "-c1"]
            words += [] if row == "synthetic" else ["--config", f"data_dir={data}"]
        else:
            words, folder = ["make", "test"], checkout
        start = time.perf_counter()
        done = subprocess.run(
            ["taskset", "--cpu-list", str(core), *map(str, words)],
            cwd=folder,
            env=settings,
            capture_output=True,
            text=True,
        )
        took = time.perf_counter() - start
    if done.returncode:
        sys.exit(f"{row} fails in {checkout}:\n{done.stdout[-5000:]}{done.stderr[-2000:]}")
    return float(done.stdout) if row in SWEEPS else took


if __name__ == "__main__":
    data, earlier = (Path(word).resolve() for word in sys.argv[1:3])
    rows = sys.argv[3:] or ROWS
    if unknown := set(rows) - set(ROWS):
        sys.exit(f"There is no row {min(unknown)}. The rows are {', '.join(ROWS)}.")
    if SWEEPS.keys() & rows and not (earlier / SWEEP_SCRIPT).exists():
        sys.exit(f"{earlier} has no {SWEEP_SCRIPT}. Name other rows than {' and '.join(SWEEPS)}.")
    cores = sorted(os.sched_getaffinity(0))[:2]
    print(f"{machine()}; a core each.")
    print_header("what", "earlier, seconds", "this, seconds", "ratio")
    for row in rows:
        with ThreadPoolExecutor(2) as pool:
            before, now = pool.map(partial(measure, row, data), (earlier, HERE), cores)
        print_row([row, f"{before:.4g}", f"{now:.4g}", f"{now / before:.2f}"])
