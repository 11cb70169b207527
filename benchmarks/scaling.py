"""`mfdiffusion estimate` and `seed` at Karnataka's size, and at ten times that.

Usage: python benchmarks/scaling.py [--cores N] [--only COMMAND ...]

`advice` is `seed` on a saved fit, for new villages. Settings are the defaults. Ratios are to
Karnataka's size; that of CPU time is net of start-up, measured on a tiny data set.
"""

import os
import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
from commands import MFDIFFUSION, measure, start
from common import print_header, print_row

from mfdiffusion.core.files import write_csv
from mfdiffusion.model.prepared import count_periods
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.studies.common.karnataka import MONTHS
from mfdiffusion.studies.microfinance.synthetic.villages import (
    COEFFICIENTS,
    make_village,
    with_take_up,
)
from mfdiffusion.villages.links import Links
from mfdiffusion.villages.village import Village

SIZES = {
    "start-up": (12, 30),
    "Karnataka's size": (43, 212),
    "10 x villages": (430, 212),
    "10 x households": (43, 2120),
}
COMMANDS = {"estimate": "estimate", "seed": "seed", "advice": "seed fit --villages"}


def dense_village(number: int, size: int) -> Village:
    """Two synthetic networks laid together have Karnataka's mean degree, about 10."""
    months = list(MONTHS.values())[number % len(MONTHS)]
    village, other = (make_village(str(number), size, months, seed) for seed in (0, 1))
    links = Links.among(np.vstack([village.links.pairs, other.links.pairs]))
    rates = {"q_n": 0.05, "q_p": 0.2}
    return with_take_up(replace(village, links=links), rates, COEFFICIENTS, SimulationOptions(1), 0)


def write_villages(folder: Path, count: int, size: int) -> None:
    tables: dict[str, list[dict[str, object]]] = {"households": [], "edges": [], "villages": []}
    for number in range(count):
        village, name = dense_village(number, size), str(number)
        columns = {"leader": village.leader, "adopted": village.outcome(), **village.covariates}
        tables["households"] += [
            {"village": name, "household": row, **{key: columns[key][row] for key in columns}}
            for row in range(size)
        ]
        tables["edges"] += [
            {"village": name, "source": a, "target": b} for a, b in village.links.pairs
        ]
        tables["villages"].append(
            {"village": name, "periods": count_periods(village, SimulationOptions(1))}
        )
    for table, rows in tables.items():
        write_csv(folder / f"{table}.csv", rows)


if __name__ == "__main__":
    threads, commands = start(__doc__, COMMANDS)
    print_header("command", "data", "seconds", "CPU seconds", "MB", "CPU ratio", "memory ratio")
    with tempfile.TemporaryDirectory() as scratch, ProcessPoolExecutor(1) as writer:
        # In another process, because a child's peak memory starts from its parent's.
        folders = [Path(scratch, label) for label in SIZES]
        for folder, size in zip(folders, SIZES.values(), strict=True):
            writer.submit(write_villages, folder, *size).result()
        os.chdir(scratch)
        flags = ["--threads", threads, "--out"]
        measure(MFDIFFUSION, "seed", folders[1], *flags, "fit")  # Also compiles.
        for name, words in commands.items():
            costs = [
                measure(MFDIFFUSION, *words.split(), each, *flags, each / "out") for each in folders
            ]
            net = np.array(costs)[:, 1:] - [costs[0].cpu_seconds, 0]
            for label, cost, ratios in zip(SIZES, costs, net / net[1], strict=True):
                print_row([name, label, *cost.cells, *ratios.round(1)])
