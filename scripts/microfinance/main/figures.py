"""Draw the main analysis's criterion and bootstrap."""

from pathlib import Path

from mfdiffusion.core.job import run, skip_imports
from mfdiffusion.core.parquet import read_parquet
from mfdiffusion.inference.moments.criterion import read_surface
from mfdiffusion.reporting.destination import Destination
from mfdiffusion.reporting.fit.grid_figures import write_estimate_figures


def main(surface: Path, draws: Path, destination: Destination) -> None:
    write_estimate_figures(destination, read_surface(surface), read_parquet(draws).columns)


if __name__ == "__main__":
    skip_imports("pandas")
    run(main)
