"""Tabulate the working paper's structural results under every reading, and chart them."""

from pathlib import Path

import numpy as np
import pandas as pd

from mfdiffusion.core.errors import warn
from mfdiffusion.core.job import run
from mfdiffusion.core.parquet import read_frame, read_parquet
from mfdiffusion.inference.moments.bootstrap import bayesian_weights
from mfdiffusion.model.specification import Analysis
from mfdiffusion.reporting.destination import Destination
from mfdiffusion.reporting.figures import write_figure
from mfdiffusion.reporting.tables import write_tables
from mfdiffusion.studies.microfinance.paper.exhibits import reading_tables, structural
from mfdiffusion.studies.microfinance.paper.exhibits.reading_charts import working_paper_chart
from mfdiffusion.studies.microfinance.paper.reading_dynamics import implied_by_reading
from mfdiffusion.studies.microfinance.paper.readings import WORKING_PAPER_HEADLINE, Reading
from mfdiffusion.studies.microfinance.paper.selection import compare_models
from mfdiffusion.villages.storage import read_villages


def main(
    fits: list[Path],
    villages: list[Path],
    logit: Path,
    village_table: Path,
    panel: Path,
    information: Analysis,
    readings: dict[str, Reading],
    draws: int,
    bootstrap_draws: int,
    seed: int,
    destination: Destination,
) -> None:
    sample, coefficients = read_villages(villages), read_parquet(logit).columns["estimate"]
    stored = {path.stem: read_parquet(path) for path in fits}
    rows = pd.concat([pd.DataFrame(each.columns) for each in stored.values()], ignore_index=True)

    at_estimate = {
        model: {name: np.array(values) for name, values in each.details["at_estimate"].items()}
        for model, each in stored.items()
    }
    weights = bayesian_weights([village.name for village in sample], bootstrap_draws, seed)
    table7 = structural.selection_table(compare_models(at_estimate, weights), readings)

    estimates = stored["wp_information"].details["points"]
    by_period = read_frame(panel).merge(read_frame(village_table), on="village")
    implied = implied_by_reading(
        sample, coefficients, information, readings, estimates, by_period, draws, seed
    )
    by_reading = [
        structural.readings_table(rows, len(sample)),
        table7,
        reading_tables.counterfactual_readings_table(implied, readings),
        reading_tables.table8_readings_table(implied, readings),
    ]
    write_tables(destination, structural.estimates_table(rows, len(sample)), *by_reading)
    write_figure(destination, "wp_readings", working_paper_chart, *(t.data for t in by_reading))

    headline = rows[rows["reading"] == WORKING_PAPER_HEADLINE]
    if cautions := (headline["on_edge"] | headline["tie"]).sum():
        warn(f"paper: Table 6 has cautions on {cautions} of its estimates, in the article.")


if __name__ == "__main__":
    run(main)
