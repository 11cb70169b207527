"""Estimate every specification of the chart."""

from pathlib import Path

import pandas as pd

from mfdiffusion.audit.specifications import fit_specifications
from mfdiffusion.core.job import run
from mfdiffusion.core.parquet import read_parquet
from mfdiffusion.data.village import read_villages
from mfdiffusion.diffusion.specification import Analysis
from mfdiffusion.exhibits.audit.figures import specification_figure
from mfdiffusion.exhibits.audit.tables import specifications_table
from mfdiffusion.exhibits.destination import Destination
from mfdiffusion.exhibits.figures import write_figure
from mfdiffusion.exhibits.tables import write_tables


def main(
    villages: list[Path],
    logit: Path,
    analyses: dict[str, Analysis],
    draws: int,
    seed: int,
    destination: Destination,
) -> None:
    coefficients = read_parquet(logit).columns["estimate"]
    fits = pd.DataFrame(
        fit_specifications(read_villages(villages), coefficients, analyses, draws, seed)
    )
    write_tables(destination, specifications_table(fits))
    write_figure(destination, "audit_chart", specification_figure, fits)


if __name__ == "__main__":
    run(main)
