"""Check the raw files of the named villages, and store each as parquet."""

from pathlib import Path

from mfdiffusion.core.errors import warn
from mfdiffusion.core.job import run, skip_imports
from mfdiffusion.core.parquet import read_parquet
from mfdiffusion.data.origin import Origin, read_raw_villages
from mfdiffusion.data.village import write_village
from mfdiffusion.exhibits.destination import Destination
from mfdiffusion.provenance.canonical import departures


def main(
    origin: Origin, months: dict[str, int | None], census: Path | None, destination: Destination
) -> None:
    if origin.kind != "own":
        skip_imports("pandas")
    villages = read_raw_villages(origin, months, read_parquet(census).columns if census else None)
    for village in villages:
        write_village(village, destination.folder / "villages")
    for note in departures(villages, origin):
        warn(note)


if __name__ == "__main__":
    run(main)
