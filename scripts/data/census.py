"""Store the household census as parquet."""

from pathlib import Path

from mfdiffusion.core.job import run
from mfdiffusion.core.parquet import write_frame
from mfdiffusion.data.inventory import Inventory
from mfdiffusion.data.origin import Origin
from mfdiffusion.data.raw.census import read_census


def main(origin: Origin, out: Path) -> None:
    write_frame(out, read_census(Inventory(origin.folder)))


if __name__ == "__main__":
    run(main)
