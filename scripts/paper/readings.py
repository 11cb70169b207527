"""Refine one model's estimate near its minimum, and fit it again under each other reading."""

from pathlib import Path

from mfdiffusion.core.job import run
from mfdiffusion.core.parquet import read_parquet, write_parquet
from mfdiffusion.data.village import read_villages
from mfdiffusion.diffusion.setting import make_settings
from mfdiffusion.diffusion.specification import Analysis
from mfdiffusion.estimation.criterion import read_surface
from mfdiffusion.estimation.divergence import read_divergence
from mfdiffusion.estimation.fit import Fit
from mfdiffusion.estimation.refine import refine
from mfdiffusion.exhibits.paper.structural import rows_by_reading
from mfdiffusion.paper.reading_fits import fit_readings
from mfdiffusion.paper.readings import Reading


def main(
    villages: list[Path],
    logit: Path,
    divergence: Path,
    surface: Path,
    bootstrap: Path,
    analysis: str,
    specification: Analysis,
    readings: dict[str, Reading],
    draws: int,
    bootstrap_draws: int,
    seed: int,
    out: Path,
) -> None:
    sample, coefficients = read_villages(villages), read_parquet(logit).columns["estimate"]
    settings = make_settings(sample, coefficients, specification.process, seed)
    unchanged = (
        Fit(read_surface(surface), read_parquet(bootstrap).columns),
        refine(settings, specification, read_divergence(divergence), draws, seed),
    )
    changed = fit_readings(
        sample, coefficients, specification, readings, draws, bootstrap_draws, seed
    )
    fits = {name: changed.get(name, unchanged) for name in readings}
    rows = rows_by_reading(analysis, fits, readings, len(sample))
    write_parquet(
        out,
        {column: rows[column].to_numpy() for column in rows},
        points={name: refined.point for name, (_, refined) in fits.items()},
        at_estimate={name: refined.divergence.tolist() for name, (_, refined) in fits.items()},
    )


if __name__ == "__main__":
    run(main)
