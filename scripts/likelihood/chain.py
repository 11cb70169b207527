"""Run one chain of a model, or all of them."""

from pathlib import Path

from mfdiffusion.core.job import run, skip_imports
from mfdiffusion.data.village import read_villages
from mfdiffusion.likelihood.chains import sample
from mfdiffusion.likelihood.model import make_problem
from mfdiffusion.likelihood.posterior import write_chains
from mfdiffusion.likelihood.specification import Effort, Model
from mfdiffusion.likelihood.variants import ALL
from mfdiffusion.networks.graph import giant_component


def main(
    villages: list[Path], model: Model, effort: Effort, chain: str, seed: int, out: Path
) -> None:
    problem = make_problem([giant_component(village) for village in read_villages(villages)], model)
    write_chains(out, sample(problem, effort, seed, None if chain == ALL else [int(chain)]))


if __name__ == "__main__":
    skip_imports("pandas")
    run(main)
