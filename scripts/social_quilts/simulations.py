"""Run the three simulation studies of support."""

from pathlib import Path

from mfdiffusion.core.job import run
from mfdiffusion.reporting.destination import Destination
from mfdiffusion.reporting.figures import write_figure
from mfdiffusion.reporting.tables import write_tables
from mfdiffusion.studies.social_quilts.exhibits.simulations import (
    simulation_figure,
    simulation_tables,
)
from mfdiffusion.studies.social_quilts.networks import build_networks
from mfdiffusion.studies.social_quilts.raw.quilt_village import read_quilt_villages
from mfdiffusion.studies.social_quilts.simulations import STUDIES, run_study


def main(villages: list[Path], draws: int, seed: int, destination: Destination) -> None:
    networks = {village.name: build_networks(village) for village in read_quilt_villages(villages)}
    studies = {study: run_study(study, networks, draws, seed) for study in STUDIES}
    write_tables(destination, *simulation_tables(studies, draws))
    write_figure(destination, "quilts_simulations", simulation_figure, studies)


if __name__ == "__main__":
    run(main)
