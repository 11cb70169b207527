"""Evaluate the criterion on an analysis's grid."""

from pathlib import Path

from mfdiffusion.core.job import run, skip_imports
from mfdiffusion.estimation.criterion import compute_surface, write_surface
from mfdiffusion.estimation.divergence import read_divergence


def main(divergence: Path, weighting: str, out: Path) -> None:
    write_surface(out, compute_surface(read_divergence(divergence), weighting))


if __name__ == "__main__":
    skip_imports("pandas")
    run(main)
