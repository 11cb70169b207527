"""Write a synthetic survey in the layout of the Social Quilts data."""

from pathlib import Path

from mfdiffusion.core.job import run
from mfdiffusion.synthetic.archive import write_zip
from mfdiffusion.synthetic.quilts import raw_files


def main(seed: int, out: Path) -> None:
    write_zip(out, raw_files(seed))


if __name__ == "__main__":
    run(main)
