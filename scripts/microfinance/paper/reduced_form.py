"""Run the regressions of both versions of the paper."""

from pathlib import Path

from mfdiffusion.core.job import run
from mfdiffusion.core.parquet import read_frame
from mfdiffusion.reporting.destination import Destination
from mfdiffusion.reporting.figures import write_figure
from mfdiffusion.reporting.tables import write_tables
from mfdiffusion.studies.microfinance.paper.exhibits.science import (
    centrality_figure,
    reproduced_science_tables,
)
from mfdiffusion.studies.microfinance.paper.exhibits.working_paper import working_paper_tables


def main(
    villages: Path, households: Path, panel: Path, draws: int, seed: int, destination: Destination
) -> None:
    by_village = read_frame(villages)
    by_period = read_frame(panel).merge(by_village, on="village")
    served = by_period[by_period["t"] == 0]
    tables = working_paper_tables(by_village, read_frame(households), by_period, draws, seed)
    write_tables(destination, *tables, *reproduced_science_tables(by_period))
    write_figure(destination, "science_figure2", centrality_figure, served)


if __name__ == "__main__":
    run(main)
