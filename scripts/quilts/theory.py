"""Count and draw the transitively critical graphs."""

from mfdiffusion.core.job import run
from mfdiffusion.exhibits.destination import Destination
from mfdiffusion.exhibits.figures import write_figure
from mfdiffusion.exhibits.quilts.theory import CLIQUE_PARAMETERS, counts_table, critical_figure
from mfdiffusion.exhibits.tables import write_tables


def main(destination: Destination) -> None:
    write_tables(destination, counts_table())
    for m in CLIQUE_PARAMETERS:
        write_figure(destination, f"quilts_critical_m{m}", critical_figure, m)


if __name__ == "__main__":
    run(main)
