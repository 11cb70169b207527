"""Run one chain of one model."""

from pathlib import Path

from mfdiffusion.core.job import run, skip_imports
from mfdiffusion.data.village import read_villages
from mfdiffusion.likelihood.chains import sample
from mfdiffusion.likelihood.model import make_problem
from mfdiffusion.likelihood.posterior import write_chain
from mfdiffusion.likelihood.specification import Effort, Model
from mfdiffusion.networks.graph import giant_component


def main(
    villages: list[Path], model: Model, effort: Effort, chain: int, seed: int, out: Path
) -> None:
    problem = make_problem([giant_component(village) for village in read_villages(villages)], model)
    write_chain(out, *sample(problem, effort, seed, [chain]))


if __name__ == "__main__":
    skip_imports("pandas")
    run(main)
