"""Try variations on the 2013 code, and run the working paper's counterfactual."""

from pathlib import Path

from mfdiffusion.core.job import run
from mfdiffusion.core.parquet import read_parquet
from mfdiffusion.inference.moments.criterion import read_surface
from mfdiffusion.model.specification import Analysis
from mfdiffusion.reporting.destination import Destination
from mfdiffusion.reporting.tables import write_tables
from mfdiffusion.studies.microfinance.paper.exhibits.structural import (
    counterfactual_table,
    leads_table,
)
from mfdiffusion.studies.microfinance.paper.leads import counterfactuals, fit_leads
from mfdiffusion.villages.storage import read_villages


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
    shares = counterfactuals(sample, coefficients, analysis.options, point, fits, draws, seed)
    write_tables(destination, leads_table(fits, len(sample)), counterfactual_table(shares))


if __name__ == "__main__":
    run(main)
