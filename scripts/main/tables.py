"""Tabulate the leaders' logit and the main estimates."""

from pathlib import Path

from mfdiffusion.core.job import run
from mfdiffusion.core.parquet import read_parquet
from mfdiffusion.data.origin import Origin
from mfdiffusion.estimation.criterion import read_surface
from mfdiffusion.exhibits.destination import Destination
from mfdiffusion.exhibits.main.tables import logit_table, main_estimates_table
from mfdiffusion.exhibits.tables import write_tables
from mfdiffusion.synthetic.design import true_parameters


def main(logit: Path, surface: Path, draws: Path, origin: Origin, destination: Destination) -> None:
    terms, fitted_on = read_parquet(logit)
    drawn, details = read_parquet(draws)
    villages, real = len(details["villages"]), origin.kind == "karnataka"
    write_tables(
        destination,
        logit_table(terms, fitted_on["leaders"], len(fitted_on["influence"])),
        main_estimates_table(read_surface(surface), drawn, villages, true_parameters(origin), real),
    )


if __name__ == "__main__":
    run(main)
