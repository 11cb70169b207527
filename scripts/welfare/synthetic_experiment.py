"""Write a synthetic pricing experiment in the layout of the bednet data."""

from pathlib import Path

from mfdiffusion.core.files import atomic
from mfdiffusion.core.job import run
from mfdiffusion.studies.common.archive import stata
from mfdiffusion.studies.welfare.synthetic import synthetic_experiment


def main(seed: int, out: Path) -> None:
    with atomic(out) as scratch:
        scratch.write_bytes(stata(synthetic_experiment(seed)))


if __name__ == "__main__":
    run(main)
