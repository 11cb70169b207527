"""Join the similarity model's chains into estimates, check them, and use them to make data."""

from pathlib import Path

import pandas as pd

from mfdiffusion.core.errors import warn
from mfdiffusion.core.files import write_csv
from mfdiffusion.core.job import run
from mfdiffusion.inference.checks import basic as checks
from mfdiffusion.inference.checks.implications import history_checks
from mfdiffusion.inference.checks.placebo import placebo_check
from mfdiffusion.inference.fit import from_posterior
from mfdiffusion.inference.likelihood.posterior import Posterior, read_chains
from mfdiffusion.inference.likelihood.setup import make_setup
from mfdiffusion.inference.likelihood.specification import Variant
from mfdiffusion.model.prepared import read_prepared
from mfdiffusion.model.specification import Analysis
from mfdiffusion.model.uncertainty import write_draws
from mfdiffusion.reporting.destination import Destination
from mfdiffusion.reporting.figures import write_figure
from mfdiffusion.reporting.fit import figures, tables
from mfdiffusion.reporting.tables import write_tables
from mfdiffusion.studies.microfinance.likelihood import exhibits as likelihood
from mfdiffusion.studies.microfinance.likelihood.findings import moments_on_tastes
from mfdiffusion.studies.microfinance.likelihood.variants import MAIN, PLACEBO, SIMILAR_LABELS
from mfdiffusion.villages.graph import giant_component
from mfdiffusion.villages.village import read_villages


def main(
    villages: list[Path],
    logit: Path,
    chains: list[Path],
    by_moments: Path,
    models: dict[str, Variant],
    analysis: Analysis,
    effective_size: int,
    data_sets: int,
    seed: int,
    destination: Destination,
    out: Path,
    draws_out: Path,
) -> None:
    giants = [giant_component(village) for village in read_villages(villages)]
    fits = {}
    for (name, model), path in zip(models.items(), chains, strict=True):
        posterior = Posterior(make_setup(giants, model), read_chains(path))
        fits[name] = from_posterior(posterior, giants, model, seed)
    fit = fits[MAIN]
    write_draws(draws_out, fit.draws)
    write_csv(out, fit.estimates.assign(**destination.marks).to_dict("records"))
    rows = {SIMILAR_LABELS[name]: each.estimates for name, each in fits.items()}
    write_tables(destination, likelihood.similarity_table(rows))
    write_figure(destination, "similarity_chains", figures.chains_figure, fit.chains, fit.estimates)

    found = list(checks.likelihood_checks(giants, fit.options, fit.estimates, effective_size, seed))
    found += history_checks(fit.prepare_own(), fit.draws, fit.options.outcome, seed)
    if placebo := fits.get(PLACEBO):
        found.append(placebo_check("tile_roof", placebo))
    write_tables(destination, tables.checks_table(pd.DataFrame(found), "similarity_checks"))
    if failed := [check.check for check in found if not check.passed]:
        warn(f"the similarity model fails {', '.join(failed)}: see tables/similarity_checks.md.")

    prepared_villages = read_prepared(villages, logit, analysis.options, seed)
    planted = pd.DataFrame(
        moments_on_tastes(prepared_villages, fit.draws, analysis, data_sets, seed)
    )
    on_data = pd.read_csv(by_moments).set_index("parameter")["estimate"].to_dict()
    write_tables(destination, likelihood.similar_planted_table(planted, on_data))


if __name__ == "__main__":
    run(main)
