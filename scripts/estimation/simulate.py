"""Simulate one village on one chunk of a sweep."""

from pathlib import Path

from mfdiffusion.core.job import run, skip_imports
from mfdiffusion.core.parquet import write_parquet
from mfdiffusion.diffusion.setting import read_settings
from mfdiffusion.diffusion.simulate import simulate_moments
from mfdiffusion.diffusion.specification import Sweep


def main(
    village: list[Path], logit: Path, sweep: Sweep, chunk: int, chunks: int, seed: int, out: Path
) -> None:
    (setting,) = read_settings(village, logit, sweep.process, seed)
    points, draws = sweep.chunk(chunk, chunks), sweep.process.draws
    means = simulate_moments(setting, points, sweep.moment_sets, draws)
    names = [name for moments in sweep.moment_sets for name in moments.columns]
    columns = points | dict(zip(names, means.T, strict=True))
    write_parquet(out, columns, village=setting.village.name, draws=draws, seed=seed)


if __name__ == "__main__":
    skip_imports("pandas")
    run(main)
