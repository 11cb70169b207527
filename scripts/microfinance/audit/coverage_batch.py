"""Estimate one batch of the data sets that are simulated from the fitted model."""

from pathlib import Path

import pandas as pd

from mfdiffusion.core.job import run
from mfdiffusion.core.parquet import write_frame
from mfdiffusion.inference.moments.criterion import read_surface
from mfdiffusion.inference.moments.logit_error import read_logit_error
from mfdiffusion.model.prepared import read_prepared
from mfdiffusion.model.specification import Analysis
from mfdiffusion.studies.microfinance.audit.coverage import Effort, one_data_set


def main(
    villages: list[Path],
    logit: Path,
    surface: Path,
    slopes: Path,
    analysis: Analysis,
    effort: Effort,
    numbers: tuple[int, ...],
    seed: int,
    out: Path,
) -> None:
    prepared_villages = read_prepared(villages, logit, analysis.options, seed)
    truth, (derivative, _) = read_surface(surface).point(), read_logit_error(slopes)
    rows = [
        row
        for number in range(*numbers)
        for row in one_data_set(
            prepared_villages, analysis, truth, derivative, effort, seed, number
        )
    ]
    write_frame(out, pd.DataFrame(rows))


if __name__ == "__main__":
    run(main)
