"""Estimate the rates at each share of the unseen links, and draw them."""

from pathlib import Path

import pandas as pd

from mfdiffusion.core.job import run
from mfdiffusion.core.parquet import read_frame
from mfdiffusion.importing.origin import Origin
from mfdiffusion.inference.moments.estimator import MomentsEstimator
from mfdiffusion.inference.moments.logit import read_logit
from mfdiffusion.model.specification import Analysis
from mfdiffusion.reporting.destination import Destination
from mfdiffusion.reporting.figures import write_figure
from mfdiffusion.reporting.tables import write_tables
from mfdiffusion.studies.microfinance.network import exhibits
from mfdiffusion.studies.microfinance.network.completion import (
    at_share,
    estimate_rows,
    fit_at_share,
)
from mfdiffusion.studies.microfinance.network.forms import to_complete
from mfdiffusion.villages.storage import read_villages


def main(
    villages: list[Path],
    logit: Path,
    simulations: list[Path],
    sociability: Path,
    analysis: Analysis,
    bootstrap_draws: int,
    seed: int,
    origin: Origin,
    destination: Destination,
) -> None:
    sample, leaders = (
        [to_complete(village) for village in read_villages(villages)],
        read_logit(logit),
    )
    shape, rows = (len(sample), analysis.grid.size, analysis.moments.count), []
    for share, part in pd.concat(map(read_frame, simulations)).groupby("share_added"):
        estimator = MomentsEstimator(at_share(analysis, share), bootstrap_draws, seed)
        simulated = part[analysis.moments.columns].to_numpy().reshape(shape)
        rows += list(estimate_rows(fit_at_share(estimator, sample, leaders, simulated)))
    estimates = pd.DataFrame(rows)
    degree = exhibits.printed_degree() if origin.kind == "karnataka" else None
    implied = pd.read_csv(sociability).set_index("measure")["estimate"].get("share_implied")
    write_tables(destination, exhibits.estimates_table(estimates))
    write_figure(
        destination, "network_completion", exhibits.completion_figure, estimates, degree, implied
    )


if __name__ == "__main__":
    run(main)
