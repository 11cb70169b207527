"""Join the similarity model's chains into estimates, check them, and use them to make data."""

from pathlib import Path

import pandas as pd

from mfdiffusion.core.errors import warn
from mfdiffusion.core.files import write_csv
from mfdiffusion.core.job import run
from mfdiffusion.inference.checks.suite import with_checks
from mfdiffusion.inference.likelihood.estimator import LikelihoodEstimator
from mfdiffusion.inference.likelihood.posterior import read_chains
from mfdiffusion.inference.likelihood.specification import Effort, Variant
from mfdiffusion.model.prepared import read_prepared
from mfdiffusion.model.specification import Analysis
from mfdiffusion.model.uncertainty import write_draws
from mfdiffusion.reporting.destination import Destination
from mfdiffusion.reporting.figures import write_figure
from mfdiffusion.reporting.fit import figures, tables
from mfdiffusion.reporting.fit.methods import write_prior
from mfdiffusion.reporting.tables import write_tables
from mfdiffusion.studies.microfinance.likelihood import exhibits
from mfdiffusion.studies.microfinance.likelihood.findings import moments_on_tastes
from mfdiffusion.studies.microfinance.likelihood.variants import MAIN, PLACEBO, SIMILAR_LABELS
from mfdiffusion.villages.graph import connected_part
from mfdiffusion.villages.storage import read_villages


def main(
    villages: list[Path],
    logit: Path,
    chains: list[Path],
    by_moments: Path,
    variants: dict[str, Variant],
    effort: Effort,
    analysis: Analysis,
    data_sets: int,
    seed: int,
    destination: Destination,
    out: Path,
    draws_out: Path,
) -> None:
    estimators = {
        name: LikelihoodEstimator(each, effort, effort, seed) for name, each in variants.items()
    }
    giants = [connected_part(village) for village in read_villages(villages)]
    fits = {
        name: estimator.finish(giants, read_chains(path))
        for (name, estimator), path in zip(estimators.items(), chains, strict=True)
    }
    fit = with_checks(estimators[MAIN], fits[MAIN], fitted_placebo=fits.get(PLACEBO))
    write_draws(draws_out, fit.draws)
    write_csv(out, fit.estimates.assign(**destination.marks).to_dict("records"))
    rows = {SIMILAR_LABELS[name]: each.estimates for name, each in fits.items()}
    write_tables(destination, exhibits.similarity_table(rows))
    write_tables(destination, tables.checks_table(fit.checks, "similarity_checks"))
    write_figure(destination, "similarity_chains", figures.chains_figure, fit.chains, fit.estimates)
    write_prior(destination, fit)
    if failed := ", ".join(fit.failed_checks["check"]):
        warn(f"the similarity model fails {failed}: see tables/similarity_checks.md.")

    prepared_villages = read_prepared(villages, logit, analysis.options, seed)
    planted = pd.DataFrame(
        moments_on_tastes(prepared_villages, fit.draws, analysis, data_sets, seed)
    )
    on_data = pd.read_csv(by_moments).set_index("parameter")["estimate"].to_dict()
    write_tables(destination, exhibits.similar_planted_table(planted, on_data))


if __name__ == "__main__":
    run(main)
