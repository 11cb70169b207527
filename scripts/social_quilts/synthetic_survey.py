"""Write a synthetic survey in the layout of the Social Quilts data."""

from pathlib import Path

from mfdiffusion.core.job import run
from mfdiffusion.studies.common.archive import write_zip
from mfdiffusion.studies.social_quilts.synthetic import raw_files


def main(seed: int, out: Path) -> None:
    write_zip(out, raw_files(seed))


if __name__ == "__main__":
    run(main)
