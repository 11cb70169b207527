"""Estimate the main analysis under the seeds whose longest run has this number of draws."""

from pathlib import Path

from mfdiffusion.core.job import run, skip_imports
from mfdiffusion.core.parquet import write_parquet
from mfdiffusion.model.prepared import read_prepared
from mfdiffusion.model.specification import Analysis
from mfdiffusion.studies.microfinance.audit.noise import estimates_by_seed, runs_ending_at


def main(
    villages: list[Path],
    logit: Path,
    analysis: Analysis,
    draws: int,
    seeds_by_draws: dict[int, int],
    seed: int,
    out: Path,
) -> None:
    prepared_villages = read_prepared(villages, logit, analysis.options, seed)
    rows = estimates_by_seed(
        prepared_villages, analysis, runs_ending_at(draws, seeds_by_draws, seed)
    )
    columns = ("draws", "seed", "step", *analysis.grid.parameters)
    write_parquet(out, {name: [row[name] for row in rows] for name in columns})


if __name__ == "__main__":
    skip_imports("pandas")
    run(main)
