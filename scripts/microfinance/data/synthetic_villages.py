"""Write synthetic villages in the layout of datav4.0."""

from pathlib import Path

from mfdiffusion.core.job import run
from mfdiffusion.studies.common.archive import write_zip
from mfdiffusion.studies.microfinance.synthetic.files import raw_files, synthetic_villages


def main(truth: dict[str, float], seed: int, out: Path) -> None:
    write_zip(out, raw_files(synthetic_villages(truth, seed), truth, seed))


if __name__ == "__main__":
    run(main)
