"""Tabulate the working paper's estimates, and compare the models."""

from pathlib import Path

from mfdiffusion.core.job import run
from mfdiffusion.core.parquet import read_parquet
from mfdiffusion.estimation.bootstrap import bayesian_weights
from mfdiffusion.estimation.criterion import read_surface
from mfdiffusion.estimation.divergence import read_divergence
from mfdiffusion.exhibits.destination import Destination
from mfdiffusion.exhibits.paper.structural import estimates_table, selection_table
from mfdiffusion.exhibits.tables import write_tables
from mfdiffusion.paper.selection import compare_models


def main(
    divergences: list[Path],
    surfaces: list[Path],
    bootstraps: list[Path],
    draws: int,
    seed: int,
    destination: Destination,
) -> None:
    fits, at_estimate = {}, {}
    for divergence, surface, bootstrap in zip(divergences, surfaces, bootstraps, strict=True):
        merged, criteria = read_divergence(divergence), read_surface(surface)
        fits[surface.stem] = criteria, read_parquet(bootstrap).columns
        at_estimate[surface.stem] = merged.values[:, criteria.best()].copy()
    differences = compare_models(at_estimate, bayesian_weights(merged.villages, draws, seed))
    write_tables(
        destination, estimates_table(fits, len(merged.villages)), selection_table(differences)
    )


if __name__ == "__main__":
    run(main)
