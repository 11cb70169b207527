"""Estimate every specification of the chart."""

from pathlib import Path

import pandas as pd

from mfdiffusion.core.errors import ConfigError
from mfdiffusion.core.job import run
from mfdiffusion.core.parquet import read_parquet
from mfdiffusion.importing.origin import Origin
from mfdiffusion.model.specification import Analysis
from mfdiffusion.pipeline.villages import read_raw_villages
from mfdiffusion.reporting.destination import Destination
from mfdiffusion.reporting.figures import write_figure
from mfdiffusion.reporting.tables import write_tables
from mfdiffusion.studies.microfinance.audit.exhibits.figures import specification_figure
from mfdiffusion.studies.microfinance.audit.exhibits.tables import specifications_table
from mfdiffusion.studies.microfinance.audit.specifications import fit_realigned, fit_specifications
from mfdiffusion.villages.storage import read_villages


def main(
    villages: list[Path],
    logit: Path,
    census: Path | None,
    origin: Origin,
    others: dict[str, int | None],
    analyses: dict[str, Analysis],
    realign: list[str],
    draws: int,
    seed: int,
    destination: Destination,
) -> None:
    sample, coefficients = read_villages(villages), read_parquet(logit).columns["estimate"]
    as_given = {label: each for label, each in analyses.items() if label not in realign}
    rows = fit_specifications(sample, coefficients, as_given, draws, seed)
    if realign and census and origin.kind != "own":
        listed = read_parquet(census).columns
        everyone = [*sample, *read_raw_villages(origin, others, listed)]
        chosen = {label: each for label, each in analyses.items() if label in realign}
        rows += fit_realigned(everyone, len(sample), listed, chosen, draws, seed)
    if not rows:
        raise ConfigError("config audit.specifications: none of them applies to this data.")
    fits = pd.DataFrame(sorted(rows, key=lambda row: list(analyses).index(row["specification"])))
    write_tables(destination, specifications_table(fits))
    write_figure(destination, "audit_chart", specification_figure, fits)


if __name__ == "__main__":
    run(main)
