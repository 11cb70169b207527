"""Simulate one village on one chunk of the grid, at each share of its unseen links."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from mfdiffusion.core.job import run, skip_imports
from mfdiffusion.core.parquet import read_parquet, write_parquet
from mfdiffusion.model.grid_moments import simulate_sweep
from mfdiffusion.model.prepared import prepare_giant
from mfdiffusion.model.specification import Analysis, Sweep
from mfdiffusion.studies.microfinance.network.forms import to_complete
from mfdiffusion.villages.storage import read_villages


def main(
    village: list[Path],
    logit: Path,
    analysis: Analysis,
    shares: list[float],
    chunk: int,
    chunks: int,
    seed: int,
    out: Path,
) -> None:
    (stored,), coefficients = read_villages(village), read_parquet(logit).columns["estimate"]
    sweep = Sweep(analysis.options, (analysis.grid,), (analysis.moments,))
    points, parts = sweep.chunk(chunk, chunks), []
    for share in shares:
        options = replace(analysis.options, sociability=share)
        prepared = prepare_giant(to_complete(stored), coefficients, options, seed)
        added = {"share_added": np.full(len(points["q_n"]), share)}
        parts.append(added | simulate_sweep(prepared, sweep, points))
    columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    write_parquet(out, columns, village=stored.name, draws=analysis.options.draws, seed=seed)


if __name__ == "__main__":
    skip_imports("pandas")
    run(main)
