"""Store the household census as parquet."""

from pathlib import Path

from mfdiffusion.core.job import run
from mfdiffusion.core.parquet import write_parquet
from mfdiffusion.data.census import read_census
from mfdiffusion.data.inventory import Inventory
from mfdiffusion.data.origin import Origin


def main(origin: Origin, out: Path) -> None:
    census = read_census(Inventory(origin.folder))
    write_parquet(out, {name: census[name].to_numpy() for name in census})


if __name__ == "__main__":
    run(main)
