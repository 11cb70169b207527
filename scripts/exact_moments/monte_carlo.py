"""Run the Monte Carlo study of the estimators, and check convexity."""

from pathlib import Path

from mfdiffusion.core.job import run
from mfdiffusion.reporting.destination import Destination
from mfdiffusion.reporting.figures import write_figure
from mfdiffusion.reporting.tables import write_tables
from mfdiffusion.studies.exact_moments.exhibits import (
    convexity_table,
    monte_carlo_table,
    scatter_figure,
)
from mfdiffusion.studies.exact_moments.monte_carlo import Truth, run_study
from mfdiffusion.villages.storage import read_villages


def main(
    villages: list[Path],
    cases: tuple[Truth, ...],
    samples: int,
    max_distance: int,
    seed: int,
    destination: Destination,
) -> None:
    study = run_study(read_villages(villages), cases, samples, max_distance, seed)
    write_tables(
        destination, monte_carlo_table(study, not destination.synthetic), convexity_table(study)
    )
    for number, truth in enumerate(cases, 1):
        write_figure(
            destination, f"exact_case{number}", scatter_figure, truth, study[truth].estimates
        )


if __name__ == "__main__":
    run(main)
