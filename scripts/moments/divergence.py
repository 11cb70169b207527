"""Merge an analysis's simulations into divergences."""

from pathlib import Path

from mfdiffusion.core.job import run, skip_imports
from mfdiffusion.inference.moments.divergence import merge_simulations, write_divergence
from mfdiffusion.model.specification import Analysis
from mfdiffusion.villages.storage import read_villages


def main(villages: list[Path], simulations: list[Path], analysis: Analysis, out: Path) -> None:
    write_divergence(out, merge_simulations(read_villages(villages), simulations, analysis))


if __name__ == "__main__":
    skip_imports("pandas")
    run(main)
