"""Store one village's giant component, with its layers and who was asked."""

from pathlib import Path

from mfdiffusion.core.job import run, skip_imports
from mfdiffusion.core.parquet import read_parquet
from mfdiffusion.importing.inventory import Inventory
from mfdiffusion.importing.origin import Origin
from mfdiffusion.studies.microfinance.raw.layers import with_layers
from mfdiffusion.villages.graph import in_giant
from mfdiffusion.villages.storage import read_villages, write_village


def main(village: list[Path], census: Path, origin: Origin, out: list[Path]) -> None:
    (published,) = read_villages(village)
    layered = with_layers(published, Inventory(origin.folder), read_parquet(census).columns)
    write_village(layered.subset(in_giant(published)), out[0].parents[1])


if __name__ == "__main__":
    skip_imports("pandas")
    run(main)
