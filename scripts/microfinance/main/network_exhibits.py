"""Draw the first village, and tabulate distances to leaders."""

from pathlib import Path

from mfdiffusion.core.job import run
from mfdiffusion.reporting.destination import Destination
from mfdiffusion.reporting.figures import write_figure
from mfdiffusion.reporting.network_drawing import village_network
from mfdiffusion.reporting.tables import write_tables
from mfdiffusion.studies.microfinance.replication.exhibits import network_statistics_table
from mfdiffusion.villages.storage import read_villages


def main(villages: list[Path], destination: Destination) -> None:
    sample = read_villages(villages)
    write_figure(destination, "village_network", village_network, sample[0])
    write_tables(destination, network_statistics_table(sample))


if __name__ == "__main__":
    run(main)
