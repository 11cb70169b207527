"""Write the main estimates, with intervals that carry the logit's error, and their checks."""

from pathlib import Path

import numpy as np
import pandas as pd

from mfdiffusion.core.errors import warn
from mfdiffusion.core.files import write_csv
from mfdiffusion.core.job import run
from mfdiffusion.core.parquet import read_parquet
from mfdiffusion.data.origin import Origin
from mfdiffusion.data.village import read_villages
from mfdiffusion.diffusion.setting import make_settings
from mfdiffusion.diffusion.specification import Analysis
from mfdiffusion.estimation.criterion import read_surface
from mfdiffusion.estimation.divergence import read_divergence
from mfdiffusion.estimation.fit import Fit
from mfdiffusion.estimation.uncertainty import write_draws
from mfdiffusion.exhibits.destination import Destination
from mfdiffusion.exhibits.fit.tables import checks_table
from mfdiffusion.exhibits.main.tables import logit_table, main_estimates_table
from mfdiffusion.exhibits.tables import write_tables
from mfdiffusion.fitting.checks import moments_checks
from mfdiffusion.fitting.implications import history_checks
from mfdiffusion.fitting.moments import carry_logit_error, estimate_rows
from mfdiffusion.synthetic.design import true_parameters


def main(
    villages: list[Path],
    logit: Path,
    divergence: Path,
    surface: Path,
    draws: Path,
    analysis: Analysis,
    seed: int,
    origin: Origin,
    destination: Destination,
    out: Path,
    draws_out: Path,
) -> None:
    sample, (terms, details) = read_villages(villages), read_parquet(logit)
    fit = Fit(read_surface(surface), read_parquet(draws).columns)
    influence = {name: np.array(row) for name, row in details["influence"].items()}
    settings = make_settings(sample, terms["estimate"], analysis.process, seed)
    carrying = carry_logit_error(
        settings, analysis, read_divergence(divergence), fit, terms["estimate"], influence, seed
    )
    estimates = pd.DataFrame(estimate_rows(fit, len(sample), carrying, analysis.model))
    found = list(moments_checks(sample, analysis.process, estimates, seed))
    found += history_checks(settings, carrying, analysis.process.outcome, seed)
    checks = pd.DataFrame(found)
    table = main_estimates_table(
        fit.surface,
        fit.draws,
        len(sample),
        true_parameters(origin),
        origin.kind == "karnataka",
        estimates,
    )
    write_tables(destination, logit_table(terms, details["note"]), table, checks_table(checks))
    write_draws(draws_out, carrying)
    write_csv(out, estimates.assign(**destination.marks).to_dict("records"))
    if failed := ", ".join(checks["check"][~checks["passed"]]):
        warn(f"the moments' fit fails the checks {failed}: see tables/checks.md.")


if __name__ == "__main__":
    run(main)
