"""Run one chain of a model, or all of them."""

from pathlib import Path

from mfdiffusion.core.job import run, skip_imports
from mfdiffusion.inference.likelihood.chains import sample
from mfdiffusion.inference.likelihood.posterior import write_chains
from mfdiffusion.inference.likelihood.setup import make_setup
from mfdiffusion.inference.likelihood.specification import Effort, Variant
from mfdiffusion.studies.microfinance.likelihood.variants import ALL
from mfdiffusion.villages.graph import connected_part
from mfdiffusion.villages.storage import read_villages


def main(
    villages: list[Path], variant: Variant, effort: Effort, chain: str, seed: int, out: Path
) -> None:
    setup = make_setup([connected_part(village) for village in read_villages(villages)], variant)
    write_chains(out, sample(setup, effort, seed, None if chain == ALL else [int(chain)]))


if __name__ == "__main__":
    skip_imports("pandas")
    run(main)
