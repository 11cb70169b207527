"""Compile the samplers by running them on a toy village."""

from pathlib import Path

from mfdiffusion.core.files import write_text
from mfdiffusion.core.job import run, skip_imports
from mfdiffusion.inference.likelihood.chains import Sampler
from mfdiffusion.inference.likelihood.setup import make_setup
from mfdiffusion.inference.likelihood.specification import OPEN, Variant
from mfdiffusion.model.warm_up import toy_village


def main(out: Path) -> None:
    for model in (Variant(), Variant(similarity=True, prior=OPEN)):
        Sampler(make_setup([toy_village()], model), 0, 0).run(1)
    write_text(out, "The sampler compiles.\n")


if __name__ == "__main__":
    skip_imports("pandas")
    run(main)
