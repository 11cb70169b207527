"""Measure support and clustering, and describe the data."""

from pathlib import Path

from mfdiffusion.core.job import run
from mfdiffusion.reporting.destination import Destination
from mfdiffusion.reporting.figures import write_figure
from mfdiffusion.reporting.tables import write_tables
from mfdiffusion.studies.social_quilts.exhibits import comparisons, descriptive, support
from mfdiffusion.studies.social_quilts.networks import PAIRS, PRIVATE_PAIRS, build_networks
from mfdiffusion.studies.social_quilts.raw.quilt_village import read_quilt_villages
from mfdiffusion.studies.social_quilts.support import support_by_village


def main(villages: list[Path], destination: Destination) -> None:
    surveys = list(read_quilt_villages(villages))
    networks = {village.name: build_networks(village) for village in surveys}
    public, private = (support_by_village(networks, pairs) for pairs in (PAIRS, PRIVATE_PAIRS))
    nominations = descriptive.nominations_table(surveys)
    write_tables(destination, descriptive.quality_table(surveys), nominations)
    write_tables(destination, *support.support_tables(public, private, not destination.synthetic))
    write_tables(destination, *comparisons.comparison_tables(public))
    write_figure(
        destination, "quilts_nominations_by_question", descriptive.nominations_figure, nominations
    )
    write_figure(destination, "quilts_degrees", descriptive.degree_figure, networks.values())
    write_figure(destination, "quilts_figure5", support.levels_figure, public)
    for number, other in ((6, "inverse_support"), (7, "clustering")):
        write_figure(
            destination, f"quilts_figure{number}", support.comparison_figure, public, other
        )
        write_figure(destination, f"quilts_pairs_{other}", support.all_pairs_figure, public, other)


if __name__ == "__main__":
    run(main)
