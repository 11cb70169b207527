"""Compile the samplers by running them on a toy village."""

from pathlib import Path

from mfdiffusion.core.files import write_text
from mfdiffusion.core.job import run, skip_imports
from mfdiffusion.diffusion.warm_up import toy_village
from mfdiffusion.likelihood.chains import Sampler
from mfdiffusion.likelihood.model import make_problem
from mfdiffusion.likelihood.specification import Model


def main(out: Path) -> None:
    for model in (Model(), Model(similarity=True)):
        Sampler(make_problem([toy_village()], model), 0, 0).run(1)
    write_text(out, "The sampler compiles.\n")


if __name__ == "__main__":
    skip_imports("pandas")
    run(main)
