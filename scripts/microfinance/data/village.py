"""Check one village's raw files, and store it as parquet."""

from pathlib import Path

from mfdiffusion.core.errors import warn
from mfdiffusion.core.job import run, skip_imports
from mfdiffusion.core.parquet import read_parquet
from mfdiffusion.importing.inventory import Inventory
from mfdiffusion.importing.origin import Origin
from mfdiffusion.reporting.destination import Destination
from mfdiffusion.studies.microfinance.raw.canonical import departures
from mfdiffusion.studies.microfinance.raw.karnataka import read_village
from mfdiffusion.villages.storage import write_village


def main(
    origin: Origin, village: str, months: int | None, census: Path | None, destination: Destination
) -> None:
    inventory = Inventory(origin.folder)
    parsed = read_village(
        inventory, village, months, read_parquet(census).columns if census else None
    )
    write_village(parsed, destination.folder / "villages")
    for note in departures([parsed], inventory, origin.kind):
        warn(note)


if __name__ == "__main__":
    skip_imports("pandas")
    run(main)
