"""Simulate one village on one chunk of a sweep."""

from pathlib import Path

from mfdiffusion.core.job import run, skip_imports
from mfdiffusion.core.parquet import write_parquet
from mfdiffusion.model.grid_moments import simulate_sweep
from mfdiffusion.model.prepared import read_prepared
from mfdiffusion.model.specification import Sweep


def main(
    village: list[Path], logit: Path, sweep: Sweep, chunk: int, chunks: int, seed: int, out: Path
) -> None:
    (prepared,) = read_prepared(village, logit, sweep.options, seed)
    write_parquet(
        out,
        simulate_sweep(prepared, sweep, sweep.chunk(chunk, chunks)),
        village=prepared.village.name,
        draws=sweep.options.draws,
        seed=seed,
        other_weights=sweep.other_weights,
    )


if __name__ == "__main__":
    skip_imports("pandas")
    run(main)
