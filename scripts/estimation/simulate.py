"""Simulate one village on one chunk of a sweep."""

from pathlib import Path

from mfdiffusion.core.job import run, skip_imports
from mfdiffusion.core.parquet import write_parquet
from mfdiffusion.diffusion.setting import read_settings
from mfdiffusion.diffusion.simulate import simulate_sweep
from mfdiffusion.diffusion.specification import Sweep


def main(
    village: list[Path], logit: Path, sweep: Sweep, chunk: int, chunks: int, seed: int, out: Path
) -> None:
    (setting,) = read_settings(village, logit, sweep.process, seed)
    write_parquet(
        out,
        simulate_sweep(setting, sweep, sweep.chunk(chunk, chunks)),
        village=setting.village.name,
        draws=sweep.process.draws,
        seed=seed,
        other_weights=sweep.other_weights,
    )


if __name__ == "__main__":
    skip_imports("pandas")
    run(main)
