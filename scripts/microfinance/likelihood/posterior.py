"""Join the chains of each model into estimates, and check and draw the main one."""

from pathlib import Path

import pandas as pd

from mfdiffusion.core.errors import warn
from mfdiffusion.core.files import write_csv
from mfdiffusion.core.job import run
from mfdiffusion.importing.origin import Origin
from mfdiffusion.inference.checks import basic as checks
from mfdiffusion.inference.checks.implications import history_checks
from mfdiffusion.inference.checks.placebo import placebo_check
from mfdiffusion.inference.fit import from_posterior
from mfdiffusion.inference.likelihood.posterior import Posterior, read_chains
from mfdiffusion.inference.likelihood.setup import make_setup
from mfdiffusion.inference.likelihood.specification import Variant
from mfdiffusion.model.uncertainty import write_draws
from mfdiffusion.reporting.destination import Destination
from mfdiffusion.reporting.figures import write_figure
from mfdiffusion.reporting.fit import figures, tables
from mfdiffusion.reporting.tables import write_tables
from mfdiffusion.studies.microfinance.likelihood import exhibits as likelihood
from mfdiffusion.studies.microfinance.likelihood.variants import LABELS, MAIN, PLACEBO
from mfdiffusion.villages.graph import giant_component
from mfdiffusion.villages.village import read_villages


def main(
    villages: list[Path],
    chains: list[Path],
    by_moments: Path,
    models: dict[str, Variant],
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
        fits[name] = from_posterior(Posterior(make_setup(giants, model), own), giants, model, seed)
    fit = fits[MAIN]
    found = list(checks.likelihood_checks(giants, fit.options, fit.estimates, effective_size, seed))
    found += history_checks(fit.prepare_own(), fit.draws, fit.options.outcome, seed)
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
