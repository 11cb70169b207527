"""Join the chains of each model into estimates, and check and draw the main one."""

from pathlib import Path

import pandas as pd

from mfdiffusion.core.errors import warn
from mfdiffusion.core.files import write_csv
from mfdiffusion.core.job import run
from mfdiffusion.data.origin import Origin
from mfdiffusion.data.village import read_villages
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
from mfdiffusion.likelihood.model import make_problem
from mfdiffusion.likelihood.posterior import Posterior, read_chains
from mfdiffusion.likelihood.specification import Model
from mfdiffusion.likelihood.variants import LABELS, MAIN, PLACEBO
from mfdiffusion.networks.graph import giant_component


def main(
    villages: list[Path],
    chains: list[Path],
    by_moments: Path,
    models: dict[str, Model],
    effective_size: int,
    seed: int,
    origin: Origin,
    destination: Destination,
    out: Path,
    draws_out: Path,
) -> None:
    giants, fits = [giant_component(village) for village in read_villages(villages)], {}
    for name, model in models.items():
        own = [c for path in chains if path.parent.name == name for c in read_chains(path)]
        fits[name] = from_posterior(
            Posterior(make_problem(giants, model), own), giants, model, seed
        )
    fit = fits[MAIN]
    found = list(checks.likelihood_checks(giants, fit.process, fit.estimates, effective_size, seed))
    found += history_checks(fit.own_settings(), fit.draws, fit.process.outcome, seed)
    if placebo := fits.get(PLACEBO):
        found.append(placebo_check("tile_roof", placebo))
    rows = {likelihood.BY_MOMENTS: pd.read_csv(by_moments)} | {
        LABELS[n]: fits[n].estimates for n in fits
    }
    write_tables(destination, likelihood.estimates_table(rows, origin.kind == "karnataka"))
    write_tables(destination, tables.checks_table(pd.DataFrame(found), "likelihood_checks"))
    write_figure(
        destination, "likelihood_posterior", figures.posterior_figure, fit.chains, fit.estimates
    )
    write_figure(destination, "likelihood_chains", figures.chains_figure, fit.chains, fit.estimates)
    write_draws(draws_out, fit.draws)
    write_csv(out, fit.estimates.assign(**destination.marks).to_dict("records"))
    if failed := [check.check for check in found if not check.passed]:
        warn(
            f"the likelihood fails the checks {', '.join(failed)}: see tables/likelihood_checks.md."
        )


if __name__ == "__main__":
    run(main)
