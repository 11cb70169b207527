"""Write the main estimates, with intervals that carry the logit's error, and their checks."""

from pathlib import Path

import numpy as np
import pandas as pd

from mfdiffusion.core.errors import warn
from mfdiffusion.core.files import write_csv
from mfdiffusion.core.job import run
from mfdiffusion.core.parquet import read_parquet
from mfdiffusion.importing.origin import Origin
from mfdiffusion.inference.checks.basic import moments_checks
from mfdiffusion.inference.checks.implications import history_checks
from mfdiffusion.inference.moments.criterion import read_surface
from mfdiffusion.inference.moments.divergence import read_divergence
from mfdiffusion.inference.moments.intervals import carry_logit_error, estimate_rows
from mfdiffusion.inference.moments.search import GridSearch
from mfdiffusion.model.prepared import prepare_giants
from mfdiffusion.model.specification import Analysis
from mfdiffusion.model.uncertainty import write_draws
from mfdiffusion.reporting.destination import Destination
from mfdiffusion.reporting.fit.grid_tables import logit_table, main_estimates_table
from mfdiffusion.reporting.fit.tables import checks_table
from mfdiffusion.reporting.tables import write_tables
from mfdiffusion.studies.common.design import true_parameters
from mfdiffusion.villages.village import read_villages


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
    fit = GridSearch(read_surface(surface), read_parquet(draws).columns)
    influence = {name: np.array(row) for name, row in details["influence"].items()}
    prepared_villages = prepare_giants(sample, terms["estimate"], analysis.options, seed)
    carrying = carry_logit_error(
        prepared_villages,
        analysis,
        read_divergence(divergence),
        fit,
        terms["estimate"],
        influence,
        seed,
    )
    estimates = pd.DataFrame(estimate_rows(fit, len(sample), carrying, analysis.model))
    found = list(moments_checks(sample, analysis.options, estimates, seed))
    found += history_checks(prepared_villages, carrying, analysis.options.outcome, seed)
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
