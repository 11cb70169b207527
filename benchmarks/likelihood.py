"""The sampler: Karnataka to the config's effective size, and a sweep at ten times the households.

Usage: python benchmarks/likelihood.py DATA_DIR [--similarity]

Times leave out reading the villages and compiling. `targets.py` times the whole target.
"""

import argparse
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
from common import machine, print_header, print_row, use_cores

from mfdiffusion.core.job import peak_mb
from mfdiffusion.core.parallel import in_threads
from mfdiffusion.importing.inventory import Inventory
from mfdiffusion.inference.likelihood.chains import Sampler, sample
from mfdiffusion.inference.likelihood.posterior import Posterior
from mfdiffusion.inference.likelihood.setup import make_setup
from mfdiffusion.inference.likelihood.specification import Variant, similarity_variant
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.pipeline.load import load_config
from mfdiffusion.studies.common.karnataka import MONTHS
from mfdiffusion.studies.microfinance.raw import karnataka
from mfdiffusion.studies.microfinance.raw.census import read_census
from mfdiffusion.villages.graph import giant_component
from mfdiffusion.villages.links import Links
from mfdiffusion.villages.village import Village

TIMES, WARM_UP, SWEEPS = 10, 15, 10


def read_giants(folder: Path) -> list[Village]:
    inventory = Inventory(folder)
    census = {name: values.to_numpy() for name, values in read_census(inventory).items()}
    return [
        giant_component(karnataka.read_village(inventory, name, months, census))
        for name, months in MONTHS.items()
    ]


def enlarged(village: Village, rng: np.random.Generator) -> Village:
    """Copies of the village, with each link's far end in a random copy. Degrees stay the same."""
    copies = rng.permuted(np.tile(np.arange(TIMES), (len(village.links), 1)), axis=1)
    ends = village.links.pairs[:, :1] + village.size * np.arange(TIMES)
    others = village.links.pairs[:, 1:] + village.size * copies
    return replace(
        village.subset(np.tile(np.arange(village.size), TIMES)),
        households=np.arange(TIMES * village.size),
        links=Links.among(np.stack([ends, others], axis=2)),
    )


def sweep_seconds(villages: list[Village], variant: Variant) -> float:
    """Of CPU, the best of three runs, with any joint steps in every sweep."""
    setup, times = make_setup(villages, variant), []
    sampler = Sampler(replace(setup, data=setup.data._replace(joint_below=np.inf)), 0, 0)
    sampler.run(WARM_UP)
    for _ in range(3):
        start = time.process_time()
        sampler.run(SWEEPS)
        times.append((time.process_time() - start) / SWEEPS)
    return min(times)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data_dir", type=Path)
    parser.add_argument("--similarity", action="store_true", help="time the model with tastes")
    arguments = parser.parse_args()
    variant = similarity_variant(SimulationOptions(1)) if arguments.similarity else Variant()
    use_cores(2)
    print(f"{machine()}; two cores.")
    config, giants = load_config(), read_giants(arguments.data_dir)
    base = sweep_seconds(giants, variant)

    wall, cpu = time.perf_counter(), time.process_time()
    setup = make_setup(giants, variant)
    chains = sample(setup, config.likelihood.effort, config.seed, each_chain=in_threads(2))
    rows = Posterior(setup, chains).estimates()
    least = min(row["ess"] for row in rows if row["awaited"])
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    print_header("least effective size", "sweeps of each chain", "seconds", "CPU seconds", "MB")
    print_row(f"{x:,.1f}" for x in (least, len(chains[0].draws), wall, cpu, peak_mb()))
    columns = ("estimate", "se", "ci_low", "ci_high", "ess", "r_hat")
    print_header("parameter", *columns)
    for row in rows:
        print_row([row["parameter"], *(f"{row[column]:.4g}" for column in columns)])

    rng = np.random.default_rng(0)
    print_header("data", "ms a sweep", "ratio")
    for name, took in (
        ("Karnataka", base),
        (f"{TIMES} x villages", sweep_seconds(giants * TIMES, variant)),
        (
            f"{TIMES} x households",
            sweep_seconds([enlarged(giant, rng) for giant in giants], variant),
        ),
    ):
        print_row([name, f"{1000 * took:.1f}", f"{took / base:.1f}"])
