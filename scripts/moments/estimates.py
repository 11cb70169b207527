"""Write an analysis's estimates."""

from dataclasses import asdict
from pathlib import Path

from mfdiffusion.core.errors import warn
from mfdiffusion.core.files import write_csv
from mfdiffusion.core.job import run, skip_imports
from mfdiffusion.core.parquet import read_parquet
from mfdiffusion.inference.moments.bootstrap import summarise
from mfdiffusion.inference.moments.criterion import read_surface
from mfdiffusion.reporting.destination import Destination


def main(
    surface: Path, draws: Path, warn_of_edge: bool, destination: Destination, out: Path
) -> None:
    drawn, details = read_parquet(draws)
    estimates = summarise(read_surface(surface), drawn, len(details["villages"]))
    write_csv(out, (asdict(row) | destination.marks for row in estimates))
    on_edge = [f"{row.parameter} = {row.estimate:g}" for row in estimates if row.on_edge]
    if on_edge and warn_of_edge:
        warn(f"{out.stem}: on the edge of its grid: {', '.join(on_edge)}.")


if __name__ == "__main__":
    skip_imports("pandas")
    run(main)
