"""Join the chains of each model into estimates, and check and draw the main one."""

from pathlib import Path

import pandas as pd

from mfdiffusion.core.errors import warn
from mfdiffusion.core.files import write_csv
from mfdiffusion.core.job import run
from mfdiffusion.importing.origin import Origin
from mfdiffusion.inference.checks.suite import with_checks
from mfdiffusion.inference.likelihood.estimator import LikelihoodEstimator
from mfdiffusion.inference.likelihood.posterior import read_chains
from mfdiffusion.inference.likelihood.specification import Effort, Variant
from mfdiffusion.model.uncertainty import write_draws
from mfdiffusion.reporting.destination import Destination
from mfdiffusion.reporting.figures import write_figure
from mfdiffusion.reporting.fit import figures, tables
from mfdiffusion.reporting.tables import write_tables
from mfdiffusion.studies.microfinance.likelihood import exhibits
from mfdiffusion.studies.microfinance.likelihood.variants import LABELS, MAIN, PLACEBO
from mfdiffusion.villages.graph import connected_part
from mfdiffusion.villages.storage import read_villages


def main(
    villages: list[Path],
    chains: list[Path],
    by_moments: Path,
    variants: dict[str, Variant],
    effort: Effort,
    seed: int,
    origin: Origin,
    destination: Destination,
    out: Path,
    draws_out: Path,
) -> None:
    estimators = {
        name: LikelihoodEstimator(each, effort, effort, seed) for name, each in variants.items()
    }
    giants, fits = [connected_part(village) for village in read_villages(villages)], {}
    for name, estimator in estimators.items():
        own = [c for path in chains if path.parent.name == name for c in read_chains(path)]
        fits[name] = estimator.finish(giants, own)
    fit = with_checks(estimators[MAIN], fits[MAIN], fitted_placebo=fits.get(PLACEBO))
    rows = {exhibits.BY_MOMENTS: pd.read_csv(by_moments)}
    rows |= {LABELS[name]: each.estimates for name, each in fits.items()}
    write_tables(destination, exhibits.estimates_table(rows, origin.kind == "karnataka"))
    write_tables(destination, tables.checks_table(fit.checks, "likelihood_checks"))
    write_figure(
        destination, "likelihood_posterior", figures.posterior_figure, fit.chains, fit.estimates
    )
    write_figure(destination, "likelihood_chains", figures.chains_figure, fit.chains, fit.estimates)
    write_draws(draws_out, fit.draws)
    write_csv(out, fit.estimates.assign(**destination.marks).to_dict("records"))
    if failed := ", ".join(fit.failed_checks["check"]):
        warn(f"the likelihood fails the checks {failed}: see tables/likelihood_checks.md.")


if __name__ == "__main__":
    run(main)
