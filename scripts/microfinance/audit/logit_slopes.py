"""Differentiate the simulated moments with respect to the leaders' logit."""

from pathlib import Path

import numpy as np

from mfdiffusion.core.job import run, skip_imports
from mfdiffusion.core.parquet import read_parquet
from mfdiffusion.importing.origin import Origin
from mfdiffusion.inference.moments.criterion import read_surface
from mfdiffusion.inference.moments.logit_error import (
    logit_slopes,
    moment_variants,
    principal_steps,
    steady_steps,
    write_logit_error,
)
from mfdiffusion.model.prepared import prepare_giants
from mfdiffusion.model.specification import Analysis
from mfdiffusion.villages.storage import read_villages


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
    prepared_villages = prepare_giants(
        read_villages(villages), terms["estimate"], analysis.options, seed
    )
    point, variants = (
        read_surface(surface).point(),
        list(moment_variants(analysis.moments).values()),
    )
    # A user's covariates may have any origin and unit, to which the principal steps are not blind.
    steps = (steady_steps if origin.kind == "own" else principal_steps)(influence)
    slopes = logit_slopes(prepared_villages, terms["estimate"], steps, point, variants, draws)
    write_logit_error(out, slopes, influence)


if __name__ == "__main__":
    skip_imports("pandas")
    run(main)
