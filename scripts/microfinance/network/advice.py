"""Score the advice made on the surveyed network, on completed ones."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from mfdiffusion.core.job import run
from mfdiffusion.core.parquet import read_parquet
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.reporting.destination import Destination
from mfdiffusion.reporting.tables import write_tables
from mfdiffusion.studies.microfinance.network import exhibits
from mfdiffusion.studies.microfinance.network.advice import advice_rows
from mfdiffusion.studies.microfinance.network.forms import to_complete
from mfdiffusion.villages.storage import read_villages


def main(
    villages: list[Path],
    logit: Path,
    estimates: Path,
    options: SimulationOptions,
    draws: int,
    k: int,
    seed: int,
    destination: Destination,
) -> None:
    sample = [to_complete(village) for village in read_villages(villages)]
    coefficients = read_parquet(logit).columns["estimate"]
    wide = pd.read_csv(estimates).pivot(index="share_added", columns="parameter", values="estimate")
    points = wide[["q_n", "q_p"]].to_dict("index")
    rows = advice_rows(sample, coefficients, replace(options, draws=draws), points, k, seed)
    write_tables(destination, exhibits.advice_table(pd.DataFrame(rows), k))


if __name__ == "__main__":
    run(main)
