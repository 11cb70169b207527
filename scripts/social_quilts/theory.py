"""Count and draw the transitively critical graphs."""

from mfdiffusion.core.job import run
from mfdiffusion.reporting.destination import Destination
from mfdiffusion.reporting.figures import write_figure
from mfdiffusion.reporting.tables import write_tables
from mfdiffusion.studies.social_quilts.exhibits.theory import (
    CLIQUE_PARAMETERS,
    counts_table,
    critical_figure,
)


def main(destination: Destination) -> None:
    write_tables(destination, counts_table())
    for m in CLIQUE_PARAMETERS:
        write_figure(destination, f"quilts_critical_m{m}", critical_figure, m)


if __name__ == "__main__":
    run(main)
