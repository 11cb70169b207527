"""Refine and tabulate the working paper's estimates, and compare the models."""

from pathlib import Path

from mfdiffusion.core.job import run
from mfdiffusion.core.parquet import read_parquet
from mfdiffusion.data.village import read_villages
from mfdiffusion.diffusion.setting import make_settings
from mfdiffusion.diffusion.specification import Analysis
from mfdiffusion.estimation.bootstrap import bayesian_weights
from mfdiffusion.estimation.criterion import read_surface
from mfdiffusion.estimation.divergence import read_divergence
from mfdiffusion.estimation.fit import Fit
from mfdiffusion.estimation.refine import refine
from mfdiffusion.exhibits.destination import Destination
from mfdiffusion.exhibits.paper.structural import estimates_table, selection_table
from mfdiffusion.exhibits.tables import write_tables
from mfdiffusion.paper.selection import compare_models


def main(
    villages: list[Path],
    logits: list[Path],
    divergences: list[Path],
    surfaces: list[Path],
    bootstraps: list[Path],
    analyses: dict[str, Analysis],
    draws: int,
    bootstrap_draws: int,
    seed: int,
    destination: Destination,
) -> None:
    sample, fits = read_villages(villages), {}
    coefficients = {path.stem: read_parquet(path).columns["estimate"] for path in logits}
    for divergence, surface, bootstrap in zip(divergences, surfaces, bootstraps, strict=True):
        analysis = analyses[surface.stem]
        process = analysis.process
        settings = make_settings(sample, coefficients[process.outcome], process, seed)
        fits[surface.stem] = (
            Fit(read_surface(surface), read_parquet(bootstrap).columns),
            refine(settings, analysis, read_divergence(divergence), draws, seed),
        )
    at_estimate = {name: refined.divergence for name, (_, refined) in fits.items()}
    weights = bayesian_weights([village.name for village in sample], bootstrap_draws, seed)
    differences = compare_models(at_estimate, weights)
    write_tables(destination, estimates_table(fits, len(sample)), selection_table(differences))


if __name__ == "__main__":
    run(main)
