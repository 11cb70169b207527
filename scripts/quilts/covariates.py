"""Relate support to the traits of villages, pairs and people, and fit the random graph model."""

from pathlib import Path

import pandas as pd

from mfdiffusion.core.job import run
from mfdiffusion.data.quilt_village import read_quilt_villages
from mfdiffusion.exhibits.destination import Destination
from mfdiffusion.exhibits.figures import write_figure
from mfdiffusion.exhibits.quilts import covariates
from mfdiffusion.exhibits.tables import write_tables
from mfdiffusion.quilts.covariates import person_pairs
from mfdiffusion.quilts.random_graph import fit_random_graph


def main(villages: list[Path], destination: Destination) -> None:
    surveys = list(read_quilt_villages(villages))
    people = [person_pairs(village) for village in surveys]
    fits = pd.DataFrame(map(fit_random_graph, people))
    write_tables(destination, *covariates.covariate_tables(surveys, people))
    write_tables(destination, covariates.random_graph_table(fits))
    write_figure(destination, "quilts_random_graph_intervals", covariates.random_graph_figure, fits)


if __name__ == "__main__":
    run(main)
