"""Apply the estimators, if the data has periods of adoption, and draw their criteria."""

from pathlib import Path

from mfdiffusion.core.errors import warn
from mfdiffusion.core.job import run
from mfdiffusion.inference.exact.estimators import observed_sample
from mfdiffusion.reporting.destination import Destination
from mfdiffusion.reporting.figures import write_figure
from mfdiffusion.reporting.tables import write_tables
from mfdiffusion.studies.exact_moments.exhibits import application_table, surface_figure
from mfdiffusion.studies.exact_moments.monte_carlo import Truth, simulate_samples
from mfdiffusion.villages.storage import read_villages


def main(
    villages: list[Path], case: Truth, max_distance: int, seed: int, destination: Destination
) -> None:
    everyone = read_villages(villages)
    if timed := any(village.adoption_period is not None for village in everyone):
        sample, title = (
            observed_sample(everyone, max_distance),
            "On the observed periods of adoption",
        )
    else:
        warn("the data has no periods of adoption, so exact_application is left blank.")
        _, sample = next(simulate_samples(everyone, [case], 1, max_distance, seed))
        title = f"On one sample simulated at $p$ = {case[0]:g}, $q$ = {case[1]:g}"
    write_tables(destination, application_table(sample if timed else None))
    write_figure(destination, "exact_surfaces", surface_figure, sample, title)


if __name__ == "__main__":
    run(main)
