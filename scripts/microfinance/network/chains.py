"""Run the likelihood's chains with a strength for each layer."""

from pathlib import Path

from mfdiffusion.core.job import run, skip_imports
from mfdiffusion.inference.likelihood.chains import sample
from mfdiffusion.inference.likelihood.posterior import write_chains
from mfdiffusion.inference.likelihood.setup import make_setup
from mfdiffusion.inference.likelihood.specification import Effort, Variant
from mfdiffusion.studies.microfinance.network.forms import by_layer
from mfdiffusion.villages.storage import read_villages


def main(villages: list[Path], variant: Variant, effort: Effort, seed: int, out: Path) -> None:
    write_chains(out, sample(make_setup(by_layer(read_villages(villages)), variant), effort, seed))


if __name__ == "__main__":
    skip_imports("pandas")
    run(main)
