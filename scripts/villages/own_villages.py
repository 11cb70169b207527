"""Check a researcher's three tables, and store the named villages as parquet."""

from mfdiffusion.core.job import run
from mfdiffusion.importing.origin import Origin
from mfdiffusion.pipeline.villages import read_raw_villages
from mfdiffusion.reporting.destination import Destination
from mfdiffusion.villages.storage import write_village


def main(origin: Origin, names: list[str], destination: Destination) -> None:
    for village in read_raw_villages(origin, dict.fromkeys(names)):
        write_village(village, destination.folder / "villages")


if __name__ == "__main__":
    run(main)
