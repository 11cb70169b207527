"""Try variations on the 2013 code, and run the working paper's counterfactual."""

from pathlib import Path

from mfdiffusion.core.job import run
from mfdiffusion.core.parquet import read_parquet
from mfdiffusion.data.village import read_villages
from mfdiffusion.diffusion.specification import Analysis
from mfdiffusion.estimation.criterion import read_surface
from mfdiffusion.exhibits.destination import Destination
from mfdiffusion.exhibits.paper.structural import counterfactual_table, leads_table
from mfdiffusion.exhibits.tables import write_tables
from mfdiffusion.paper.leads import counterfactuals, fit_leads


def main(
    villages: list[Path],
    logit: Path,
    surface: Path,
    analysis: Analysis,
    draws: int,
    bootstrap_draws: int,
    seed: int,
    destination: Destination,
) -> None:
    sample, coefficients = read_villages(villages), read_parquet(logit).columns["estimate"]
    fits = fit_leads(sample, coefficients, analysis, draws, bootstrap_draws, seed)
    point = read_surface(surface).point()
    shares = counterfactuals(sample, coefficients, analysis.process, point, fits, draws, seed)
    write_tables(destination, leads_table(fits, len(sample)), counterfactual_table(shares))


if __name__ == "__main__":
    run(main)
