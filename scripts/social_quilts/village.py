"""Read one village of Raw_csv, and store its tables."""

from pathlib import Path

from mfdiffusion.core.job import run, skip_imports
from mfdiffusion.importing.inventory import Inventory
from mfdiffusion.importing.origin import Origin
from mfdiffusion.studies.social_quilts.raw.quilt_village import (
    read_raw_quilt_village,
    write_quilt_village,
)


def main(origin: Origin, village: str, out: list[Path]) -> None:
    write_quilt_village(read_raw_quilt_village(Inventory(origin.folder), village), out[0].parent)


if __name__ == "__main__":
    skip_imports("pandas")
    run(main)
