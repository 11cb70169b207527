"""Reading and fitting data at the limits of config/README.md, under a cap of 4 GB.

Usage: python benchmarks/reading.py [--cores N] [--only DATA ...]

Grids and draws are small: the question is what the data's size does to memory. The similarity
model is slow at this size, so it runs only on the data that needs the most.
"""

import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.csv
import yaml
from commands import MFDIFFUSION, measure, start
from common import print_header, print_row

from mfdiffusion.importing.survey import links, own, traits

CAP_BYTES = 4_000_000 * 1024
READ = "import sys, mfdiffusion; mfdiffusion.read_villages(sys.argv[1])"


class Shape(NamedTuple):
    villages: int = 500
    households: int = own.MAX_ALL_HOUSEHOLDS
    edges: int = links.MAX_LINKS
    periods: int = 3
    rows_a_link: int = 1
    first_id: int = 0
    covariates: int = 1
    with_similarity: bool = False


DATA = {
    "10 million links": Shape(),
    "20 million rows, with long ids": Shape(rows_a_link=2, first_id=10**9),
    "10 million values of covariates": Shape(
        covariates=traits.MAX_VALUES // Shape().households, with_similarity=True
    ),
    "the largest village": Shape(
        1,
        own.MAX_HOUSEHOLDS,
        own.MAX_VILLAGE_LINKS,
        own.MAX_LINK_PERIODS // own.MAX_VILLAGE_LINKS,
        with_similarity=True,
    ),
}
CONFIG = {
    "analyses": {
        "main": {"draws": 1, "weighting": "identity", "grid": {"q_n": [0, 0.1], "q_p": [0.001]}}
    },
    "bootstrap": {"draws": 10},
    "likelihood": {"effective_size": 1, "max_sweeps": 100, "chains": 2},
    "seeding": {"choice_draws": 1, "scoring_draws": 2, "parameter_draws": 2},
}


def write(folder: Path, shape: Shape) -> None:
    """Each household links to those at some fixed distances round a ring, in a shuffled file."""
    count, households, edges, periods, rows, first_id, covariates, _ = shape
    rng, size = np.random.default_rng(0), households // count
    village, household = np.divmod(np.arange(households), size)
    steps = 1 + rng.choice(size // 2 - 1, edges // households, replace=False)
    one, step = np.divmod(rng.permutation(edges), len(steps))
    ends = np.array([household[one], (household[one] + steps[step]) % size])
    source, target = np.hstack([ends, ends[::-1]][:rows]) + first_id
    tables = {
        "households": {
            "village": village,
            "household": household + first_id,
            "leader": rng.random(households) < 0.1,
            "adopted": rng.random(households) < 0.2,
            **{f"c{n}": rng.lognormal(8, 1, households).round(2) for n in range(covariates)},
        },
        "edges": {"village": np.tile(village[one], rows), "source": source, "target": target},
        "villages": {"village": np.arange(count), "periods": np.full(count, periods)},
    }
    folder.mkdir()
    for name, columns in tables.items():
        pyarrow.csv.write_csv(pa.table(columns), folder / f"{name}.csv")


if __name__ == "__main__":
    threads, chosen = start(__doc__, DATA)
    print_header("data", "MB of files", "command", "seconds", "CPU seconds", "MB")
    with tempfile.TemporaryDirectory() as scratch, ProcessPoolExecutor(1) as writer:
        (config := Path(scratch, "config.yaml")).write_text(yaml.safe_dump(CONFIG))
        for label, shape in chosen.items():
            # In another process, because a child's peak memory starts from its parent's.
            writer.submit(write, folder := Path(scratch, label), shape).result()
            flags = ["--configfile", config, "--threads", threads, "--out", folder / "out"]
            commands = {"read": [sys.executable, "-c", READ, folder]}
            commands["import"] = [
                *(MFDIFFUSION, "import", folder / "households.csv", "--out", folder / "imported"),
                *("--edges", folder / "edges.csv", "--village", "village", "--household"),
                *("household", "--leader", "leader", "--adopted", "adopted", "--periods", 3),
            ]
            seed = [MFDIFFUSION, "seed", folder, *flags]
            likelihood, no_check = [*seed, "--method", "likelihood"], "--no-similarity-check"
            if shape.rows_a_link == 1:
                commands["seed by the moments, no check"] = [*seed, "--villages", folder, no_check]
                commands["seed by the likelihood, no check"] = [*likelihood, no_check]
            if shape.with_similarity:
                commands["seed with --similarity"] = [*likelihood, "--similarity"]
                commands["seed by the likelihood, with the check"] = likelihood
            size = sum(file.stat().st_size for file in folder.iterdir()) >> 20
            for name, words in commands.items():
                print_row([label, size, name, *measure(*words, cap_bytes=CAP_BYTES).cells])
