"""Relate support to the traits of villages, pairs and people, and fit the random graph model."""

from pathlib import Path

from mfdiffusion.core.job import run
from mfdiffusion.reporting.destination import Destination
from mfdiffusion.reporting.figures import write_figure
from mfdiffusion.reporting.tables import write_tables
from mfdiffusion.studies.social_quilts.covariates import person_pairs
from mfdiffusion.studies.social_quilts.exhibits import covariates, random_graph
from mfdiffusion.studies.social_quilts.random_graph import fit_every_pair
from mfdiffusion.studies.social_quilts.raw.quilt_village import read_quilt_villages


def main(villages: list[Path], destination: Destination) -> None:
    surveys = list(read_quilt_villages(villages))
    people = [person_pairs(village) for village in surveys]
    every_pair = fit_every_pair(people)
    fits = random_graph.favors_within_all(every_pair)
    write_tables(destination, *covariates.covariate_tables(surveys, people))
    write_tables(destination, random_graph.random_graph_table(fits))
    write_tables(destination, random_graph.every_pair_table(every_pair))
    write_figure(
        destination, "quilts_random_graph_intervals", random_graph.random_graph_figure, fits
    )


if __name__ == "__main__":
    run(main)
