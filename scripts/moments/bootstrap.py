"""Bootstrap an analysis."""

from pathlib import Path

from mfdiffusion.core.job import run, skip_imports
from mfdiffusion.core.parquet import write_parquet
from mfdiffusion.inference.moments.bootstrap import bayesian_weights, bootstrap
from mfdiffusion.inference.moments.criterion import read_surface
from mfdiffusion.inference.moments.divergence import read_divergence


def main(divergence: Path, surface: Path, draws: int, seed: int, out: Path) -> None:
    merged = read_divergence(divergence)
    drawn = bootstrap(merged, read_surface(surface), bayesian_weights(merged.villages, draws, seed))
    write_parquet(out, drawn, villages=merged.villages)


if __name__ == "__main__":
    skip_imports("pandas")
    run(main)
