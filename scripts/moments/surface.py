"""Evaluate the criterion on an analysis's grid, and list the best points of each step."""

from pathlib import Path

from mfdiffusion.core.files import write_csv
from mfdiffusion.core.job import run, skip_imports
from mfdiffusion.inference.moments.criterion import best_points, compute_surface, write_surface
from mfdiffusion.inference.moments.divergence import read_divergence
from mfdiffusion.reporting.destination import Destination


def main(
    divergence: Path, weighting: str, destination: Destination, out: Path, points_out: Path
) -> None:
    surface = compute_surface(read_divergence(divergence), weighting)
    write_surface(out, surface)
    write_csv(points_out, (row | destination.marks for row in best_points(surface)))


if __name__ == "__main__":
    skip_imports("pandas")
    run(main)
