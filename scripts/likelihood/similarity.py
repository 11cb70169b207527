"""Join the similarity model's chains into estimates, check them, and use them to make data."""

from pathlib import Path

import pandas as pd

from mfdiffusion.core.errors import warn
from mfdiffusion.core.files import write_csv
from mfdiffusion.core.job import run
from mfdiffusion.data.village import read_villages
from mfdiffusion.diffusion.setting import read_settings
from mfdiffusion.diffusion.specification import Analysis
from mfdiffusion.estimation.uncertainty import write_draws
from mfdiffusion.exhibits import likelihood
from mfdiffusion.exhibits.destination import Destination
from mfdiffusion.exhibits.figures import write_figure
from mfdiffusion.exhibits.fit import figures, tables
from mfdiffusion.exhibits.tables import write_tables
from mfdiffusion.fitting import checks
from mfdiffusion.fitting.fitted import from_posterior
from mfdiffusion.fitting.implications import history_checks
from mfdiffusion.fitting.placebo import placebo_check
from mfdiffusion.fitting.studies import moments_on_tastes
from mfdiffusion.likelihood.model import make_problem
from mfdiffusion.likelihood.posterior import Posterior, read_chains
from mfdiffusion.likelihood.specification import Model
from mfdiffusion.likelihood.variants import MAIN, PLACEBO, SIMILAR_LABELS
from mfdiffusion.networks.graph import giant_component


def main(
    villages: list[Path],
    logit: Path,
    chains: list[Path],
    by_moments: Path,
    models: dict[str, Model],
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
        posterior = Posterior(make_problem(giants, model), read_chains(path))
        fits[name] = from_posterior(posterior, giants, model, seed)
    fit = fits[MAIN]
    write_draws(draws_out, fit.draws)
    write_csv(out, fit.estimates.assign(**destination.marks).to_dict("records"))
    rows = {SIMILAR_LABELS[name]: each.estimates for name, each in fits.items()}
    write_tables(destination, likelihood.similarity_table(rows))
    write_figure(destination, "similarity_chains", figures.chains_figure, fit.chains, fit.estimates)

    found = list(checks.likelihood_checks(giants, fit.process, fit.estimates, effective_size, seed))
    found += history_checks(fit.own_settings(), fit.draws, fit.process.outcome, seed)
    if placebo := fits.get(PLACEBO):
        found.append(placebo_check("tile_roof", placebo))
    write_tables(destination, tables.checks_table(pd.DataFrame(found), "similarity_checks"))
    if failed := [check.check for check in found if not check.passed]:
        warn(f"the similarity model fails {', '.join(failed)}: see tables/similarity_checks.md.")

    settings = read_settings(villages, logit, analysis.process, seed)
    planted = pd.DataFrame(moments_on_tastes(settings, fit.draws, analysis, data_sets, seed))
    on_data = pd.read_csv(by_moments).set_index("parameter")["estimate"].to_dict()
    write_tables(destination, likelihood.similar_planted_table(planted, on_data))


if __name__ == "__main__":
    run(main)
