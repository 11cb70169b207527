"""Tabulate and draw the fine estimate's errors and fit, the coverage and the noise."""

from pathlib import Path

import pandas as pd

from mfdiffusion.core.job import run
from mfdiffusion.core.parquet import read_frame, read_parquet
from mfdiffusion.inference.moments.criterion import read_surface
from mfdiffusion.inference.moments.divergence import read_divergence
from mfdiffusion.inference.moments.logit_error import read_logit_error, with_logit_error
from mfdiffusion.reporting.destination import Destination
from mfdiffusion.reporting.figures import write_figure
from mfdiffusion.reporting.tables import write_tables
from mfdiffusion.studies.microfinance.audit import fit_checks
from mfdiffusion.studies.microfinance.audit.exhibits import figures, tables
from mfdiffusion.studies.microfinance.audit.intervals import infer, reweigh


def main(
    divergence: Path,
    surface: Path,
    bootstrap: Path,
    slopes: Path,
    coverage: list[Path],
    noise: list[Path],
    data_sets: int,
    seed: int,
    destination: Destination,
) -> None:
    merged, fine, draws = (
        read_divergence(divergence),
        read_surface(surface),
        read_parquet(bootstrap).columns,
    )
    derivative, influence = read_logit_error(slopes)
    derivative = derivative[: merged.values.shape[2]]
    study, by_seed = (pd.concat(map(read_frame, files)) for files in (coverage, noise))
    by_seed = by_seed.sort_values(["draws", "seed", "step"])
    j = fit_checks.j_test(merged, fine, study)
    weights = reweigh(merged.villages, len(draws["q_n"]), seed)
    methods = infer(merged, with_logit_error(merged, derivative, influence), fine, weights)
    left_out = fit_checks.leave_one_out(merged, fine.weighting, derivative, influence)
    fit, sensitivity = (
        fit_checks.moment_fit(merged, fine),
        fit_checks.moment_influence(merged, fine),
    )
    covered = tables.coverage_table(study, data_sets)
    write_tables(
        destination, tables.errors_table(fine, methods), covered, tables.noise_table(by_seed)
    )
    write_tables(destination, *tables.fit_tables(fit, sensitivity, j, left_out))
    write_figure(destination, "audit_region", figures.region_figure, fine, methods, draws)
    write_figure(destination, "audit_intervals", figures.coverage_figure, covered.data)
    write_figure(destination, "audit_seeds", figures.noise_figure, by_seed)
    write_figure(destination, "audit_fit", figures.fit_figure, merged, fine, left_out)


if __name__ == "__main__":
    run(main)
