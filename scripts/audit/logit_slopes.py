"""Differentiate the simulated moments with respect to the leaders' logit."""

from pathlib import Path

import numpy as np

from mfdiffusion.audit.logit_error import (
    logit_slopes,
    moment_variants,
    principal_steps,
    steady_steps,
    write_logit_error,
)
from mfdiffusion.core.job import run, skip_imports
from mfdiffusion.core.parquet import read_parquet
from mfdiffusion.data.origin import Origin
from mfdiffusion.data.village import read_villages
from mfdiffusion.diffusion.setting import make_settings
from mfdiffusion.diffusion.specification import Analysis
from mfdiffusion.estimation.criterion import read_surface


def main(
    villages: list[Path],
    logit: Path,
    surface: Path,
    analysis: Analysis,
    draws: int,
    seed: int,
    origin: Origin,
    out: Path,
) -> None:
    terms, details = read_parquet(logit)
    influence = {name: np.array(row) for name, row in details["influence"].items()}
    settings = make_settings(read_villages(villages), terms["estimate"], analysis.process, seed)
    point, variants = (
        read_surface(surface).point(),
        list(moment_variants(analysis.moments).values()),
    )
    # A user's covariates may have any origin and unit, to which the principal steps are not blind.
    steps = (steady_steps if origin.kind == "own" else principal_steps)(influence)
    slopes = logit_slopes(settings, terms["estimate"], steps, point, variants, draws)
    write_logit_error(out, slopes, influence)


if __name__ == "__main__":
    skip_imports("pandas")
    run(main)
