"""Store the household census as parquet."""

from pathlib import Path

from mfdiffusion.core.job import run
from mfdiffusion.core.parquet import write_frame
from mfdiffusion.importing.inventory import Inventory
from mfdiffusion.importing.origin import Origin
from mfdiffusion.studies.microfinance.raw.census import read_census


def main(origin: Origin, out: Path) -> None:
    write_frame(out, read_census(Inventory(origin.folder)))


if __name__ == "__main__":
    run(main)
