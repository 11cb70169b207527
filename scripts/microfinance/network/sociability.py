"""Count how often the households that were not asked are named."""

from pathlib import Path

import pandas as pd

from mfdiffusion.core.job import run
from mfdiffusion.reporting.destination import Destination
from mfdiffusion.reporting.tables import write_tables
from mfdiffusion.studies.microfinance.network import exhibits
from mfdiffusion.studies.microfinance.network.sociability import count_nominations, sociability_rows
from mfdiffusion.studies.social_quilts.raw.quilt_village import read_quilt_villages


def main(villages: list[Path], destination: Destination) -> None:
    counts = [count_nominations(village) for village in read_quilt_villages(villages)]
    write_tables(destination, exhibits.sociability_table(pd.DataFrame(sociability_rows(counts))))


if __name__ == "__main__":
    run(main)
