"""Draw the stages of one simulated run."""

from pathlib import Path

from mfdiffusion.core.job import run
from mfdiffusion.inference.moments.criterion import read_surface
from mfdiffusion.reporting.destination import Destination
from mfdiffusion.reporting.figures import write_figure
from mfdiffusion.studies.microfinance.paper.exhibits.illustration import TITLES, stage_figure
from mfdiffusion.studies.microfinance.paper.illustration import illustrative_run


def main(surface: Path, seed: int, destination: Destination) -> None:
    shown = illustrative_run(read_surface(surface).point(), seed)
    for stage in range(len(TITLES)):
        write_figure(destination, f"wp_figure{stage + 1}", stage_figure, shown, stage)


if __name__ == "__main__":
    run(main)
