"""Bootstrap an analysis, and write its estimates."""

from dataclasses import asdict
from pathlib import Path

from mfdiffusion.core.errors import warn
from mfdiffusion.core.files import write_csv
from mfdiffusion.core.job import run, skip_imports
from mfdiffusion.core.parquet import write_parquet
from mfdiffusion.estimation.bootstrap import bayesian_weights, bootstrap, summarise
from mfdiffusion.estimation.criterion import read_surface
from mfdiffusion.estimation.divergence import read_divergence
from mfdiffusion.exhibits.destination import Destination


def main(
    divergence: Path,
    surface: Path,
    draws: int,
    seed: int,
    destination: Destination,
    draws_out: Path,
    out: Path,
) -> None:
    merged, criteria = read_divergence(divergence), read_surface(surface)
    drawn = bootstrap(merged, criteria, bayesian_weights(merged.villages, draws, seed))
    write_parquet(draws_out, drawn, villages=merged.villages)
    estimates = summarise(criteria, drawn, len(merged.villages))
    write_csv(out, (asdict(row) | destination.marks for row in estimates))
    for row in estimates:
        if row.on_edge:
            warn(f"{out.stem}: {row.parameter} = {row.estimate:g} is on the edge of its grid.")


if __name__ == "__main__":
    skip_imports("pandas")
    run(main)
