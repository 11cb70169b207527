"""Estimate one batch of the data sets that are simulated from the fitted model."""

from pathlib import Path

import pandas as pd

from mfdiffusion.audit.coverage import Effort, one_data_set
from mfdiffusion.audit.logit_error import read_logit_error
from mfdiffusion.core.job import run
from mfdiffusion.core.parquet import write_frame
from mfdiffusion.diffusion.setting import read_settings
from mfdiffusion.diffusion.specification import Analysis
from mfdiffusion.estimation.criterion import read_surface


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
    settings = read_settings(villages, logit, analysis.process, seed)
    truth, (derivative, _) = read_surface(surface).point(), read_logit_error(slopes)
    rows = [
        row
        for number in range(*numbers)
        for row in one_data_set(settings, analysis, truth, derivative, effort, seed, number)
    ]
    write_frame(out, pd.DataFrame(rows))


if __name__ == "__main__":
    run(main)
