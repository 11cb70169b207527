"""`mfdiffusion estimate` and `seed` at Karnataka's size, and at ten times that.

Usage: python benchmarks/scaling.py

Ratios are to Karnataka's size. That of time is net of start-up, measured on a tiny data set.
"""

import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
from common import machine, print_header, print_row, use_cores

from mfdiffusion.core.files import write_csv
from mfdiffusion.data.study import MONTHS
from mfdiffusion.data.village import canonical_edges
from mfdiffusion.diffusion.setting import count_periods
from mfdiffusion.diffusion.specification import Process
from mfdiffusion.synthetic.villages import COEFFICIENTS, make_village, with_take_up

SIZES = {
    "start-up": (12, 30),
    "Karnataka's size": (43, 212),
    "10 x villages": (430, 212),
    "10 x households": (43, 2120),
}


def write_villages(folder: Path, count: int, size: int) -> None:
    """Two synthetic networks laid together have Karnataka's mean degree, about 10."""
    tables: dict[str, list[dict[str, object]]] = {"households": [], "edges": [], "villages": []}
    for number in range(count):
        months, name = list(MONTHS.values())[number % len(MONTHS)], str(number)
        village, other = (make_village(name, size, months, seed) for seed in (0, 1))
        village = replace(village, edges=canonical_edges(np.vstack([village.edges, other.edges])))
        village = with_take_up(village, {"q_n": 0.05, "q_p": 0.2}, COEFFICIENTS, Process(1), 0)
        columns = {"leader": village.leader, "adopted": village.outcome(), **village.covariates}
        tables["households"] += [
            {"village": name, "household": row, **{key: columns[key][row] for key in columns}}
            for row in range(size)
        ]
        tables["edges"] += [{"village": name, "source": a, "target": b} for a, b in village.edges]
        tables["villages"].append({"village": name, "periods": count_periods(village, Process(1))})
    for table, rows in tables.items():
        write_csv(folder / f"{table}.csv", rows)


def measure(command: str, folder: Path) -> tuple[float, float]:
    """Seconds and peak megabytes."""
    program = Path(sys.executable).with_name("mfdiffusion")
    start = time.perf_counter()
    words = [program, command, folder, "--out", folder / "out"]
    process = subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"mfdiffusion {command} failed on {folder}")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


if __name__ == "__main__":
    use_cores(2)
    print(f"{machine()}; two cores; default settings.")
    print_header("command", "data", "seconds", "MB", "net time ratio", "memory ratio")
    with tempfile.TemporaryDirectory() as scratch, ProcessPoolExecutor(1) as writer:
        # In another process, because a child's peak memory starts from its parent's.
        for label, size in SIZES.items():
            writer.submit(write_villages, Path(scratch, label), *size).result()
        measure("seed", Path(scratch, "start-up"))  # Compiles.
        for command in ("estimate", "seed"):
            results = np.array([measure(command, Path(scratch, label)) for label in SIZES])
            net = results - [results[0, 0], 0]
            ratios = net / net[1]
            for label, (took, memory), ratio in zip(SIZES, results, ratios, strict=True):
                print_row([command, label, f"{took:.1f}", f"{memory:.0f}", *ratio.round(1)])
