"""List the best grid points of each step."""

from pathlib import Path

from mfdiffusion.core.files import write_csv
from mfdiffusion.core.job import run, skip_imports
from mfdiffusion.estimation.criterion import best_points, read_surface
from mfdiffusion.exhibits.destination import Destination


def main(surface: Path, destination: Destination, out: Path) -> None:
    write_csv(out, (row | destination.marks for row in best_points(read_surface(surface))))


if __name__ == "__main__":
    skip_imports("pandas")
    run(main)
