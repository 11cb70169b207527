"""Refine one model's estimate near its minimum, and fit it again under each other reading."""

from pathlib import Path

from mfdiffusion.core.job import run
from mfdiffusion.core.parquet import read_parquet, write_parquet
from mfdiffusion.inference.moments.criterion import read_surface
from mfdiffusion.inference.moments.divergence import read_divergence
from mfdiffusion.inference.moments.refine import refine
from mfdiffusion.inference.moments.search import GridSearch
from mfdiffusion.model.prepared import prepare_giants
from mfdiffusion.model.specification import Analysis
from mfdiffusion.studies.microfinance.paper.exhibits.structural import rows_by_reading
from mfdiffusion.studies.microfinance.paper.reading_fits import fit_readings
from mfdiffusion.studies.microfinance.paper.readings import Reading
from mfdiffusion.villages.storage import read_villages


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
    prepared_villages = prepare_giants(sample, coefficients, specification.options, seed)
    unchanged = (
        GridSearch(read_surface(surface), read_parquet(bootstrap).columns),
        refine(prepared_villages, specification, read_divergence(divergence), draws, seed),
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
