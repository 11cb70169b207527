"""Draw the first village, and tabulate distances to leaders."""

from pathlib import Path

from mfdiffusion.core.job import run
from mfdiffusion.data.village import read_villages
from mfdiffusion.exhibits.destination import Destination
from mfdiffusion.exhibits.figures import write_figure
from mfdiffusion.exhibits.main.networks import network_statistics_table
from mfdiffusion.exhibits.network_drawing import village_network
from mfdiffusion.exhibits.tables import write_tables


def main(villages: list[Path], destination: Destination) -> None:
    sample = read_villages(villages)
    write_figure(destination, "village_network", village_network, sample[0])
    write_tables(destination, network_statistics_table(sample))


if __name__ == "__main__":
    run(main)
